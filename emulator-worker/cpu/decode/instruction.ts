export const SP = 13;
export const LR = 14;
export const PC = 15;
/** In place of a register that an instruction does not have. */
export const NONE = -1;
/** The condition that always holds. */
export const ALWAYS = 14;

export type LogicOp = 'and' | 'eor' | 'orr' | 'orn' | 'bic' | 'mov' | 'mvn';
export type ArithmeticOp = 'add' | 'adc' | 'sub' | 'sbc' | 'rsb';
export type IntegerOp =
  | 'shift'
  | 'movt'
  | 'mul'
  | 'mls'
  | 'mull'
  | 'umaal'
  | 'div'
  | 'extend'
  | 'bfi'
  | 'bfx'
  | 'clz'
  | 'rbit'
  | 'rev'
  | 'rev16'
  | 'revsh'
  | 'sat';
export type DspOp =
  | 'sat16'
  | 'extend16'
  | 'pkh'
  | 'parallel'
  | 'sel'
  | 'qadd'
  | 'usad8'
  | 'smulxy'
  | 'smulwy'
  | 'smuad'
  | 'smmul'
  | 'smlalxy'
  | 'smlald';
export type MemoryOp = 'ldr' | 'str' | 'ldrd' | 'strd' | 'ldm' | 'stm' | 'ldrex' | 'strex' | 'clrex';
export type BranchOp = 'b' | 'bl' | 'bx' | 'blx' | 'cbz' | 'cbnz' | 'tb' | 'it' | 'nop';
export type SystemOp = 'mrs' | 'msr' | 'cps' | 'svc' | 'bkpt' | 'wfi' | 'wfe' | 'sev' | 'udf' | 'coprocessor';
export type Op = LogicOp | ArithmeticOp | IntegerOp | DspOp | MemoryOp | BranchOp | SystemOp;

export type Alias = 'adr' | 'addw' | 'subw' | 'movw' | 'hint' | 'dsb' | 'dmb' | 'isb' | 'pld' | 'pli';

export const LSL = 0;
export const LSR = 1;
export const ASR = 2;
export const ROR = 3;
export const RRX = 4;

export const KEEPS_FLAGS = 0;
export const SETS_FLAGS = 1;
/** Most 16-bit instructions set the flags only outside an IT block. */
export const SETS_FLAGS_OUTSIDE_IT = 2;

/** A decoded instruction. All have one shape, and whatever is relative to the PC is already resolved. */
export class Instruction {
  op: Op = 'udf';
  /** Bytes: 2 or 4. */
  size = 2;
  /** When it executes; for a branch, when it is taken. Failing its condition takes one cycle. */
  cycles = 1;
  condition = ALWAYS;
  flags = KEEPS_FLAGS;
  /** The destination, or what a store stores. NONE for CMP, CMN, TST and TEQ. */
  rd = NONE;
  rn = NONE;
  /** With NONE, the operand is `imm`. */
  rm = NONE;
  /** The accumulator; the high half of a long result; the second of a pair; STREX's status. */
  ra = NONE;
  /** Signed. A constant, an offset, a branch target or a register list. */
  imm = 0;
  /** The carry out of a rotated constant, or NONE. */
  carry = NONE;
  shift = LSL;
  /** A shift, a rotation, or a bit field's lowest bit. */
  amount = 0;
  /** Bytes of a memory access; bits of a field, an extension or a saturation. */
  width = 4;
  signed = false;
  /** The offset is added before the access, not after. */
  preIndexed = true;
  writeBack = false;
  unprivileged = false;
  /** Adds to `ra` (long multiplies: to the destination pair). */
  accumulate = false;
  /** The remaining choices of a DSP or system instruction, as they stand in its encoding. */
  variant = 0;
  /** For the disassembler: the name of an encoding that behaves as another, such as a hint, a barrier or ADR. */
  alias: Alias | null = null;

  constructor(
    readonly address: number,
    /** For a 32-bit instruction, the first half-word is the upper one. */
    readonly opcode: number,
  ) {}
}

export function isWide(firstHalfWord: number): boolean {
  return firstHalfWord >= 0xe800;
}

/** The IT state of the instruction after one that ran in `itState`. */
export function advanceIt(itState: number): number {
  return (itState & 7) === 0 ? 0 : (itState & 0xe0) | ((itState << 1) & 0x1f);
}

export function countBits(value: number): number {
  let count = 0;
  for (let left = value; left !== 0; left &= left - 1) count++;
  return count;
}

export function signExtend(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

/** True for a load or a data operation that is also a jump. */
export function writesPc({ op, rd, imm, size }: Instruction): boolean {
  if (op === 'ldm') return (imm & (1 << PC)) !== 0;
  return rd === PC && (op === 'ldr' || (size === 2 && (op === 'mov' || op === 'add')));
}

export function isCall(instruction: Instruction | null): boolean {
  return instruction?.op === 'bl' || instruction?.op === 'blx';
}

export function jumpsByRegister(instruction: Instruction): boolean {
  return instruction.op === 'bx' || writesPc(instruction);
}
