// Addresses that the sequences share with their driver, e2e/firmware/cpu-sequences/main.c.

export const PLAN = 0x2000;
export const OPERANDS = 0x4000;
export const OPERAND_COUNT = 8191;
export const CODE = 0xd000;
/** Where far branches land. */
export const ISLANDS = 0x7_0000;
export const FLASH_END = 0x8_0000;

/** The memory that loads and stores work on, and that is compared. */
export const WINDOW = 0x2000_2000;
const WINDOW_SIZE = 192;
/** Holds branch targets, out of the way of stacked frames. */
export const JUMP_SLOTS = 0x2000_2400;
/** SP between the parts of a sequence. */
export const STACK = 0x2000_2800;
export const RAM_CODE = 0x2000_8000;

/** The words that the driver prints after each run, before the window. */
export const RESULT_NAMES = [
  ...Array.from({ length: 13 }, (_, number) => `r${number}`),
  ...['lr', 'sp', 'APSR', 'CFSR', 'faulting PCs'],
];
export const RESULT_SIZE = 4 * RESULT_NAMES.length + WINDOW_SIZE;

/** Where in the operands a run finds R0 to R12, LR, APSR and then the window. */
export function firstOperand(run: number): number {
  return (run * 17) % OPERAND_COUNT;
}
