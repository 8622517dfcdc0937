// Seeded plans for the whole-chip property test: what is wired, and what is then done to the board.
import { checkWiring, type Wiring } from '../../board';
import type { PinValue } from '../../board/attachments';
import { DEVICE_TYPES, type DeviceType } from '../../devices';
import { fieldMask, MICROSECOND, type RegisterLayout } from '../../kernel';
import type { Chip } from '../chip';
import { POINTERS, SETUPS } from './running-setups';

export interface Target {
  readonly name: string;
  /** The module without its number, or CORE. */
  readonly family: string;
  readonly address: number;
  readonly size: number;
  /** The elements of an array share one. */
  readonly layout: Pick<RegisterLayout, 'fields'>;
}

export type Step =
  /** Bits outside `mask` are read first, and written back. */
  | { kind: 'write'; address: number; size: number; value: number; mask: number }
  | { kind: 'read'; address: number; size: number }
  | { kind: 'pin'; pin: string; value: PinValue }
  | { kind: 'run'; picoseconds: number }
  | { kind: 'wake' };

export interface Plan {
  readonly wiring: Wiring;
  readonly steps: Step[];
  /** Where the snapshot is taken. */
  readonly middle: number;
}

const SCR = 0xe000_ed10;
const WIDTHS = [1, 2, 4];
/** The pin functions of a family, where they do not start with its name. */
const PIN_PREFIXES: Record<string, string> = { PORT: 'PT', GPIO: 'PT', LLWU: 'PT', CORE: 'NMI' };

export class Random {
  constructor(private state: number) {}

