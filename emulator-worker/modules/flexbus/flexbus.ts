// Chapter 29, FlexBus: accesses to the external bus.
import { BUS_ERROR, type BusTarget, type Clock, type Context } from '../../kernel';
import type { ParallelCycle, ParallelMemory } from '../../kernel/parallel-memory';
import { FB_LAYOUT } from '../layouts/fb.generated';
import {
  accessClocks,
  byteEnables,
  type ChipSelect,
  decodeChipSelects,
  type FlexBusRegisters,
} from './chip-select';
import { FlexBusPins, type FlexBusSignals, type Routing } from './pins';
import { sharedLines, Waveform } from './waveform';

export interface FlexBusWiring {
  readonly clock: Clock;
  readonly signals: FlexBusSignals;
  fetching(): boolean;
  /** False if the clock gate or the chip's security forbids the present access. */
  allowed(): boolean;
  /** The present access ends at this tick. */
  waitUntil(tick: number): void;
}

const NO_ADDRESS = -1;
/** A master that does not wait for the bus can get only this many clocks ahead of it. */
const MAX_BACKLOG_CLOCKS = 1 << 16;
const CSPMCR_RESERVED = 0xfff;

/**
 * Data moves at the start of an access, and the master then waits for its time. The pins play the cycles out only
 * while something watches one of them.
 */
export class FlexBus implements BusTarget {
  private readonly registers: FlexBusRegisters;
  private readonly pins: FlexBusPins;
  private readonly waveform: Waveform;
  private readonly state;
  private readonly cycle: ParallelCycle = { write: false, latched: 0, shared: 0, address: 0, enables: 0 };
  private cache: { selects: ChipSelect[]; routing: Routing; missing: Map<ParallelMemory, string[]> } | null =
    null;

  constructor(
    private readonly context: Context,
    private readonly wiring: FlexBusWiring,
  ) {
    const bank = context.bank(FB_LAYOUT);
    const { CSARn, CSMRn, CSCRn, CSPMCR } = (this.registers = bank.registers);
    this.state = context.keep(() => ({ freeAt: 0, fetchedAddress: NO_ADDRESS, fetchedWord: 0 }));
    this.pins = new FlexBusPins(wiring.signals, CSPMCR);
    this.waveform = new Waveform(context, wiring.clock, (levels) => {
      const memories = this.setup.routing.selects.flatMap((net) => net?.memory ?? []);
      for (const memory of memories) memory.replaying = true;
      this.pins.show(levels);
      for (const memory of memories) memory.replaying = false;
    });
    for (const CSCR of CSCRn.slice(1)) CSCR.resetsTo(0);
    bank.holeFaults = ({ value }) => value !== null;
    bank.screen = ({ offset, value }) => {
      if (value === null) return 'allow';
      const reserved =
        offset >> 2 === CSPMCR.cell.offset >> 2 && (value << (8 * (offset & 3))) & CSPMCR_RESERVED;
      return reserved ? 'error' : 'allow';
    };
    const forget = (): void => void (this.cache = null);
    const reconfigure = (): void => {
      forget();
      this.state.fetchedAddress = NO_ADDRESS;
    };
    const restart = (): void => {
      reconfigure();
      this.waveform.refresh();
    };
    for (const register of [...CSARn, ...CSMRn, ...CSCRn]) register.onWrite(reconfigure);
    for (const signal of [...this.pins.outputs, wiring.signals.ta]) {
      signal.muxChanged.on(forget);
      for (const { net } of signal.routes) net.demandChanged.on(forget);
    }
    for (const route of wiring.signals.ta.routes) route.net.whileSensed(() => route.selected() && forget());
    CSPMCR.onWrite(restart);
    context.onReset(restart);
    context.onRestore(forget);
  }

  read(address: number, size: number): number {
    const { state, wiring } = this;
    if (!wiring.allowed()) return BUS_ERROR;
    if (!wiring.fetching()) return this.access(address, size, null);
    // The core fetches whole words.
    const start = address - (address & 3);
    if (start !== state.fetchedAddress) {
      const word = this.access(start, 4, null);
      if (word === BUS_ERROR) return word;
      state.fetchedAddress = start;
      state.fetchedWord = word;
    } else wiring.waitUntil(state.freeAt);
    return (state.fetchedWord >>> (8 * (address & 3))) & 0xffff;
  }

