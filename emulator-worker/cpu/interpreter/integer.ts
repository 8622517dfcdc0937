import { divideCycles } from '../decode/decode';
import { type IntegerOp, NONE } from '../decode/instruction';
import { Fault } from '../fault';
import { C, N, Z } from '../slots';
import { CCR_DIV_0_TRP } from '../system/control-registers';
import { extend, multiplyHigh, rotateRight, saturate, setPair } from './arithmetic';
import { shifted, shifterCarry } from './data-processing';
import type { Operation } from './machine';

function swapGroups(value: number, mask: number, distance: number): number {
  return ((value & mask) << distance) | ((value >>> distance) & mask);
}

function reverseBytes(value: number): number {
  return rotateRight(swapGroups(value, 0x00ff_00ff, 8), 16);
}

export const INTEGER: Record<IntegerOp, Operation> = {
  shift({ r, setsFlags }, { rd, rn, rm, shift }) {
    const [value, amount] = [r[rn], r[rm] & 0xff];
    r[rd] = shifted(r, value, shift, amount);
    if (!setsFlags) return;
    r[N] = r[Z] = r[rd];
    r[C] = shifterCarry(r, value, shift, amount);
  },
  movt({ r }, { rd, imm }) {
    r[rd] = (r[rd] & 0xffff) | (imm << 16);
  },
  mul({ r, setsFlags }, { rd, rn, rm, ra, accumulate }) {
    r[rd] = Math.imul(r[rn], r[rm]) + (accumulate ? r[ra] : 0);
    if (setsFlags) r[N] = r[Z] = r[rd];
  },
  mls({ r }, { rd, rn, rm, ra }) {
    r[rd] = r[ra] - Math.imul(r[rn], r[rm]);
  },
  mull({ r }, { rd, ra, rn, rm, signed, accumulate }) {
    const high = multiplyHigh(r[rn], r[rm], signed) + (accumulate ? r[ra] : 0);
    setPair(r, rd, ra, Math.imul(r[rn], r[rm]), high, accumulate ? r[rd] >>> 0 : 0);
  },
  umaal({ r }, { rd, ra, rn, rm }) {
    setPair(
      r,
      rd,
      ra,
      Math.imul(r[rn], r[rm]),
      multiplyHigh(r[rn], r[rm], false),
      (r[rd] >>> 0) + (r[ra] >>> 0),
    );
  },
  div({ r, cpu, control }, { rd, rn, rm, signed }) {
    const [dividend, divisor] = signed ? [r[rn], r[rm]] : [r[rn] >>> 0, r[rm] >>> 0];
    if (divisor !== 0) cpu.cycles += divideCycles(Math.abs(dividend), Math.abs(divisor));
    else if (control.CCR & CCR_DIV_0_TRP) throw new Fault('DIVBYZERO');
    r[rd] = divisor === 0 ? 0 : dividend / divisor;
  },
  extend({ r }, { rd, rn, rm, amount, width, signed }) {
    r[rd] = extend(rotateRight(r[rm], amount), width, signed) + (rn === NONE ? 0 : r[rn]);
  },
  bfi({ r }, { rd, rn, amount, width }) {
    const mask = (-1 >>> (32 - width)) << amount;
    r[rd] = (r[rd] & ~mask) | (rn === NONE ? 0 : (r[rn] << amount) & mask);
  },
  bfx({ r }, { rd, rn, amount, width, signed }) {
    r[rd] = extend(r[rn] >>> amount, width, signed);
  },
  clz({ r }, { rd, rm }) {
    r[rd] = Math.clz32(r[rm]);
  },
  rbit({ r }, { rd, rm }) {
    r[rd] = reverseBytes(
      swapGroups(swapGroups(swapGroups(r[rm], 0x5555_5555, 1), 0x3333_3333, 2), 0x0f0f_0f0f, 4),
    );
  },
  rev({ r }, { rd, rm }) {
    r[rd] = reverseBytes(r[rm]);
  },
  rev16({ r }, { rd, rm }) {
    r[rd] = swapGroups(r[rm], 0x00ff_00ff, 8);
  },
  revsh({ r }, { rd, rm }) {
    r[rd] = reverseBytes(r[rm]) >> 16;
  },
  sat({ r }, { rd, rm, shift, amount, width, signed }) {
    r[rd] = saturate(r, shifted(r, r[rm], shift, amount), width, signed);
  },
};
