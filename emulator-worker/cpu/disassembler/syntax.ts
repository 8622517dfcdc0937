import { hexDigits } from '../../kernel';
import { type Instruction, LSL, NONE, RRX } from '../decode/instruction';

/** An instruction before its condition is known, which goes between `name` and `width`. */
export interface Spelling {
  name: string;
  /** True for `.w`. */
  wide?: boolean;
  operands: string[];
  /** The address that it names. */
  target?: number;
}

export const CONDITIONS = [
  'eq',
  'ne',
  'cs',
  'cc',
  'mi',
  'pl',
  'vs',
  'vc',
  'hi',
  'ls',
  'ge',
  'lt',
  'gt',
  'le',
  'al',
  '<und>',
];
export const SHIFTS = ['lsl', 'lsr', 'asr', 'ror', 'rrx'];
const HIGH_REGISTERS = ['sl', 'fp', 'ip', 'sp', 'lr', 'pc'];

export function register(number: number): string {
  return number < 10 ? `r${number}` : HIGH_REGISTERS[number - 10];
}

/** Those that the instruction has. */
export function registers(...numbers: number[]): string[] {
  return numbers.filter((number) => number !== NONE).map(register);
}

export function shiftOperand({ shift, amount }: Instruction): string[] {
  if (shift === LSL && amount === 0) return [];
  return [shift === RRX ? 'rrx' : `${SHIFTS[shift]} #${amount}`];
}

export function hexOperand(value: number, digits = 1): string {
  return `0x${hexDigits(value >>> 0, digits)}`;
}
