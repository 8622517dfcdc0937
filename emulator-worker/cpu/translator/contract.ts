// What translated code and the rest of the core agree on.
//
// A translated function takes its call depth. It returns an odd number, the address to go on at with its Thumb
// bit, or an even one, twice the number of an exit. Whenever it returns or calls, all registers are in memory.
import type { Shortcut } from '../../kernel';
import type { Instruction } from '../decode/instruction';

/** 32-bit slots after the registers. Fuel is 64 bits: the cycles left, above a countdown of instructions. */
export const FUEL_SLOT = 26;
/** The flags are lazy: see flags.ts. */
export const LEFT_SLOT = 25;
export const RIGHT_SLOT = 28;
export const SOURCES_SLOT = 31;
/** Set by a call to the host: zero to go on, or one of the next two. */
export const STATUS_SLOT = 29;
export const STOP_AFTER = 1;
export const FAULTED = 2;
/** Moves on by EPOCH_STEP whenever a remembered read may be out of date. */
export const EPOCH_SLOT = 30;
export const EPOCH_STEP = 8;
/** Not zero while the core is privileged and nothing is pending, so that changing a mask has no further effect. */
export const MASKS_FREE_SLOT = 34;

/**
 * Reads of registers are remembered, so that polling needs no call to the host. A record holds while its address
 * matches, its key is the epoch plus the width, and more than its floor of cycles is left. The register then
 * reads as its value plus its slope for each cycle left.
 */
export const [READ_ADDRESS, READ_KEY, READ_FLOOR, READ_VALUE, READ_SLOPE] = [0, 1, 2, 3, 4];
const FIRST_READ_SLOT = 40;
const READ_RECORDS = 256;
/** The slots from here on are laid out in posted-writes.ts. */
export const POSTING_SLOT = FIRST_READ_SLOT + 8 * READ_RECORDS;

export function readRecordOf(pc: number): number {
  return FIRST_READ_SLOT + 8 * ((pc >>> 1) & (READ_RECORDS - 1));
}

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

/** A place between two instructions, where translated code can stop or call the host. */
export interface Exit {
  readonly reason: ExitReason;
  readonly pc: number;
  readonly itState: number;
  /** Spent since the fuel was last updated. */
  readonly cycles: number;
  readonly instructions: number;
  /** The instruction that starts here, for the host to perform. */
  readonly instruction: Instruction | undefined;
  /** Where the function that it belongs to starts. */
  readonly entry: number;
  taken: number;
  /** The register that the instruction reached last time. */
  route: Route | null;
}
