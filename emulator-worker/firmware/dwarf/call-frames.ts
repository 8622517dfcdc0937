// .debug_frame: where each function keeps its caller's registers.
import { FirmwareError } from '../firmware';
import { Cursor } from './cursor';
import { type FrameState, locate, wordOf } from './location';
import { type Range, RangeIndex } from './range-index';
import type { DebugSections } from './sections';

export interface CallFrame {
  /** CodeWarrior describes a function's body alone, so its rules are wrong in the prologue and the epilogue. */
  bodyOnly: boolean;
  /** The caller's R0 to R15, with the return address in R15. `frame.cfa` is not used. */
  unwind(frame: FrameState): (number | null)[] | null;
}

type Rule = (frame: FrameState, cfa: number) => number | null;

interface Row {
  base: number;
  offset: number;
  expression?: Uint8Array;
  rules: (Rule | undefined)[];
}

interface Description extends Range {
  common: number;
  code: Cursor;
}

const SUBJECT = 'Part of .debug_frame';
const COMMON_ID = 0xffff_ffff;
const [SP, PC, REGISTERS] = [13, 15, 16];
const MAX_REMEMBERED = 64;
const MAX_PROGRAM_BYTES = 1 << 16;

const CFA = {
  nop: 0,
  setLocation: 1,
  advance1: 2,
  advance2: 3,
  advance4: 4,
  offsetExtended: 5,
  restoreExtended: 6,
  undefined: 7,
  sameValue: 8,
  register: 9,
  remember: 10,
  recall: 11,
  define: 12,
  defineRegister: 13,
  defineOffset: 14,
  defineExpression: 15,
  expression: 16,
  offsetSigned: 17,
  defineSigned: 18,
  defineOffsetSigned: 19,
  valueOffset: 20,
  valueOffsetSigned: 21,
  valueExpression: 22,
  argumentsSize: 0x2e,
  advance: 0x40,
  offset: 0x80,
  restore: 0xc0,
};

function wordAt(frame: FrameState, address: number | null): number | null {
  const bytes = address === null ? null : frame.read(address >>> 0, 4);
  return bytes && new Cursor(bytes).u32();
}

class FrameProgram {
  row: Row = { base: SP, offset: 0, rules: [] };
  readonly returnRegister: number;
  private initial: Row['rules'] = [];
  private readonly codeFactor: number;
  private readonly dataFactor: number;

  constructor(common: Cursor) {
    if (common.u32() !== COMMON_ID) throw new FirmwareError('a frame has no common entry');
    const version = common.u8();
    const augmentation = common.text();
    if (augmentation !== '' && !augmentation.startsWith('armcc'))
      throw new FirmwareError('it has an unknown augmentation');
    if (version >= 4) common.skip(2);
    this.codeFactor = common.uleb();
    this.dataFactor = common.sleb();
    this.returnRegister = version === 1 ? common.u8() : common.uleb();
    this.run(common, 0, Infinity);
    this.initial = [...this.row.rules];
  }

  /** Leaves the row that holds at `address`. */
  run({ data, at, end }: Cursor, start: number, address: number): void {
    if (end - at > MAX_PROGRAM_BYTES) throw new FirmwareError('a frame is too long');
    const code = new Cursor(data, at, end);
    const remembered: Row[] = [];
    for (let location = start; !code.done && location <= address;) {
      const byte = code.u8();
      const op = byte & 0xc0 || byte;
      if (op === CFA.advance) location += this.codeFactor * (byte & 0x3f);
      else if (op >= CFA.advance1 && op <= CFA.advance4)
        location += this.codeFactor * code.unsigned(1 << (op - CFA.advance1));
      else if (op === CFA.setLocation) location = code.u32();
      else if (op === CFA.remember) {
        if (remembered.push({ ...this.row, rules: [...this.row.rules] }) > MAX_REMEMBERED)
          throw new FirmwareError('a frame is nested too deeply');
      } else if (op === CFA.recall) this.row = remembered.pop() ?? this.row;
      else if (op === CFA.argumentsSize) code.uleb();
      else if (op !== CFA.nop && !this.define(op, code)) {
        const register = byte & 0xc0 ? byte & 0x3f : code.uleb();
        const rule = this.readRule(op, register, code);
        if (register < REGISTERS) this.row.rules[register] = rule;
      }
    }
  }

