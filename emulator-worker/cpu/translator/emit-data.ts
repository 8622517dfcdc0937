// Data processing, multiplies and bit fields.
import { ASR, type Instruction, LSL, LSR, NONE, type Op, PC, ROR, RRX } from '../decode/instruction';
import { C, LEFT_SLOT, N, Q, RIGHT_SLOT, V } from '../slots';
import { Source } from './flags';
import { ADDRESS, RESULT, SCRATCH, WIDE, burn } from './path';
import type { Emit, StepContext } from './step-context';
import * as w from './wasm-code';
import { type Code, getLocal, i32, setLocal } from './wasm-code';

const result = getLocal(RESULT);

function bit(value: Code, index: Code): Code {
  return w.and(w.shrU(value, index), i32(1));
}

export function shiftedByConstant(c: StepContext, { rm, shift, amount }: Instruction): Code {
  const value = c.get(rm);
  if (amount === 0) return value;
  if (shift === LSL) return w.shl(value, i32(amount));
  if (shift === LSR) return amount < 32 ? w.shrU(value, i32(amount)) : i32(0);
  if (shift === ASR) return w.shrS(value, i32(Math.min(amount, 31)));
  if (shift === RRX) return w.or(w.shl(c.flag(C), i32(31)), w.shrU(value, i32(1)));
  return w.rotr(value, i32(amount));
}

function operand(c: StepContext, i: Instruction): Code {
  return i.rm === NONE ? i32(i.imm) : shiftedByConstant(c, i);
}

function operandCarry(c: StepContext, { rm, carry, shift, amount }: Instruction): Code | null {
  if (rm === NONE) return carry === NONE ? null : i32(carry);
  return amount === 0 ? null : bit(c.get(rm), i32(shift === LSL ? 32 - amount : amount - 1));
}

function write(c: StepContext, { rd }: Instruction, value: Code): Code {
  return rd === NONE ? [] : c.set(rd, value);
}

/** `carry` and `overflow` may read RESULT and the registers as they were. */
function deliver(
  c: StepContext,
  i: Instruction,
  value: Code,
  carry: Code | null = null,
  overflow: Code | null = null,
): Code {
  if (!c.setsFlags) return write(c, i, value);
  c.flagsFrom = [Source.Result, Source.Slot, Source.Slot].slice(
    0,
    overflow !== null ? 3 : carry !== null ? 2 : 1,
  );
  return [
    setLocal(RESULT, value),
    carry === null ? [] : c.set(C, carry),
    overflow === null ? [] : c.set(V, overflow),
    c.set(N, result),
    write(c, i, result),
  ];
}

function logic(combine: (c: StepContext, i: Instruction, second: Code) => Code): Emit {
  return (c, i) => deliver(c, i, combine(c, i, operand(c, i)), c.setsFlags ? operandCarry(c, i) : null);
}

function arithmetic(c: StepContext, i: Instruction, source: Source, first: Code, second: Code): Code {
  const combine = source === Source.Sum ? w.add : w.sub;
  if (!c.setsFlags) return write(c, i, combine(first, second));
  c.flagsFrom = [source, source, source];
  // RRX reads the old carry, so the second operand must be taken before either is replaced.
  return [
    setLocal(RESULT, second),
    c.set(LEFT_SLOT, first),
    c.set(RIGHT_SLOT, result),
    write(c, i, combine(c.written(LEFT_SLOT), result)),
  ];
}

function addWithCarry(c: StepContext, i: Instruction, second: Code): Code {
  const [left, right] = [c.get(i.rn), getLocal(SCRATCH)];
  const carry = w.shrU(w.or(w.and(left, right), w.and(w.or(left, right), w.not(result))), i32(31));
  const overflow = w.and(w.xor(left, result), w.xor(right, result));
  return [setLocal(SCRATCH, second), deliver(c, i, w.add(w.add(left, right), c.flag(C)), carry, overflow)];
}

