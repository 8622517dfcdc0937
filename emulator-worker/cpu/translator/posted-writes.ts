// Accesses to output latches, which stay inside WebAssembly. JavaScript catches up with the writes in batches.
import { type Latch, LATCH_LEVELS, LATCH_QUIET_FALLS, LATCH_QUIET_RISES, LATCH_SLOTS } from '../../kernel';
import {
  ADDRESS,
  ALWAYS,
  CLEARS,
  EPOCH_SLOT,
  FIRST_LATCH_SLOT,
  FIRST_POSTED_SLOT,
  FIRST_RECORD_SLOT,
  FUEL_SLOT,
  KEY,
  LATCH,
  LATCHES,
  LATCH_STRIDE,
  MASK,
  POSTED_EXIT,
  POSTED_FUEL,
  POSTED_LATCH,
  POSTED_LEVELS,
  POSTED_SLOTS,
  QUEUED_SLOT,
  QUEUE_BYTES,
  RECORDS,
  RECORD_SLOTS,
  SHIFT,
  TOGGLES,
} from '../slots';
import { EPOCH_STEP, type Route } from './contract';
import * as w from './wasm-code';
import { type Code, getLocal, i32, setLocal } from './wasm-code';
import { defineFunction, type WasmFunction } from './wasm-module';

const NO_EXIT = -1;

/** JavaScript's side of the records. */
export class PostedWrites {
  private readonly latches: (Latch | null)[] = new Array(LATCHES).fill(null);
  private empty = false;

  constructor(private readonly shared: Int32Array) {
    this.forget();
  }

  /** Empties the queue, and returns the slot at which it ended. */
  take(): number {
    const bytes = this.shared[QUEUED_SLOT];
    this.shared[QUEUED_SLOT] = 0;
    return FIRST_POSTED_SLOT + (bytes >> 2);
  }

  get waiting(): boolean {
    return this.shared[QUEUED_SLOT] !== 0;
  }

  latchAt(offset: number): Latch {
    return this.latches[(offset >> 4) - FIRST_LATCH_SLOT / LATCH_STRIDE] as Latch;
  }

  forget(): void {
    if (!this.empty) this.shared.fill(NO_EXIT, FIRST_RECORD_SLOT, FIRST_POSTED_SLOT);
    this.empty = true;
  }

  /** Lets the exit repeat its access by itself, if its route leads to a latch. */
  offer(exit: number, { cell, gate, address, bit }: Route, writes: boolean): void {
    if (!cell.latch || gate) return;
    const { latch, effect } = cell.latch;
    const slot = this.adopt(latch);
    if (slot < 0 || (!writes && effect !== 'store')) return;
    const { shared } = this;
    const record = FIRST_RECORD_SLOT + RECORD_SLOTS * (exit % RECORDS);
    shared[record + KEY] = exit;
    shared[record + ADDRESS] = address;
    shared[record + LATCH] = 4 * slot;
    shared[record + MASK] = bit < 0 ? ~0 : 1;
    shared[record + SHIFT] = Math.max(bit, 0);
    shared[record + ALWAYS] = effect !== 'store' ? 0 : bit < 0 ? ~0 : 1 << bit;
    shared[record + CLEARS] = effect === 'set' || effect === 'clear' ? ~0 : 0;
    shared[record + TOGGLES] = effect === 'clear' ? 0 : ~0;
    this.empty = false;
  }

  /** Moves a latch's slots into shared memory. Returns the first of them, or -1 if there is no room. */
  private adopt(latch: Latch): number {
    const index = this.latches.findIndex((other) => other === latch || other === null);
    const slot = index < 0 ? -1 : FIRST_LATCH_SLOT + LATCH_STRIDE * index;
    if (index < 0 || this.latches[index]) return slot;
    this.shared.set(latch.slots, slot);
    latch.slots = this.shared.subarray(slot, slot + LATCH_SLOTS);
    this.latches[index] = latch;
    return slot;
  }
}

// Parameters, then locals.
const [EXIT, TARGET, VALUE, RECORD, BASE, OLD, NEW, TAIL] = [0, 1, 2, 3, 4, 5, 6, 7];
const locals = (count: number): number[] => Array<number>(count).fill(w.I32);
const slot = (index: number): Code => w.load(4, 4 * index, i32(0));
const part = (index: number): Code => w.load(4, 4 * (FIRST_RECORD_SLOT + index), getLocal(RECORD));

function unlessRecorded(callBack: Code): Code {
  return [
    setLocal(RECORD, w.shl(w.and(getLocal(EXIT), i32(RECORDS - 1)), i32(Math.log2(4 * RECORD_SLOTS)))),
    w.when(
      w.or(w.xor(part(KEY), getLocal(EXIT)), w.xor(part(ADDRESS), getLocal(TARGET))),
      w.returns(callBack),
    ),
  ];
}

/** Takes the place of the callback `read`, which is the import `readCallback`. */
export function readFunction(readCallback: number): WasmFunction {
  const levels = w.load(4, 4 * LATCH_LEVELS, part(LATCH));
  const body = [
    unlessRecorded(w.call(readCallback, getLocal(EXIT), getLocal(TARGET))),
    w.and(w.shrU(levels, part(SHIFT)), part(MASK)),
  ];
  return defineFunction(2, locals(2), body);
}

/** Takes the place of the callback `write`. The import `deliver` has JavaScript empty the queue. */
export function writeFunction(writeCallback: number, deliver: number): WasmFunction {
  const [bits, old, levels, tail] = [VALUE, OLD, NEW, TAIL].map(getLocal);
  const latch = (index: number): Code => w.load(4, 4 * index, getLocal(BASE));
  const post = (index: number, value: Code): Code => w.store(4, 4 * (FIRST_POSTED_SLOT + index), tail, value);
  const cleared = w.or(part(ALWAYS), w.and(bits, part(CLEARS)));
  const quiet = w.or(w.and(levels, latch(LATCH_QUIET_RISES)), w.and(old, latch(LATCH_QUIET_FALLS)));
  const body = [
    unlessRecorded(w.call(writeCallback, getLocal(EXIT), getLocal(TARGET), bits)),
    setLocal(VALUE, w.shl(w.and(bits, part(MASK)), part(SHIFT))),
    setLocal(BASE, part(LATCH)),
    setLocal(OLD, latch(LATCH_LEVELS)),
    setLocal(NEW, w.xor(w.and(old, w.not(cleared)), w.and(bits, part(TOGGLES)))),
    w.when(w.eq(levels, old), w.returns(i32(0))),
    w.store(4, 4 * LATCH_LEVELS, getLocal(BASE), levels),
    w.store(4, 4 * EPOCH_SLOT, i32(0), w.add(slot(EPOCH_SLOT), i32(EPOCH_STEP))),
    setLocal(TAIL, slot(QUEUED_SLOT)),
    post(POSTED_EXIT, getLocal(EXIT)),
    post(POSTED_FUEL, slot(FUEL_SLOT + 1)),
    post(POSTED_LATCH, getLocal(BASE)),
    post(POSTED_LEVELS, levels),
    w.store(4, 4 * QUEUED_SLOT, i32(0), w.teeLocal(TAIL, w.add(tail, i32(4 * POSTED_SLOTS)))),
    w.when(
      w.or(w.and(w.xor(levels, old), w.not(quiet)), w.eq(tail, i32(QUEUE_BYTES))),
      w.returns(w.call(deliver)),
    ),
    i32(0),
  ];
  return defineFunction(3, locals(5), body);
}
