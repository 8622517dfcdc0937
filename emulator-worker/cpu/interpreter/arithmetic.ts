import { signExtend } from '../decode/instruction';
import { Q } from '../slots';

/** The upper word of a 64-bit product. */
export function multiplyHigh(a: number, b: number, signed: boolean): number {
  const [aLow, aHigh, bLow, bHigh] = [a & 0xffff, a >>> 16, b & 0xffff, b >>> 16];
  const middle = aHigh * bLow + aLow * bHigh + ((aLow * bLow) >>> 16);
  const high = aHigh * bHigh + Math.floor(middle / 0x1_0000);
  return (signed ? high - (a < 0 ? b : 0) - (b < 0 ? a : 0) : high) | 0;
}

/** Puts `high:low + addend` into a register pair. The addend is an exact number of up to 52 bits. */
export function setPair(
  r: Int32Array,
  lowRegister: number,
  highRegister: number,
  low: number,
  high: number,
  addend: number,
): void {
  const sum = (low >>> 0) + addend;
  r[lowRegister] = sum;
  r[highRegister] = high + Math.floor(sum / 2 ** 32);
}

export function clamp(value: number, bits: number, signed: boolean): number {
  const span = 2 ** (signed ? bits - 1 : bits);
  return Math.max(signed ? -span : 0, Math.min(span - 1, value));
}

/** Clamps, and sets Q if that changed the value. */
export function saturate(r: Int32Array, value: number, bits: number, signed: boolean): number {
  const result = clamp(value, bits, signed);
  if (result !== value) r[Q] = 1;
  return result;
}

export function rotateRight(value: number, amount: number): number {
  return (value >>> amount) | (value << -amount);
}

export function extend(value: number, bits: number, signed: boolean): number {
  return signed ? signExtend(value, bits) : (value << (32 - bits)) >>> (32 - bits);
}
