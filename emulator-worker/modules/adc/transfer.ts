// Chapter 32, ADC: from volts to a result, and the compare function.
import { signedHalf } from '../../kernel';
import type { AdcRegisters } from './timing';

/** Bits without the sign, by CFG1[MODE]: single-ended, then differential. */
const MAGNITUDE_BITS = [
  [8, 12, 10, 16],
  [8, 12, 10, 15],
];
const MODE_16_BIT = 3;
/** OFS is left-justified: this many of its steps make the full scale. */
const OFFSET_SCALE = 2 ** 15;
/** Keeps a voltage that lies exactly on a step from falling below it by rounding. */
const EPSILON = 1e-6;

export function resultBits({ CFG1 }: AdcRegisters, differential: number): number {
  return MAGNITUDE_BITS[differential][CFG1.MODE] + differential;
}

/**
 * One sample's code, from inputs given as shares of the reference. The converter's own gain and offset are
 * those that the reset values of PG, MG and OFS cancel, and calibration finds the same values.
 */
export function quantise(registers: AdcRegisters, differential: number, plus: number, minus: number): number {
  const { CFG1, PG, MG, OFS } = registers;
  const steps = 1 << MAGNITUDE_BITS[differential][CFG1.MODE];
  const share = (plus * PG.value) / PG.cell.resetValue - (minus * MG.value) / MG.cell.resetValue;
  // Page 800: only 16-bit results are not centred on their step.
  const code = Math.floor(share * steps + (CFG1.MODE === MODE_16_BIT ? EPSILON : 0.5));
  const offset =
    Math.floor((signedHalf(OFS.value) * steps) / OFFSET_SCALE) -
    Math.floor((OFS.cell.resetValue * steps) / OFFSET_SCALE);
  return Math.max(differential ? -steps : 0, Math.min(steps - 1, code - offset));
}

/** Whether a result is kept (section 32.4.6). */
export function passesCompare({ SC2, CVn }: AdcRegisters, differential: number, code: number): boolean {
  if (!SC2.ACFE) return true;
  const first = differential ? signedHalf(CVn[0].value) : CVn[0].value;
  const second = differential ? signedHalf(CVn[1].value) : CVn[1].value;
  let inclusiveMatch = code >= first;
  if (SC2.ACREN) {
    inclusiveMatch = first <= second ? code >= first && code <= second : code >= first || code <= second;
  }
  return inclusiveMatch === (SC2.ACFGT === 1);
}
