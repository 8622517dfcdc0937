// Packed and saturating arithmetic, a lane at a time.
import { LSL, NONE, type Op } from '../decode/instruction';
import { PARALLEL_FORMS, PLAIN, SATURATING } from '../decode/parallel-forms';
import { GE } from '../slots';
import { clamped, field, saturated, setQIf, shiftedByConstant } from './emit-data';
import { RESULT, SCRATCH } from './path';
import type { Emit } from './step-context';
import * as w from './wasm-code';
import { type Code, getLocal, i32, setLocal } from './wasm-code';

/** Joins the low bits of each lane's value. `lane` is given the lane's lowest bit. */
function packed(bits: number, lane: (at: number) => Code): Code {
  const placed = (at: number): Code => w.shl(w.and(lane(at), i32((1 << bits) - 1)), i32(at));
  return Array.from({ length: 32 / bits }, (_, index) => placed(index * bits)).reduce(w.or);
}

const parallel: Emit = (c, { rd, rn, rm, signed, variant, imm: mode }) => {
  const form = PARALLEL_FORMS[variant];
  if (!form) return [];
  const { bits, subtracting, crossed } = form;
  const subtracts = (at: number): boolean => ((subtracting >> (at / bits)) & 1) === 1;
  const exact = (at: number): Code =>
    (subtracts(at) ? w.sub : w.add)(
      field(c.get(rn), at, bits, signed),
      field(c.get(rm), crossed ? 16 - at : at, bits, signed),
    );
  if (mode === SATURATING)
    return c.set(
      rd,
      packed(bits, (at) => clamped(exact(at), bits, signed)),
    );
  if (mode !== PLAIN)
    return c.set(
      rd,
      packed(bits, (at) => w.shrS(exact(at), i32(1))),
    );
  const geBits = (at: number): Code =>
    w.mul(
      w.geS(exact(at), i32(signed || subtracts(at) ? 0 : 1 << bits)),
      i32((bits === 8 ? 1 : 3) << (at / 8)),
    );
  const ge = Array.from({ length: 32 / bits }, (_, lane) => geBits(lane * bits)).reduce(w.or);
  return [w.store(4, 4 * GE, i32(0), ge), c.set(rd, packed(bits, exact))];
};

/** `first` and `second` are read more than once. */
function saturatingSum(first: Code, second: Code, subtracts: boolean): Code {
  const sum = getLocal(SCRATCH);
  const overflow = w.ltS(w.and(w.xor(first, sum), w.xor(second, subtracts ? first : sum)), i32(0));
  return [
    setLocal(SCRATCH, (subtracts ? w.sub : w.add)(first, second)),
    setQIf(overflow),
    w.select(overflow, w.xor(w.shrS(first, i32(31)), i32(0x7fff_ffff)), sum),
  ];
}

export const SIMD_EMITTERS: Partial<Record<Op, Emit>> = {
  parallel,
  sat16: (c, { rd, rm, width, signed }) =>
    c.set(
      rd,
      packed(16, (at) => saturated(field(c.get(rm), at, 16, true), width, signed)),
    ),
  extend16(c, { rd, rn, rm, amount, signed }) {
    const byte = (at: number): Code => field(c.get(rm), (at + amount) % 32, 8, signed);
    return c.set(
      rd,
      packed(16, (at) => (rn === NONE ? byte(at) : w.add(w.shrU(c.get(rn), i32(at)), byte(at)))),
    );
  },
  pkh(c, i) {
    const kept = i.shift === LSL ? 0xffff : ~0xffff;
    return c.set(i.rd, w.or(w.and(c.get(i.rn), i32(kept)), w.and(shiftedByConstant(c, i), i32(~kept))));
  },
  sel(c, { rd, rn, rm }) {
    // The first product spreads the four bits over four bytes.
    const mask = w.mul(w.and(w.mul(w.load(4, 4 * GE, i32(0)), i32(0x20_4081)), i32(0x0101_0101)), i32(0xff));
    return c.set(rd, w.xor(c.get(rm), w.and(w.xor(c.get(rn), c.get(rm)), mask)));
  },
  qadd: (c, { rd, rn, rm, variant }) => [
    setLocal(RESULT, variant & 1 ? saturatingSum(c.get(rn), c.get(rn), false) : c.get(rn)),
    c.set(rd, saturatingSum(c.get(rm), getLocal(RESULT), (variant & 2) !== 0)),
  ],
  usad8(c, { rd, rn, rm, ra }) {
    const difference = getLocal(SCRATCH);
    const distance = (at: number): Code => [
      setLocal(SCRATCH, w.sub(field(c.get(rn), at, 8, false), field(c.get(rm), at, 8, false))),
      w.select(w.ltS(difference, i32(0)), w.sub(i32(0), difference), difference),
    ];
    return c.set(rd, [0, 8, 16, 24].map(distance).reduce(w.add, ra === NONE ? i32(0) : c.get(ra)));
  },
};
