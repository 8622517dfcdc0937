import type { Net } from './net';

/** The levels on an external bus while a chip select is low. Bit n is line n. */
export interface ParallelCycle {
  write: boolean;
  /** The address and data lines, as they were when the address latch closed. */
  latched: number;
  /** The address and data lines now. */
  shared: number;
  /** The lines that carry only addresses. */
  address: number;
  /** The byte enables that are asserted, from BE_7_0 up. */
  enables: number;
}

/**
 * A memory that answers a bus cycle at once, as a load needs its value before time can pass. It is found through
 * the net of its chip select.
 */
export interface ParallelMemory {
  /** All that it is wired to. */
  readonly nets: readonly Net[];
  /** Those without which it cannot answer. */
  readonly strobes: readonly Net[];
  /** The lines of `shared` that it drives in a read. */
  readonly dataLines: number;
  /** True while the pins show a cycle that `exchange` has already served. */
  replaying: boolean;
  /** A read has no side effect, and returns the levels of `dataLines`. */
  exchange(cycle: ParallelCycle): number;
}
