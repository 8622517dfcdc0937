// The interrupt masks, which an RTOS sets and clears around every critical section.
import { type Instruction, NONE, type Op, PC } from '../decode/instruction';
import { BASEPRI_SLOT, MASKS_FREE_SLOT, PRIMASK_SLOT } from '../slots';
import { PRIORITY_MASK } from '../system/nvic';
import { PERFORM } from './contract';
import type { Emit, StepContext } from './step-context';
import * as w from './wasm-code';
import { type Code, i32 } from './wasm-code';

/** By the special register's number. */
const MASKS: Record<number, { slot: number; bits: number } | undefined> = {
  16: { slot: PRIMASK_SLOT, bits: 1 },
  17: { slot: BASEPRI_SLOT, bits: PRIORITY_MASK },
};
const CPS_PRIMASK_ONLY = 2;

const slotValue = (slot: number): Code => w.load(4, 4 * slot, i32(0));

function callHost(c: StepContext): Code {
  c.calledHost = true;
  return [w.call(PERFORM, c.exitBefore('interpret')), w.DROP];
}

/** For an instruction that cannot fault or jump, leaves N, Z, C and V alone, and writes only Rd. */
export const performInHost: Emit = (c, { rd }) => [
  callHost(c),
  rd === NONE || rd === PC ? [] : c.set(rd, slotValue(rd)),
];

function setMask(c: StepContext, slot: number, value: Code): Code {
  return w.either(slotValue(MASKS_FREE_SLOT), w.store(4, 4 * slot, i32(0), value), callHost(c));
}

function readMask(c: StepContext, { rd }: Instruction, slot: number): Code {
  return c.set(
    rd,
    w.either(slotValue(MASKS_FREE_SLOT), slotValue(slot), [callHost(c), slotValue(rd)], w.I32),
  );
}

export const SYSTEM_EMITTERS: Partial<Record<Op, Emit>> = {
  cps: (c, i) =>
    i.variant === CPS_PRIMASK_ONLY ? setMask(c, PRIMASK_SLOT, i32(i.imm)) : performInHost(c, i),
  msr(c, i) {
    const mask = MASKS[i.imm];
    return mask ? setMask(c, mask.slot, w.and(c.get(i.rn), i32(mask.bits))) : performInHost(c, i);
  },
  mrs(c, i) {
    const mask = MASKS[i.imm];
    return mask ? readMask(c, i, mask.slot) : performInHost(c, i);
  },
};
