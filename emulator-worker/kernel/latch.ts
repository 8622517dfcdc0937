import type { RegisterCell } from './register';

/** Places in `Latch.slots`. */
export const [LATCH_LEVELS, LATCH_QUIET_RISES, LATCH_QUIET_FALLS] = [0, 1, 2];
export const LATCH_SLOTS = 3;

/** How a write to one register changes a latch: it becomes the value, or its ones set, clear or toggle bits. */
export type LatchEffect = 'store' | 'set' | 'clear' | 'toggle';

export interface LatchOwner {
  /** A write has left the latch at these levels. */
  follow(levels: number): void;
}

/**
 * 32 outputs that translated code may write by itself. The owner hears of each write later, but at its own time
 * and before anything else happens. A write that changes any bit which is not quiet is handed over at once.
 */
export class Latch {
  /** A change is quiet if it calls no listener. The owner keeps these true; the translator may move them. */
  slots: Int32Array = new Int32Array(LATCH_SLOTS);

  constructor(readonly owner: LatchOwner) {}

  /** The `store` register must read as the latch. */
  writtenBy(cell: RegisterCell, effect: LatchEffect): void {
    cell.latch = { latch: this, effect };
  }
}
