// What translated code and the rest of the core agree on. The slots that they share are in ../slots.ts.
//
// A translated function takes its call depth. It returns an odd number, the address to go on at with its Thumb
// bit, or an even one, twice the number of an exit. Whenever it returns or calls, all registers are in memory.
import type { Shortcut } from '../../kernel';
import type { Instruction } from '../decode/instruction';

/** Values of STATUS_SLOT. */
export const STOP_AFTER = 1;
export const FAULTED = 2;
/** More than any width, which a remembered read's key adds to the epoch. */
export const EPOCH_STEP = 8;

/** The imports of every translated module, by index. */
export const DISPATCH = 0;
export const READ = 1;
export const WRITE = 2;
export const PERFORM = 3;
export const SETTLE_FLAGS = 4;

/** Guest calls nest as WebAssembly calls up to this depth; deeper ones become jumps. */
export const MAX_CALL_DEPTH = 100;

/**
 * Why translated code stops. `budget`: the next event is too near. `interpret`: the instruction is one for the
 * interpreter. `access`: so is this access, but a new translation could make it in place.
 * `exchange`: the instruction is done but for its jump, which is to an unusual address, left in R15.
 * `resume`: nothing is wrong.
 */
export type ExitReason = 'budget' | 'interpret' | 'access' | 'exchange' | 'resume';

export interface Route extends Shortcut {
  /** Signed, as translated code has it. */
  readonly address: number;
  /** The bus's `rules` when it was found. */
  readonly rules: number;
  /** For a bit-band alias, its bit; otherwise -1. */
  readonly bit: number;
}

/** A place between two instructions, where translated code can stop or make a callback. */
export interface Exit {
  readonly reason: ExitReason;
  readonly pc: number;
  readonly itState: number;
  /** Spent since the fuel was last updated. */
  readonly cycles: number;
  readonly instructions: number;
  /** The instruction that starts here, for a callback to perform. */
  readonly instruction: Instruction | undefined;
  /** Where the function that it belongs to starts. */
  readonly entry: number;
  taken: number;
  /** The register that the instruction reached last time. */
  route: Route | null;
}