const shiftByRegister: Emit = (c, i) => {
  const [value, amount] = [c.get(i.rn), getLocal(SCRATCH)];
  const below = (limit: number, inside: Code, outside: Code): Code =>
    w.select(w.ltU(amount, i32(limit)), inside, outside);
  const lastOut = bit(value, w.sub(amount, i32(1)));
  const [shifted, carry] = {
    [LSL]: [below(32, w.shl(value, amount), i32(0)), below(33, bit(value, w.sub(i32(32), amount)), i32(0))],
    [LSR]: [below(32, w.shrU(value, amount), i32(0)), below(33, lastOut, i32(0))],
    [ASR]: [w.shrS(value, below(32, amount, i32(31))), below(33, lastOut, bit(value, i32(31)))],
    [ROR]: [w.rotr(value, amount), lastOut],
  }[i.shift] as [Code, Code];
  return [
    setLocal(SCRATCH, w.and(c.get(i.rm), i32(0xff))),
    deliver(c, i, shifted, c.setsFlags ? w.select(amount, carry, c.flag(C)) : null),
  ];
};

/** Takes `width` bits from `lowest` up, and extends them. */
export function field(value: Code, lowest: number, width: number, signed: boolean): Code {
  if (signed) return w.shrS(w.shl(value, i32(32 - lowest - width)), i32(32 - width));
  return w.and(w.shrU(value, i32(lowest)), i32(-1 >>> (32 - width)));
}

export function setPair(c: StepContext, { rd, ra }: Instruction, value: Code): Code {
  return [
    setLocal(WIDE, value),
    c.set(rd, w.narrow(getLocal(WIDE))),
    c.set(ra, w.narrow(w.shrU64(getLocal(WIDE), w.i64(32)))),
  ];
}

export function pair(c: StepContext, { rd, ra }: Instruction): Code {
  return w.or64(w.widenU(c.get(rd)), w.shl64(w.widenU(c.get(ra)), w.i64(32)));
}

export function longProduct(c: StepContext, { rn, rm }: Instruction, signed: boolean): Code {
  const widen = signed ? w.widenS : w.widenU;
  return w.mul64(widen(c.get(rn)), widen(c.get(rm)));
}

const divide: Emit = (c, { rd, rn, rm, signed }) => {
  const [dividend, divisor] = [c.get(rn), c.get(rm)];
  const negated = (value: Code): Code => w.sub(i32(0), value);
  const magnitude = (value: Code): Code =>
    signed ? w.select(w.ltS(value, i32(0)), negated(value), value) : value;
  const bits = getLocal(SCRATCH);
  // The same sum as `divideCycles`.
  const cycles = w.shrU(w.add(w.mul(w.select(w.gtS(bits, i32(0)), bits, i32(0)), i32(5)), i32(15)), i32(4));
  const quotient = signed
    ? w.either(w.eq(divisor, i32(-1)), negated(dividend), w.divS(dividend, divisor), w.I32)
    : w.divU(dividend, divisor);
  return [
    c.bailOutIf(w.isZero(divisor)),
    setLocal(SCRATCH, w.add(w.sub(w.clz(magnitude(divisor)), w.clz(magnitude(dividend))), i32(1))),
    burn(w.shl64(w.widenU(cycles), w.i64(32))),
    c.set(rd, quotient),
  ];
};

function swapGroups(value: Code, mask: number, distance: number): Code {
  return w.or(
    w.shl(w.and(w.teeLocal(SCRATCH, value), i32(mask)), i32(distance)),
    w.and(w.shrU(getLocal(SCRATCH), i32(distance)), i32(mask)),
  );
}

function reverseBytes(value: Code): Code {
  return w.rotr(swapGroups(value, 0x00ff_00ff, 8), i32(16));
}

export function setQIf(condition: Code): Code {
  return w.when(condition, w.store(4, 4 * Q, i32(0), i32(1)));
}

/** Leaves the value as it was in SCRATCH. */
export function clamped(value: Code, bits: number, signed: boolean): Code {
  const span = 2 ** (signed ? bits - 1 : bits);
  const [low, high] = [i32(signed ? -span : 0), i32(span - 1)];
  const kept = getLocal(SCRATCH);
  return [setLocal(SCRATCH, value), w.select(w.ltS(kept, low), low, w.select(w.gtS(kept, high), high, kept))];
}

/** Clamps, and sets Q if that changed the value. */
export function saturated(value: Code, bits: number, signed: boolean): Code {
  return [
    setQIf(w.ne(w.teeLocal(ADDRESS, clamped(value, bits, signed)), getLocal(SCRATCH))),
    getLocal(ADDRESS),
  ];
}