  private define(op: number, code: Cursor): boolean {
    const { row } = this;
    if (op === CFA.defineExpression) row.expression = code.bytes(code.uleb());
    const setsBase = op === CFA.define || op === CFA.defineSigned || op === CFA.defineRegister;
    if (setsBase) [row.base, row.expression] = [code.uleb(), undefined];
    if (op === CFA.define || op === CFA.defineOffset) row.offset = code.uleb();
    else if (op === CFA.defineSigned || op === CFA.defineOffsetSigned)
      row.offset = code.sleb() * this.dataFactor;
    else return setsBase || op === CFA.defineExpression;
    return true;
  }

  private readRule(op: number, register: number, code: Cursor): Rule | undefined {
    switch (op) {
      case CFA.offset:
      case CFA.offsetExtended:
      case CFA.offsetSigned:
      case CFA.valueOffset:
      case CFA.valueOffsetSigned: {
        const signed = op === CFA.offsetSigned || op === CFA.valueOffsetSigned;
        // CodeWarrior writes a negative offset as an unsigned 32-bit number.
        const offset = (signed ? code.sleb() : code.uleb() | 0) * this.dataFactor;
        return op === CFA.valueOffset || op === CFA.valueOffsetSigned
          ? (_, cfa) => (cfa + offset) >>> 0
          : (frame, cfa) => wordAt(frame, cfa + offset);
      }
      case CFA.expression:
      case CFA.valueExpression: {
        const expression = code.bytes(code.uleb());
        return (frame, initial) => {
          const word = wordOf(locate(expression, { frame, initial }));
          return op === CFA.expression ? wordAt(frame, word) : word;
        };
      }
      case CFA.register: {
        const other = code.uleb();
        return (frame) => frame.register(other);
      }
      case CFA.restore:
      case CFA.restoreExtended:
        return this.initial[register];
      case CFA.undefined:
        return () => null;
      case CFA.sameValue:
        return undefined;
      default:
        throw new FirmwareError(`it has the unknown instruction ${op}`);
    }
  }
}

export class CallFrames {
  private readonly descriptions: RangeIndex<Description>;

  constructor(private readonly sections: DebugSections) {
    const found: Description[] = [];
    sections.attempt(SUBJECT, () => {
      for (const cursor = sections.cursor('frame'); !cursor.done;) {
        const code = cursor.record();
        const common = code.done ? COMMON_ID : code.u32();
        if (common === COMMON_ID) continue;
        sections.spend();
        const start = (code.u32() & ~1) >>> 0;
        const end = start + code.u32();
        if (sections.isLinked(start)) found.push({ start, end, common, code });
      }
    });
    this.descriptions = new RangeIndex(found);
  }

  at(address: number): CallFrame | undefined {
    const description = this.descriptions.find(address);
    if (!description) return undefined;
    const runTo = (end: number): FrameProgram => {
      const program = new FrameProgram(this.sections.cursor('frame', description.common).record());
      program.run(description.code, description.start, end);
      return program;
    };
    return this.sections.attempt(SUBJECT, (): CallFrame => {
      const { row, returnRegister } = runTo(address);
      const unwind = (frame: FrameState): (number | null)[] | null => {
        const base = row.expression ? wordOf(locate(row.expression, { frame })) : frame.register(row.base);
        if (base === null) return null;
        const cfa = (base + (row.expression ? 0 : row.offset)) >>> 0;
        const registers = Array.from({ length: REGISTERS }, (_, number) => {
          const rule = row.rules[number];
          return rule ? rule(frame, cfa) : frame.register(number);
        });
        registers[PC] = registers[returnRegister] ?? null;
        registers[SP] = cfa;
        return registers;
      };
      return {
        bodyOnly: runTo(description.start).row.offset !== 0,
        unwind: (frame) => this.sections.attempt(SUBJECT, () => unwind(frame)) ?? null,
      };
    });
  }
}
