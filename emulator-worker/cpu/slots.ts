// The 32-bit slots at the start of the core's memory, which JavaScript and translated code share. All are numbered here.

// Slots 0 to 15 are R0 to R15. The flags are kept in the forms that are cheapest to make.
/** Negative when N is set. */
export const N = 16;
/** Zero when Z is set. */
export const Z = 17;
/** 0 or 1. */
export const C = 18;
/** Negative when V is set. */
export const V = 19;
export const IT = 20;
export const Q = 21;
export const GE = 22;
/** For `Hooks.onStackGrowth`: the marks of R13 and of the other stack pointer. Firmware cannot see them. */
export const STACK_MARK = 23;
export const OTHER_STACK_MARK = 24;
/** The slots below this one are `CpuState.r`. */
export const REGISTER_SLOTS = 25;

/** The flags are lazy: see translator/flags.ts. */
export const LEFT_SLOT = 25;
/** Fuel is 64 bits, so it takes slot 27 too: the cycles left, above a countdown of instructions. */
export const FUEL_SLOT = 26;
export const RIGHT_SLOT = 28;
/** Set by a callback: zero to go on, STOP_AFTER or FAULTED. */
export const STATUS_SLOT = 29;
/** Moves on by EPOCH_STEP whenever a remembered read may be out of date. */
export const EPOCH_SLOT = 30;
export const SOURCES_SLOT = 31;
export const PRIMASK_SLOT = 32;
export const BASEPRI_SLOT = 33;
/** Not zero while the core is privileged and nothing is pending, so that changing a mask has no further effect. */
export const MASKS_FREE_SLOT = 34;

/**
 * Reads of registers are remembered, so that polling needs no callback. A record holds while its address
 * matches, its key is the epoch plus the width, and more than its floor of cycles is left. The register then
 * reads as its value plus its slope for each cycle left.
 */
export const [READ_ADDRESS, READ_KEY, READ_FLOOR, READ_VALUE, READ_SLOPE] = [0, 1, 2, 3, 4];
export const FIRST_READ_SLOT = 40;
const READ_RECORDS = 256;
const READ_RECORD_SLOTS = 8;
export const READS_END_SLOT = FIRST_READ_SLOT + READ_RECORD_SLOTS * READ_RECORDS;

export function readRecordOf(pc: number): number {
  return FIRST_READ_SLOT + READ_RECORD_SLOTS * ((pc >>> 1) & (READ_RECORDS - 1));
}

// The rest is for translator/posted-writes.ts.
/** Bytes that the queue holds. */
export const QUEUED_SLOT = READS_END_SLOT;

/** Each latch has the slots of its `Latch.slots`. */
export const FIRST_LATCH_SLOT = QUEUED_SLOT + 4;
export const LATCHES = 8;
export const LATCH_STRIDE = 4;

/**
 * A record of an access to a latch, chosen by an exit's number, holds while that number and the address match. With
 * `bits` being the value, masked and shifted, a write gives (levels & ~(always | bits & clears)) ^ (bits & toggles).
 */
export const [KEY, ADDRESS, LATCH, MASK, SHIFT, ALWAYS, CLEARS, TOGGLES] = [0, 1, 2, 3, 4, 5, 6, 7];
export const FIRST_RECORD_SLOT = FIRST_LATCH_SLOT + LATCHES * LATCH_STRIDE;
export const RECORDS = 128;
export const RECORD_SLOTS = 8;

/** The queue of writes. */
export const [POSTED_EXIT, POSTED_FUEL, POSTED_LATCH, POSTED_LEVELS] = [0, 1, 2, 3];
export const FIRST_POSTED_SLOT = FIRST_RECORD_SLOT + RECORD_SLOTS * RECORDS;
export const POSTED_SLOTS = 4;
export const QUEUE_BYTES = 4 * POSTED_SLOTS * 64;

const ALIGNMENT = 0x1000;
/** Flash begins after the last slot. */
export const SLOT_BYTES = Math.ceil((4 * FIRST_POSTED_SLOT + QUEUE_BYTES) / ALIGNMENT) * ALIGNMENT;