  write(address: number, size: number, value: number): boolean {
    this.state.fetchedAddress = NO_ADDRESS;
    return this.wiring.allowed() && this.access(address, size, value) !== BUS_ERROR;
  }

  peek(address: number, size: number): number {
    const select = this.decode(address);
    return select ? this.exchange(select, address, size, null, true) : BUS_ERROR;
  }

  /** FlexBus clocks that an access would take. */
  clocksFor(address: number, size: number, write: boolean): number {
    const select = this.decode(address);
    return select ? accessClocks(select, size, write) : 0;
  }

  private get setup(): NonNullable<FlexBus['cache']> {
    return (this.cache ??= {
      selects: decodeChipSelects(this.registers, this.pins.acknowledged),
      routing: this.pins.routing(),
      missing: new Map(),
    });
  }

  /** Null unless just one chip select matches. */
  private decode(address: number): ChipSelect | null {
    let hit: ChipSelect | null = null;
    for (const select of this.setup.selects) {
      if ((address ^ select.base) & select.compared) continue;
      if (hit) return null;
      hit = select;
    }
    return hit;
  }

  private access(address: number, size: number, value: number | null): number {
    const { state, wiring } = this;
    const select = this.decode(address);
    if (!select || (select.writeProtected && value !== null)) return BUS_ERROR;
    this.explain(select);
    const result = this.exchange(select, address, size, value, false);
    const next = wiring.clock.ticks + 1;
    const start = Math.max(next, state.freeAt);
    if (start - next < MAX_BACKLOG_CLOCKS) {
      state.freeAt = start + accessClocks(select, size, value !== null);
      if (this.setup.routing.watched) this.waveform.add(select, { address, size, value }, start);
    }
    wiring.waitUntil(state.freeAt);
    return result;
  }

  private explain({ index, unacknowledged }: ChipSelect): void {
    const { context } = this;
    const net = this.setup.routing.selects[index];
    if (unacknowledged)
      context.notModelled(
        'waiting for FB_TA, which hangs a real chip if it never comes,',
        'Set CSCRn[AA], or hold FB_TA low',
      );
    if (!net)
      context.report(
        'pin-not-muxed',
        `The FlexBus uses chip select ${index}, but no pin carries FB_CS${index}.`,
      );
    const missing = net?.memory && this.missingPins(net.memory);
    if (missing?.length)
      context.report(
        'pin-not-muxed',
        `The memory on FB_CS${index} needs ${missing.join(', ')} muxed to the FlexBus.`,
      );
  }

  private missingPins(memory: ParallelMemory): string[] {
    const { routing, missing } = this.setup;
    let names = missing.get(memory);
    if (!names)
      missing.set(
        memory,
        (names = memory.nets.filter((net) => !routing.nets.has(net)).map(({ name }) => name)),
      );
    return names;
  }

  /** Moves the data, a beat at a time. A line that reaches no pin is low. */
  private exchange(
    select: ChipSelect,
    address: number,
    size: number,
    value: number | null,
    peek: boolean,
  ): number {
    const { cycle } = this;
    const { routing } = this.setup;
    const { portBytes, dataLines } = select;
    const wired = routing.selects[select.index]?.memory;
    const answers =
      wired && (this.missingPins(wired).length === 0 || wired.strobes.every((net) => routing.nets.has(net)));
    const memory = answers ? wired : null;
    const write = (cycle.write = value !== null);
    const { bursts } = write ? select.write : select.read;
    const driven = memory?.dataLines ?? 0;
    const others = write || peek || !(dataLines & ~driven) ? 0 : this.pins.sense(dataLines & ~driven);
    let result = 0;
    for (let offset = 0; offset < size; offset += portBytes) {
      const at = address + offset;
      cycle.latched = (bursts ? address : at) & routing.shared;
      cycle.shared = sharedLines(select, at, (value ?? 0) >>> (8 * offset)) & routing.shared;
      cycle.address = at & routing.address;
      cycle.enables = byteEnables(select, at, size) | (~routing.enables & 0xf);
      const levels = (((memory?.exchange(cycle) ?? 0) & routing.shared) | others) & dataLines;
      result |= (levels >>> (select.shift + 8 * (at & (portBytes - 1)))) << (8 * offset);
    }
    return (result & (-1 >>> (32 - 8 * size))) >>> 0;
  }
}
