// Reads one pass of a loop, to learn which bits of which registers decide whether it goes on.
import { ALWAYS, type Instruction, KEEPS_FLAGS, LSL, NONE, SP } from '../cpu/decode/instruction';
import { bitBandBit, bitBandTarget, isBitBand } from '../cpu/memory-map';

export const WDOG_REFRESH = 0x4005_200c;
const FRAME_POINTER = 7;
const [MINUS, PLUS] = [4, 5];

/** An instruction, and what its operand registers held. */
export interface Step {
  readonly instruction: Instruction;
  readonly rn: number;
  readonly rm: number;
}

export interface Poll {
  readonly pc: number;
  readonly address: number;
  readonly size: number;
  readonly mask: number;
}

/** The bits of a value that come from the polled register, and how far left they have moved. */
interface Trail {
  readonly mask: number;
  readonly moved: number;
}

export function addressOf({ instruction: { rm, imm, amount, preIndexed }, ...values }: Step): number {
  return (values.rn + (!preIndexed ? 0 : rm === NONE ? imm : values.rm << amount)) >>> 0;
}

function touchesRegister(step: Step, op: 'ldr' | 'str'): boolean {
  const address = step.instruction.op === op ? addressOf(step) : 0;
  return address >>> 28 === 0x4 || address >>> 28 === 0xe;
}

function lowBits(count: number): number {
  return -1 >>> (32 - count);
}

function shifted(trail: Trail | undefined, left: number, keep = ~0): Trail | undefined {
  return (
    trail && {
      mask: (left < 0 ? trail.mask >>> -left : trail.mask << left) & keep,
      moved: trail.moved + left,
    }
  );
}

function resultOf({ instruction, ...values }: Step, trails: (Trail | undefined)[]): Trail | undefined {
  const { op, rn, rm, imm, shift, amount, width } = instruction;
  const left = shift === LSL ? amount : -amount;
  const [first, second] = [trails[rn], shifted(trails[rm], left)];
  const operand = rm === NONE ? imm : left < 0 ? values.rm >>> -left : values.rm << left;
  switch (op) {
    case 'and':
      return shifted(first, 0, operand) ?? shifted(second, 0, values.rn);
    case 'bic':
      return shifted(first, 0, ~operand) ?? shifted(second, 0, values.rn);
    case 'shift':
      return shifted(first, (shift === LSL ? 1 : -1) * (values.rm & 31));
    case 'bfx':
      return shifted(first, -amount, lowBits(width));
    case 'extend':
      return shifted(trails[rm], -amount, lowBits(width));
    default:
      return first ?? second;
  }
}

function testedBits(loop: readonly Step[], load: Step): number {
  const pass = [...loop.slice(loop.indexOf(load)), ...loop.slice(0, loop.indexOf(load))];
  const trails: (Trail | undefined)[] = [];
  const spilled = new Map<number, Trail | undefined>();
  let flags: Trail | undefined;
  let tested = 0;
  const test = (trail: Trail | undefined): number =>
    (tested |= shifted(trail, -(trail?.moved ?? 0))?.mask ?? 0);
  trails[pass[0].instruction.rd] = { mask: lowBits(8 * pass[0].instruction.width), moved: 0 };
  for (const step of pass.slice(1)) {
    const { op, rd, rn, imm } = step.instruction;
    const condition = op === 'it' ? imm >> 4 : step.instruction.condition;
    if (condition === MINUS || condition === PLUS)
      test(flags && shifted(flags, 0, 1 << (31 - Math.clz32(flags.mask))));
    else if (condition !== ALWAYS) test(flags);
    else if (op === 'cbz' || op === 'cbnz') test(trails[rn]);
    else if (op === 'str') spilled.set(addressOf(step), trails[rd]);
    else if (op === 'ldr') trails[rd] = spilled.get(addressOf(step));
    else {
      const result = resultOf(step, trails);
      if (rd !== NONE) trails[rd] = result;
      if (step.instruction.flags !== KEEPS_FLAGS) flags = result;
    }
  }
  return tested;
}

/** A main loop, or a wait with a time-out, also branches on a variable that an interrupt may set. */
function awaitsVariable(pass: readonly Step[]): boolean {
  const stored = pass.filter(({ instruction }) => instruction.op === 'str').map(addressOf);
  return pass.some((step) => {
    const { op, rn } = step.instruction;
    if (op !== 'ldr' || [NONE, SP, FRAME_POINTER].includes(rn) || touchesRegister(step, 'ldr')) return false;
    return !stored.includes(addressOf(step)) && testedBits(pass, step) !== 0;
  });
}

/** A read through the bit-band alias is one of the register behind it. */
function pollOf(pass: readonly Step[], load: Step): Poll {
  const { address: pc, width: size } = load.instruction;
  const [address, mask] = [addressOf(load), testedBits(pass, load)];
  if (!isBitBand(address)) return { pc, address, size, mask };
  return { pc, address: bitBandTarget(address, size), size, mask: mask && 1 << bitBandBit(address, size) };
}

/**
 * One for each register, in the order of the code. None unless the pass branches on every register that it reads, waits
 * for nothing else, and writes none but the watchdog's.
 */
export function findPolls(pass: readonly Step[]): Poll[] {
  if (pass.some((step) => touchesRegister(step, 'str') && addressOf(step) !== WDOG_REFRESH)) return [];
  const reads = pass.filter((step) => touchesRegister(step, 'ldr')).map((load) => pollOf(pass, load));
  const byAddress = new Map<number, Poll>();
  for (const read of reads.sort((a, b) => a.pc - b.pc)) {
    const first = byAddress.get(read.address) ?? read;
    byAddress.set(read.address, { ...first, mask: first.mask | read.mask });
  }
  const polls = [...byAddress.values()];
  return polls.some(({ mask }) => mask === 0) || awaitsVariable(pass) ? [] : polls;
}