export const DATA_EMITTERS: Partial<Record<Op, Emit>> = {
  and: logic((c, i, second) => w.and(c.get(i.rn), second)),
  eor: logic((c, i, second) => w.xor(c.get(i.rn), second)),
  orr: logic((c, i, second) => w.or(c.get(i.rn), second)),
  orn: logic((c, i, second) => w.or(c.get(i.rn), w.not(second))),
  bic: logic((c, i, second) => w.and(c.get(i.rn), w.not(second))),
  mov: logic((_c, _i, second) => second),
  mvn: logic((_c, _i, second) => w.not(second)),
  add: (c, i) =>
    isStep(c, i) ? c.advance(i.rd, i.imm) : arithmetic(c, i, Source.Sum, c.get(i.rn), operand(c, i)),
  adc: (c, i) => addWithCarry(c, i, operand(c, i)),
  sbc: (c, i) => addWithCarry(c, i, w.not(operand(c, i))),
  sub: (c, i) =>
    isStep(c, i) ? c.advance(i.rd, -i.imm) : arithmetic(c, i, Source.Difference, c.get(i.rn), operand(c, i)),
  rsb: (c, i) => arithmetic(c, i, Source.Difference, operand(c, i), c.get(i.rn)),
  shift: shiftByRegister,
  movt: (c, { rd, imm }) => c.set(rd, w.or(w.and(c.get(rd), i32(0xffff)), i32(imm << 16))),
  mul(c, i) {
    const product = w.mul(c.get(i.rn), c.get(i.rm));
    return deliver(c, i, i.accumulate ? w.add(product, c.get(i.ra)) : product);
  },
  mls: (c, { rd, rn, rm, ra }) => c.set(rd, w.sub(c.get(ra), w.mul(c.get(rn), c.get(rm)))),
  mull(c, i) {
    const product = longProduct(c, i, i.signed);
    return setPair(c, i, i.accumulate ? w.add64(product, pair(c, i)) : product);
  },
  umaal: (c, i) =>
    setPair(c, i, w.add64(longProduct(c, i, false), w.add64(w.widenU(c.get(i.rd)), w.widenU(c.get(i.ra))))),
  div: divide,
  extend(c, { rd, rn, rm, amount, width, signed }) {
    const value = field(amount === 0 ? c.get(rm) : w.rotr(c.get(rm), i32(amount)), 0, width, signed);
    return c.set(rd, rn === NONE ? value : w.add(c.get(rn), value));
  },
  bfi(c, { rd, rn, amount, width }) {
    const mask = (-1 >>> (32 - width)) << amount;
    const kept = w.and(c.get(rd), i32(~mask));
    return c.set(rd, rn === NONE ? kept : w.or(kept, w.and(w.shl(c.get(rn), i32(amount)), i32(mask))));
  },
  bfx: (c, { rd, rn, amount, width, signed }) => c.set(rd, field(c.get(rn), amount, width, signed)),
  clz: (c, { rd, rm }) => c.set(rd, w.clz(c.get(rm))),
  rbit: (c, { rd, rm }) =>
    c.set(
      rd,
      reverseBytes(
        swapGroups(swapGroups(swapGroups(c.get(rm), 0x5555_5555, 1), 0x3333_3333, 2), 0x0f0f_0f0f, 4),
      ),
    ),
  rev: (c, { rd, rm }) => c.set(rd, reverseBytes(c.get(rm))),
  rev16: (c, { rd, rm }) => c.set(rd, swapGroups(c.get(rm), 0x00ff_00ff, 8)),
  revsh: (c, { rd, rm }) => c.set(rd, w.shrS(reverseBytes(c.get(rm)), i32(16))),
  sat: (c, i) => c.set(i.rd, saturated(shiftedByConstant(c, i), i.width, i.signed)),
  it: () => [],
  nop: () => [],
};

/** True for adding a constant to a register in place, as for the stack pointer. */
function isStep(c: StepContext, { rd, rn, rm }: Instruction): boolean {
  return !c.setsFlags && rm === NONE && rd === rn && rd !== PC;
}
