import { readNumber } from '../formats/scenario/fields';
import type { Difference } from './session';

/** A value of the firmware's or of a device's. */
export interface Reading {
  /** As it is shown. */
  readonly text: string;
  readonly number: number | bigint | null;
  /** A string's characters, without the quotes. */
  readonly string?: string;
  /** It is a float of 32 bits, which holds 0.1 less closely than the scenario does. */
  readonly single?: boolean;
}

export interface Comparison {
  readonly value?: string;
  readonly tolerance?: number;
  readonly min?: number;
  readonly max?: number;
}

const ROUNDING = 1e-12;

export function near(actual: number, expected: number, tolerance: number): boolean {
  return Math.abs(actual - expected) <= Math.abs(expected) * (tolerance + ROUNDING);
}

export function rounded(number: number): number {
  return Number(number.toPrecision(7));
}

export function withinText(tolerance: number | undefined): string {
  return tolerance ? ` within ${rounded(100 * tolerance)} %` : '';
}

function equals(
  { text, number, string, single }: Reading,
  value: string,
  tolerance: number | undefined,
): boolean {
  if (value === string || value === text) return true;
  const word = value.trim().toLowerCase();
  if (number === null) return false;
  if (word === 'true' || word === 'false') return (Number(number) !== 0) === (word === 'true');
  const expected = readNumber(word);
  if (expected === undefined) return false;
  if (tolerance) return near(Number(number), expected, tolerance);
  if (typeof number === 'bigint' && /^(-?\d+|0x[\da-f]+)$/.test(word)) return number === BigInt(word);
  return Number(number) === (single ? Math.fround(expected) : expected);
}

/** A string in place of the reading says why there is none. */
export function compare(
  reading: Reading | string,
  { value, tolerance, min, max }: Comparison,
): Difference | null {
  if (typeof reading !== 'string') {
    const number = Number(reading.number ?? NaN);
    const inRange = (min === undefined || number >= min) && (max === undefined || number <= max);
    if (inRange && (value === undefined || equals(reading, value, tolerance))) return null;
  }
  const quote = typeof reading !== 'string' && reading.string !== undefined ? '"' : '';
  const expected = [
    value !== undefined && quote + value + quote + withinText(tolerance),
    min !== undefined && `at least ${min}`,
    max !== undefined && `at most ${max}`,
  ];
  return {
    expected: expected.filter(Boolean).join(', '),
    actual: typeof reading === 'string' ? reading : reading.text,
  };
}
