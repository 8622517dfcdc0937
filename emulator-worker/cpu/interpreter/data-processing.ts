import {
  type ArithmeticOp,
  ASR,
  type Instruction,
  type LogicOp,
  LSL,
  LSR,
  NONE,
  PC,
  ROR,
} from '../decode/instruction';
import { C, N, V, Z } from '../slots';
import type { Machine, Operation } from './machine';

/** Any amount from 0 to 255. */
export function shifted(r: Int32Array, value: number, shift: number, amount: number): number {
  if (amount === 0) return value;
  if (shift === LSL) return amount < 32 ? value << amount : 0;
  if (shift === LSR) return amount < 32 ? value >>> amount : 0;
  if (shift === ASR) return value >> Math.min(amount, 31);
  if (shift === ROR) return (value >>> amount) | (value << -amount);
  return (r[C] << 31) | (value >>> 1);
}

export function shifterCarry(r: Int32Array, value: number, shift: number, amount: number): number {
  if (amount === 0) return r[C];
  if (shift === LSL) return amount <= 32 ? (value >>> (32 - amount)) & 1 : 0;
  if (shift === LSR) return amount <= 32 ? (value >>> (amount - 1)) & 1 : 0;
  if (shift === ASR) return (value >> (Math.min(amount, 32) - 1)) & 1;
  return (value >>> (amount - 1)) & 1;
}

function operand(r: Int32Array, { rm, imm, shift, amount }: Instruction): number {
  return rm === NONE ? imm : shifted(r, r[rm], shift, amount);
}

function deliver(machine: Machine, { rd, size }: Instruction, result: number): void {
  if (rd === PC && size === 2) machine.next = (result & ~1) >>> 0;
  else if (rd !== NONE) machine.r[rd] = result;
}

function logic(machine: Machine, instruction: Instruction, result: number): void {
  if (machine.setsFlags) {
    const { r } = machine;
    const { rm, carry, shift, amount } = instruction;
    r[N] = r[Z] = result;
    if (rm !== NONE) r[C] = shifterCarry(r, r[rm], shift, amount);
    else if (carry !== NONE) r[C] = carry;
  }
  deliver(machine, instruction, result);
}

function addWithCarry(machine: Machine, instruction: Instruction, a: number, b: number, carry: number): void {
  const result = (a + b + carry) | 0;
  if (machine.setsFlags) {
    const { r } = machine;
    r[N] = r[Z] = result;
    r[C] = ((a & b) | ((a | b) & ~result)) >>> 31;
    r[V] = (a ^ result) & (b ^ result);
  }
  deliver(machine, instruction, result);
}

export const DATA_PROCESSING: Record<LogicOp | ArithmeticOp, Operation> = {
  and: (m, i) => logic(m, i, m.r[i.rn] & operand(m.r, i)),
  eor: (m, i) => logic(m, i, m.r[i.rn] ^ operand(m.r, i)),
  orr: (m, i) => logic(m, i, m.r[i.rn] | operand(m.r, i)),
  orn: (m, i) => logic(m, i, m.r[i.rn] | ~operand(m.r, i)),
  bic: (m, i) => logic(m, i, m.r[i.rn] & ~operand(m.r, i)),
  mov: (m, i) => logic(m, i, operand(m.r, i)),
  mvn: (m, i) => logic(m, i, ~operand(m.r, i)),
  add: (m, i) => addWithCarry(m, i, m.r[i.rn], operand(m.r, i), 0),
  adc: (m, i) => addWithCarry(m, i, m.r[i.rn], operand(m.r, i), m.r[C]),
  sub: (m, i) => addWithCarry(m, i, m.r[i.rn], ~operand(m.r, i), 1),
  sbc: (m, i) => addWithCarry(m, i, m.r[i.rn], ~operand(m.r, i), m.r[C]),
  rsb: (m, i) => addWithCarry(m, i, ~m.r[i.rn], operand(m.r, i), 1),
};
