// WebAssembly instructions as nested values, operands first.

/** The identity of a block, so that a branch needs no depth. */
export type Label = object;

/** Bytes; a structured instruction; a reference to a label; or a hint for the `if` that follows. */
export type Code =
  | number
  | readonly Code[]
  | Uint8Array
  | { readonly opens: Label; readonly body: Code }
  | { readonly depthOf: Label }
  | { readonly likely: 0 | 1 };

export const I32 = 0x7f;
export const I64 = 0x7e;
const NO_RESULT = 0x40;
export const END = 0x0b;
const ELSE = 0x05;
export const UNREACHABLE = 0x00;
export const DROP = 0x1a;

export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: number): Code {
  const rest = Math.floor(value / 0x80);
  const low = value - rest * 0x80;
  return rest === (low & 0x40 ? -1 : 0) ? low : [low | 0x80, signed(rest)];
}

const SMALL_CONSTANTS = Array.from({ length: 256 }, (_, value): Code => [0x41, signed(value)]);
const LOCALS = Array.from({ length: 64 }, (_, index): Code => [0x20, index]);

export const i32 = (value: number): Code =>
  value >>> 0 < 256 ? SMALL_CONSTANTS[value & 255] : [0x41, signed(value | 0)];
export const i64 = (value: number): Code => [0x42, signed(value)];
export const getLocal = (index: number): Code => LOCALS[index];
export const setLocal = (index: number, value: Code): Code => [value, 0x21, index];
export const teeLocal = (index: number, value: Code): Code => [value, 0x22, index];

const unary =
  (opcode: number) =>
  (value: Code): Code => [value, opcode];
const binary =
  (opcode: number) =>
  (left: Code, right: Code): Code => [left, right, opcode];

export const isZero = unary(0x45);
export const eq = binary(0x46);
export const ne = binary(0x47);
export const ltS = binary(0x48);
export const ltU = binary(0x49);
export const gtS = binary(0x4a);
export const gtU = binary(0x4b);
export const leU = binary(0x4d);
export const geS = binary(0x4e);
export const geU = binary(0x4f);
export const clz = unary(0x67);
export const add = binary(0x6a);
export const sub = binary(0x6b);
export const mul = binary(0x6c);
export const divS = binary(0x6d);
export const divU = binary(0x6e);
export const and = binary(0x71);
export const or = binary(0x72);
export const xor = binary(0x73);
export const shl = binary(0x74);
export const shrS = binary(0x75);
export const shrU = binary(0x76);
export const rotr = binary(0x78);
export const not = (value: Code): Code => xor(value, i32(-1));

export const ltS64 = binary(0x53);
export const add64 = binary(0x7c);
export const sub64 = binary(0x7d);
export const mul64 = binary(0x7e);
export const or64 = binary(0x84);
export const shl64 = binary(0x86);
export const shrU64 = binary(0x88);
export const narrow = unary(0xa7);
export const widenS = unary(0xac);
export const widenU = unary(0xad);

export const select = (condition: Code, ifTrue: Code, ifFalse: Code): Code => [
  ifTrue,
  ifFalse,
  condition,
  0x1b,
];

export function load(width: number, offset: number, address: Code, isSigned = false): Code {
  const opcode = width === 8 ? 0x29 : width === 4 ? 0x28 : (width === 2 ? 0x2f : 0x2d) - Number(isSigned);
  return [address, opcode, 0, unsigned(offset)];
}

export function store(width: number, offset: number, address: Code, value: Code): Code {
  const opcode = width === 8 ? 0x37 : width === 4 ? 0x36 : width === 2 ? 0x3b : 0x3a;
  return [address, value, opcode, 0, unsigned(offset)];
}

export const block = (label: Label, body: Code, result = NO_RESULT): Code => [
  0x02,
  result,
  { opens: label, body },
];
export const loop = (label: Label, body: Code): Code => [0x03, NO_RESULT, { opens: label, body }];
export const when = (condition: Code, body: Code): Code => [condition, 0x04, NO_RESULT, { opens: {}, body }];

export function either(condition: Code, ifTrue: Code, ifFalse: Code, result = NO_RESULT): Code {
  return [condition, 0x04, result, { opens: {}, body: [ifTrue, ELSE, ifFalse] }];
}

const [UNLIKELY, LIKELY]: Code[] = [{ likely: 0 }, { likely: 1 }];

/** For the condition of `when` or `either`. Engines that read hints move the other path, and its spills, out of the way. */
export const seldom = (condition: Code): Code => [condition, UNLIKELY];
export const mostly = (condition: Code): Code => [condition, LIKELY];

export const branch = (label: Label): Code => [0x0c, { depthOf: label }];

export function branchTable(index: Code, labels: readonly Label[], otherwise: Label): Code {
  return [index, 0x0e, unsigned(labels.length), [...labels, otherwise].map((label) => ({ depthOf: label }))];
}

export const returns = (value: Code): Code => [value, 0x0f];
export const call = (index: number, ...values: Code[]): Code => [values, 0x10, unsigned(index)];
export const callIndirect = (type: number, slot: Code, ...values: Code[]): Code => [
  values,
  slot,
  0x11,
  type,
  0,
];

class Assembler {
  bytes = new Uint8Array(1024);
  length = 0;
  readonly hints: number[] = [];
  private readonly labels: Label[] = [];

  emit(part: Exclude<Code, number>): void {
    if (Array.isArray(part)) {
      for (let index = 0; index < part.length; index++) {
        const item: Code = part[index];
        if (typeof item === 'number') this.add(item);
        else this.emit(item);
      }
    } else if (part instanceof Uint8Array) {
      this.reserve(part.length);
      this.bytes.set(part, this.length);
      this.length += part.length;
    } else if ('depthOf' in part) {
      this.emit([unsigned(this.labels.length - 1 - this.labels.lastIndexOf(part.depthOf))]);
    } else if ('opens' in part) {
      this.labels.push(part.opens);
      this.emit([part.body, END]);
      this.labels.pop();
    } else if ('likely' in part) this.hints.push(2 * this.length + part.likely);
  }

  private add(byte: number): void {
    if (this.length === this.bytes.length) this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

export interface Assembled {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** For each hinted `if`: twice its offset, plus one if it is likely. */
  readonly hints: readonly number[];
}

export function assemble(code: Code): Assembled {
  const assembler = new Assembler();
  assembler.emit([code]);
  return { bytes: assembler.bytes.subarray(0, assembler.length), hints: assembler.hints };
}
