// The DSP and SIMD extension. Sums are worked out exactly in doubles, then wrapped or saturated.
import { type DspOp, type Instruction, LSL, NONE } from '../decode/instruction';
import { PARALLEL_FORMS, PLAIN, SATURATING } from '../decode/parallel-forms';
import { GE, Q } from '../slots';
import { clamp, extend, multiplyHigh, rotateRight, saturate, setPair } from './arithmetic';
import { shifted } from './data-processing';
import type { Operation } from './machine';

function half(value: number, top: number): number {
  return top ? value >> 16 : (value << 16) >> 16;
}

function pack(low: number, high: number): number {
  return (low & 0xffff) | (high << 16);
}

function halfProduct(r: Int32Array, { rn, rm, variant }: Instruction): number {
  return half(r[rn], variant & 2) * half(r[rm], variant & 1);
}

/** Bit 0 of the variant exchanges the halves of Rm; bit 1 subtracts the upper product. */
function dualProduct(r: Int32Array, { rn, rm, variant }: Instruction): number {
  const low = half(r[rn], 0) * half(r[rm], variant & 1);
  const high = half(r[rn], 1) * half(r[rm], ~variant & 1);
  return variant & 2 ? low - high : low + high;
}

/** Wraps on overflow, and sets Q. */
function accumulate(r: Int32Array, { rd, ra }: Instruction, product: number): void {
  const sum = product + (ra === NONE ? 0 : r[ra]);
  if (sum !== (sum | 0)) r[Q] = 1;
  r[rd] = sum;
}

export const DSP: Record<DspOp, Operation> = {
  sat16({ r }, { rd, rm, width, signed }) {
    r[rd] = pack(saturate(r, half(r[rm], 0), width, signed), saturate(r, half(r[rm], 1), width, signed));
  },
  extend16({ r }, { rd, rn, rm, amount, signed }) {
    const [value, base] = [rotateRight(r[rm], amount), rn === NONE ? 0 : r[rn]];
    r[rd] = pack(base + extend(value, 8, signed), (base >> 16) + extend(value >> 16, 8, signed));
  },
  pkh({ r }, { rd, rn, rm, shift, amount }) {
    const value = shifted(r, r[rm], shift, amount);
    r[rd] = shift === LSL ? pack(r[rn], value >> 16) : pack(value, r[rn] >> 16);
  },
  parallel({ r }, { rd, rn, rm, signed, variant, imm: mode }) {
    const form = PARALLEL_FORMS[variant];
    if (!form) return;
    const { bits, subtracting, crossed } = form;
    const second = crossed ? rotateRight(r[rm], 16) : r[rm];
    let [result, ge] = [0, 0];
    for (let lane = 0, at = 0; at < 32; lane++, at += bits) {
      const subtracts = (subtracting >> lane) & 1;
      const [a, b] = [extend(r[rn] >> at, bits, signed), extend(second >> at, bits, signed)];
      const exact = subtracts ? a - b : a + b;
      const value = mode === PLAIN ? exact : mode === SATURATING ? clamp(exact, bits, signed) : exact >> 1;
      result |= extend(value, bits, false) << at;
      if (exact >= (signed || subtracts ? 0 : 1 << bits)) ge |= (bits === 8 ? 1 : 3) << (at / 8);
    }
    r[rd] = result;
    if (mode === PLAIN) r[GE] = ge;
  },
  sel({ r }, { rd, rn, rm }) {
    let mask = 0;
    for (let byte = 0; byte < 4; byte++) if ((r[GE] >> byte) & 1) mask |= 0xff << (8 * byte);
    r[rd] = (r[rn] & mask) | (r[rm] & ~mask);
  },
  qadd({ r }, { rd, rn, rm, variant }) {
    const term = variant & 1 ? saturate(r, 2 * r[rn], 32, true) : r[rn];
    r[rd] = saturate(r, variant & 2 ? r[rm] - term : r[rm] + term, 32, true);
  },
  usad8({ r }, { rd, rn, rm, ra }) {
    let sum = ra === NONE ? 0 : r[ra];
    for (let at = 0; at < 32; at += 8) sum += Math.abs(((r[rn] >> at) & 0xff) - ((r[rm] >> at) & 0xff));
    r[rd] = sum;
  },
  smulxy: ({ r }, i) => accumulate(r, i, halfProduct(r, i)),
  smulwy: ({ r }, i) => accumulate(r, i, Math.floor((r[i.rn] * half(r[i.rm], i.variant)) / 0x1_0000)),
  smuad: ({ r }, i) => accumulate(r, i, dualProduct(r, i)),
  smmul({ r }, { rd, rn, rm, ra, variant }) {
    const sign = variant & 2 ? -1 : 1;
    const low = sign * (Math.imul(r[rn], r[rm]) >>> 0) + (variant & 1 ? 2 ** 31 : 0);
    r[rd] = (ra === NONE ? 0 : r[ra]) + sign * multiplyHigh(r[rn], r[rm], true) + Math.floor(low / 2 ** 32);
  },
  smlalxy: ({ r }, i) => setPair(r, i.rd, i.ra, r[i.rd], r[i.ra], halfProduct(r, i)),
  smlald: ({ r }, i) => setPair(r, i.rd, i.ra, r[i.rd], r[i.ra], dualProduct(r, i)),
};
