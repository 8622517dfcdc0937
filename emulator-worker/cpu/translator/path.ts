// What is known on the way to a step. Registers live in memory and are cached in locals: one is loaded when it is
// first read, and stored before anything that could leave the function. So an exit needs no code but a return.
import { C, FUEL_SLOT, LEFT_SLOT, N, RIGHT_SLOT, SOURCES_SLOT, V, Z } from '../slots';
import { SETTLE_FLAGS } from './contract';
import { ALL_IN_SLOTS, ALL_UNKNOWN, Source, type Sources } from './flags';
import * as w from './wasm-code';
import { type Code, getLocal, i32, setLocal } from './wasm-code';

// Locals: the parameter, then the slots at one more than their numbers, then scratch values.
export const DEPTH = 0;
const [LEFT, RIGHT] = [21, 22];
export const RESULT = 23;
export const ADDRESS = 24;
export const SCRATCH = 25;
/** Where an indirect jump goes. */
export const TARGET = 26;
export const FUEL = 27;
export const WIDE = 28;
export const LOCAL_TYPES = [...Array<number>(FUEL - 1).fill(w.I32), w.I64, w.I64];

const FLAG_SLOTS = (1 << N) | (1 << Z) | (1 << C) | (1 << V);
const OPERAND_SLOTS = (1 << LEFT_SLOT) | (1 << RIGHT_SLOT);

export function localOf(slot: number): number {
  return slot === LEFT_SLOT ? LEFT : slot === RIGHT_SLOT ? RIGHT : slot + 1;
}

function perSlot(make: (slot: number) => Code): (mask: number) => Code {
  const codes: Code[] = [];
  return (mask) => {
    const chosen: Code[] = [];
    for (let left = mask; left !== 0; left &= left - 1) {
      const slot = 31 - Math.clz32(left & -left);
      chosen.push((codes[slot] ??= make(slot)));
    }
    return chosen;
  };
}

const loadSlots = perSlot((slot) => setLocal(localOf(slot), w.load(4, 4 * slot, i32(0))));
const storeSlots = perSlot((slot) => w.store(4, 4 * slot, i32(0), getLocal(localOf(slot))));

export const LOAD_FUEL = setLocal(FUEL, w.load(8, 4 * FUEL_SLOT, i32(0)));

export function fuelOf(cycles: number, instructions: number): Code {
  return w.i64(cycles * 2 ** 32 + instructions);
}

export function burn(amount: Code): Code {
  return w.store(8, 4 * FUEL_SLOT, i32(0), w.teeLocal(FUEL, w.sub64(getLocal(FUEL), amount)));
}

/** Its methods return the code that makes their change true, so call them in the order in which that code runs. */
export class Path {
  /** Spent, but not yet taken from the fuel. */
  cycles = 0;
  instructions = 0;
  /** Masks of slots: those whose locals hold their values, and those of them that memory does not. */
  cached = 0;
  unsaved = 0;
  sources: Sources = ALL_UNKNOWN;
  /** How many of the sources, from the first, memory does not have yet. */
  unsavedSources = 0;

  fork(): Path {
    const fork = new Path();
    fork.cycles = this.cycles;
    fork.instructions = this.instructions;
    fork.cached = this.cached;
    fork.unsaved = this.unsaved;
    fork.sources = this.sources;
    fork.unsavedSources = this.unsavedSources;
    return fork;
  }

  /** Keeps only what another path to the same place knows too. Both have been closed. */
  meet(other: Path): void {
    this.cached &= other.cached;
    this.sources = this.sources.map((source, index) =>
      source === other.sources[index] ? source : Source.Unknown,
    );
  }

  spend(cycles: number): void {
    this.cycles += cycles;
    this.instructions++;
  }

  load(mask: number): Code {
    const missing = mask & ~this.cached;
    this.cached |= mask;
    return loadSlots(missing);
  }

  wrote(mask: number, sources: Sources | null): void {
    this.cached |= mask;
    this.unsaved |= mask;
    if (!sources) return;
    if (sources.some((source, index) => source !== this.sources[index])) {
      this.unsavedSources = Math.max(this.unsavedSources, sources.length);
    }
    this.sources = this.sources.map((source, index) => sources[index] ?? source);
    if (sources.length === 3) this.unsaved &= ~(mask & OPERAND_SLOTS ? FLAG_SLOTS : OPERAND_SLOTS);
  }

  save(mask = -1): Code {
    const stores = storeSlots(this.unsaved & mask);
    const count = this.unsavedSources;
    this.unsaved &= ~mask;
    this.unsavedSources = 0;
    if (count === 0) return stores;
    const bytes = this.sources
      .slice(0, count)
      .reduce((word, source, index) => word | (source << (8 * index)), 0);
    return [stores, w.store(count === 3 ? 4 : count, 4 * SOURCES_SLOT, i32(0), i32(bytes))];
  }

  saveFlags(): Code {
    return this.save(FLAG_SLOTS | OPERAND_SLOTS);
  }

  /** For reading a flag whose source is unknown. */
  settleFlags(): Code {
    const saving = this.saveFlags();
    this.cached &= ~FLAG_SLOTS;
    this.sources = ALL_IN_SLOTS;
    return [saving, w.when(w.load(4, 4 * SOURCES_SLOT, i32(0)), [w.call(SETTLE_FLAGS), w.DROP])];
  }

  /** Brings memory and the fuel up to date, before a jump to where other paths lead too. */
  close(): Code {
    const burning = this.instructions === 0 ? [] : burn(fuelOf(this.cycles, this.instructions));
    this.cycles = this.instructions = 0;
    return [this.save(), burning];
  }
}