  word(): number {
    let bits = (this.state = (this.state + 0x9e37_79b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85eb_ca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2_ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  }

  below(limit: number): number {
    return Math.floor((this.word() / 2 ** 32) * limit);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const keyed = items.map((item) => ({ item, key: this.word() }));
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  }
}

export function targetsOf({ fabric, core }: Chip): Target[] {
  const modules = [...fabric.banks].flatMap(([module, bank]) =>
    bank.cells.map(({ name, offset, size, layout }) => ({
      ...{ name: `${module}_${name}`, address: fabric.instance(module).base + offset, size, layout },
      family: module.replace(/\d$|(?<=^(PORT|PT|GPIO))[A-E]$/, ''),
    })),
  );
  const own = core.registerAddresses.map((address) => ({
    ...{ name: `CORE_${address.toString(16)}`, family: 'CORE', address, size: 4 },
    layout: { fields: {} },
  }));
  return [...modules, ...own];
}

class Planner {
  private readonly muxed = new Map<string, { mux: number; signal: string }>();
  private readonly byName: Map<string, Target>;

  constructor(
    chip: Chip,
    private readonly targets: Target[],
    private readonly families: string[],
    private readonly random: Random,
  ) {
    this.byName = new Map(targets.map((target) => [target.name, target]));
    const signals = new Set<string>();
    const prefixes = families.map((family) => PIN_PREFIXES[family] ?? family);
    for (const { name, functions } of random.shuffled(chip.fabric.part.pins)) {
      functions.forEach((names, mux) => {
        const signal = names.find((one) => !signals.has(one) && prefixes.some((p) => one.startsWith(p)));
        if (!signal || !name.startsWith('PT') || this.muxed.has(name)) return;
        if (signal.startsWith('PT') && random.below(8) > 0) return;
        signals.add(signal);
        this.muxed.set(name, { mux, signal });
      });
    }
    if (this.muxed.size === 0) this.muxed.set('PTB0', { mux: 1, signal: 'PTB0' });
  }

  /** The devices that suit the muxed pins, a wire, and one of any type. */
  wiring(): Wiring {
    const { random } = this;
    const pins = [...this.muxed.keys()];
    const suiting = (pattern = '^$'): string[] =>
      [...this.muxed]
        .filter(([, { signal }]) => new RegExp(pattern).test(signal))
        .sort(([, a], [, b]) => a.signal.localeCompare(b.signal))
        .map(([pin]) => pin);
    const types: [string, DeviceType][] = random.shuffled(Object.entries(DEVICE_TYPES));
    const suited = types.filter(([, { suits = {} }]) => Object.values(suits).some((p) => suiting(p).length));
    const chosen = [...suited.slice(0, 2), types[0], ['wire', DEVICE_TYPES.wire] as const];
    const devices = chosen.map(([type, { pins: roles, suits }], index) => {
      const anyPin = (): string => (random.below(4) ? `PTD${random.below(16)}` : random.pick(pins));
      const pinFor = (role: string): string =>
        suiting(suits?.[role])[0] ?? (roles.length < 3 ? random.pick(pins) : anyPin());
      const size = type.startsWith('sd-card') ? { size: '4MiB' } : {};
      return {
        id: index,
        type,
        pins: Object.fromEntries(roles.map((role) => [role, pinFor(role)])),
        ...size,
      };
    });
    return checkWiring({ version: 1, devices });
  }

  /** Opens the gates, muxes the pins and starts the modules. */
  prepare(): Step[] {
    const gates = [1, 2, 3, 4, 5, 6, 7].map((number) => this.set(`SIM_SCGC${number}`, ~0));
    const pins = [...this.muxed].map(([pin, { mux }]) =>
      this.set(`PORT${pin[2]}_PCR${pin.slice(3)}`, { MUX: mux, PE: 1, PS: 1 }),
    );
    const setups = this.families.flatMap((family) => SETUPS[family] ?? []);
    return [...gates, ...pins, ...setups.map(([name, value]) => this.set(name, value))].flat();
  }

  /** Each register of the first family, at each width. */
  sweep(): Step[] {
    const { random } = this;
    const targets = this.targets.filter(({ family }) => family === this.families[0]);
    const writes = targets.flatMap((target) => WIDTHS.map((size) => this.write(target, size, ~0)));
    return random.shuffled(writes).flatMap((write) => (random.below(8) ? [write] : [write, this.run(2)]));
  }

  wander(count: number): Step[] {
    const { random } = this;
    const arrays = new Map<object, Target[]>();
    for (const target of this.targets.filter(({ family }) => this.families.includes(family)))
      arrays.set(target.layout, [...(arrays.get(target.layout) ?? []), target]);
    const groups = this.families.map((name) => [...arrays.values()].filter(([one]) => one.family === name));
    const pins = [...this.muxed.keys()];
    return Array.from({ length: count }, (): Step[] => {
      const array = random.pick(random.below(2) ? groups[0] : random.pick(groups));
      const target = random.pick(array.slice(0, random.pick([1, 2, 4, Infinity])));
      const size = random.below(5) ? target.size : random.pick(WIDTHS);
      const choice = random.below(200);
      if (choice < 70) return [this.write(target, size)];
      if (choice < 100) return [{ kind: 'read', address: target.address - (target.address % size), size }];
      if (choice < 115) return [{ kind: 'pin', pin: random.pick(pins), value: this.pinValue() }];
      if (choice < 125) return this.set(...random.pick(SETUPS[target.family] ?? [['SIM_SCGC5', ~0]]));
      if (choice < 127) return [this.write(random.pick(this.targets), size)];
      if (choice < 129) return this.prepare();
      if (choice < 132) return [this.raw(SCR, 4, random.below(2) * 4), { kind: 'wake' }];
      return [this.run(choice < 133 ? 1500 : choice < 145 ? 60 : random.pick([0.1, 1, 8]))];
    }).flat();
  }

  private run(microseconds: number): Step {
    return { kind: 'run', picoseconds: this.random.below(microseconds * MICROSECOND) };
  }

  private pinValue(): PinValue {
    return this.random.pick<PinValue>([0, 1, 'z', 'z', { volts: this.random.below(3300) / 1000 }]);
  }

  private raw(address: number, size: number, value: number, mask = ~0): Step {
    return { kind: 'write', address, size, value: (value >>> 0) % 2 ** (8 * size), mask };
  }

  /** Nothing, for a register of the other mask revision. */
  private set(name: string, value: number | Record<string, number>): Step[] {
    const target = this.byName.get(name);
    if (!target) return [];
    if (typeof value === 'number') return [this.raw(target.address, target.size, value)];
    const fields = Object.entries(value).filter(([field]) => field in target.layout.fields);
    const bits = fields.reduce((sum, [field, part]) => sum | (part << target.layout.fields[field][0]), 0);
    return [this.raw(target.address, target.size, bits)];
  }

  private write(target: Target, size: number, mask?: number): Step {
    const { random } = this;
    const byte = target.address + random.below(target.size);
    const address = byte - (byte % size);
    const fields = Object.values(target.layout.fields);
    const small = random.below(random.pick([2, 4, 16, 256]));
    const value = random.pick([random.word(), random.word() & random.word(), small, random.pick(POINTERS)]);
    if (mask || size !== target.size || random.below(3) === 0) return this.raw(address, size, value);
    const field = fields.length > 0 ? random.pick(fields) : ([random.below(32), 1] as const);
    return this.raw(address, size, (random.below(2) ? small : value) << field[0], fieldMask(field));
  }
}

/** Most of the work goes to the first of `families`. */
export function makePlan(chip: Chip, targets: Target[], families: string[], random: Random): Plan {
  const planner = new Planner(chip, targets, families, random);
  const before = [...planner.prepare(), ...planner.wander(random.below(150))];
  const after = [...planner.wander(250), ...planner.prepare(), ...planner.sweep(), ...planner.wander(30)];
  return { wiring: planner.wiring(), steps: [...before, ...after], middle: before.length };
}
