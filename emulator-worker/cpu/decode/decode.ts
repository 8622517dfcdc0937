import { type Encoding, fieldsOf } from './encoding';
import { countBits, Instruction, isWide, NONE, writesPc } from './instruction';
import { NARROW_ENCODINGS } from './narrow';
import { WIDE_ENCODINGS } from './wide';

/** Cycles to refill the pipeline: the least where the target is in the instruction, more where it is computed. */
const DIRECT_REFILL = 1;
const INDIRECT_REFILL = 2;

/** After the Cortex-M4 technical reference manual, with no wait states. A divide adds `divideCycles`. */
function cyclesOf(instruction: Instruction): number {
  const refill = writesPc(instruction) ? INDIRECT_REFILL : 0;
  switch (instruction.op) {
    case 'b':
    case 'bl':
    case 'cbz':
    case 'cbnz':
      return 1 + DIRECT_REFILL;
    case 'bx':
    case 'blx':
      return 1 + INDIRECT_REFILL;
    case 'tb':
      return 2 + INDIRECT_REFILL;
    case 'ldr':
    case 'ldrex':
    case 'strex':
    case 'div':
      return 2 + refill;
    case 'str':
      return instruction.rm === NONE ? 1 : 2;
    case 'ldrd':
    case 'strd':
      return 3;
    case 'ldm':
    case 'stm':
      return 1 + countBits(instruction.imm) + refill;
    default:
      return instruction.cycles + refill;
  }
}

export const MAX_DIVIDE_CYCLES = 10;

/** The divider ends early: its extra cycles grow with the bits of the quotient. Takes magnitudes. */
export function divideCycles(dividend: number, divisor: number): number {
  const quotientBits = Math.max(0, Math.clz32(divisor) - Math.clz32(dividend) + 1);
  return (quotientBits * 5 + 15) >> 4;
}

/** The encodings that can match, by the top byte of the opcode. Each list is made when it is first needed. */
function indexed(encodings: readonly Encoding[], shift: number): (opcode: number) => readonly Encoding[] {
  const lists: (readonly Encoding[] | undefined)[] = [];
  return (opcode) =>
    (lists[opcode >>> shift] ??= encodings.filter(
      ({ mask, bits }) => ((opcode & mask) ^ bits) >>> shift === 0,
    ));
}

const narrowCandidates = indexed(NARROW_ENCODINGS, 8);
const wideCandidates = indexed(WIDE_ENCODINGS, 24);

/** `opcode` is one half-word, or two with the first on top. */
export function decode(address: number, opcode: number): Instruction {
  const instruction = new Instruction(address, opcode | 0);
  const wide = opcode >>> 16 !== 0;
  instruction.size = wide ? 4 : 2;
  for (const candidate of (wide ? wideCandidates : narrowCandidates)(opcode)) {
    if ((opcode & candidate.mask) !== candidate.bits) continue;
    Object.assign(instruction, candidate.build(fieldsOf(candidate, opcode), address));
    break;
  }
  if ((instruction.op === 'ldm' || instruction.op === 'stm') && instruction.imm === 0) instruction.op = 'udf';
  instruction.imm |= 0;
  instruction.cycles = cyclesOf(instruction);
  return instruction;
}

export interface InstructionSource {
  /** Null where there is no memory. */
  read(address: number, size: number): number | null;
  decode(address: number, opcode: number): Instruction;
}

export function decodeAt(source: InstructionSource, address: number): Instruction | null {
  const first = source.read(address, 2);
  if (first === null || !isWide(first)) return first === null ? null : source.decode(address, first);
  const second = source.read(address + 2, 2);
  return second === null ? null : source.decode(address, (first << 16) | second);
}
