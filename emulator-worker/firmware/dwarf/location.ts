// DWARF's stack machine, which says where a variable is.
import { FirmwareError } from '../firmware';
import { Cursor, toBigInt } from './cursor';

/** A value outside memory has its bits, and a mask of those that the compiler has kept. */
export type Place =
  | { kind: 'memory'; address: number }
  | {
      kind: 'bits';
      bits: bigint;
      known: bigint;
      /** The number of the core register that is its home, if it is not merely worked out from one. */
      register?: number;
    };

/** The target, as one call frame sees it. Null is what is no longer known. */
export interface FrameState {
  /** An address inside the instruction that is running, or that made the call. */
  pc: number;
  /** The canonical frame address: SP as it was before the call. */
  cfa: number | null;
  register(number: number): number | null;
  read(address: number, size: number): Uint8Array | null;
}

interface Surroundings {
  frame: FrameState;
  frameBase?: () => number | null;
  indexedAddress?: (index: number) => number;
  initial?: number;
}

export const ABSENT: Place = { kind: 'bits', bits: 0n, known: 0n };

const CORE_REGISTERS = 16;
const MAX_STEPS = 1000;
const MAX_VALUE_BITS = 8 * 4096;

const OP = {
  addr: 0x03,
  deref: 0x06,
  const1u: 0x08,
  const8s: 0x0f,
  constu: 0x10,
  consts: 0x11,
  dup: 0x12,
  drop: 0x13,
  over: 0x14,
  pick: 0x15,
  swap: 0x16,
  rot: 0x17,
  abs: 0x19,
  neg: 0x1f,
  not: 0x20,
  plusUconst: 0x23,
  bra: 0x28,
  skip: 0x2f,
  lit0: 0x30,
  reg0: 0x50,
  breg0: 0x70,
  regx: 0x90,
  fbreg: 0x91,
  bregx: 0x92,
  piece: 0x93,
  derefSize: 0x94,
  nop: 0x96,
  callFrameCfa: 0x9c,
  bitPiece: 0x9d,
  implicitValue: 0x9e,
  stackValue: 0x9f,
  implicitPointer: 0xa0,
  addrx: 0xa1,
  constx: 0xa2,
  entryValue: 0xa3,
  gnuUninitialised: 0xf0,
  gnuImplicitPointer: 0xf2,
  gnuEntryValue: 0xf3,
  gnuParameter: 0xfa,
};

const BINARY: Partial<Record<number, (a: number, b: number) => number | boolean>> = {
  0x1a: (a, b) => a & b,
  0x1b: (a, b) => a / b,
  0x1c: (a, b) => a - b,
  0x1d: (a, b) => (a >>> 0) % (b >>> 0),
  0x1e: Math.imul,
  0x21: (a, b) => a | b,
  0x22: (a, b) => a + b,
  0x24: (a, b) => (b >>> 5 ? 0 : a << b),
  0x25: (a, b) => (b >>> 5 ? 0 : a >>> b),
  0x26: (a, b) => a >> (b >>> 5 ? 31 : b),
  0x27: (a, b) => a ^ b,
  0x29: (a, b) => a === b,
  0x2a: (a, b) => a >= b,
  0x2b: (a, b) => a > b,
  0x2c: (a, b) => a <= b,
  0x2d: (a, b) => a < b,
  0x2e: (a, b) => a !== b,
};

export function lowBits(count: number): bigint {
  return (1n << BigInt(count)) - 1n;
}

export function knownBits(bits: bigint | number): Place {
  return { kind: 'bits', bits: BigInt(bits), known: -1n };
}

/** The offset that a member's location adds to its structure's address, if that is all it does. */
export function constantOffset(expression: Uint8Array): number | undefined {
  const nothing = (): null => null;
  const frame = { pc: 0, cfa: null, register: nothing, read: nothing };
  const place = locate(expression, { frame, initial: 0 });
  return place.kind === 'memory' ? place.address : undefined;
}

class Machine {
  /** Signed words. NaN is a value that is lost, and spoils all that is worked out from it. */
  private stack: number[] = [];
  private result: Place | undefined;
  private readonly whole = { kind: 'bits' as const, bits: 0n, known: 0n };
  private wholeSize = 0;

  constructor(
    private readonly code: Cursor,
    private readonly around: Surroundings,
  ) {
    if (around.initial !== undefined) this.push(around.initial);
  }

  run(): Place {
    for (let steps = 0; !this.code.done; steps++) {
      if (steps === MAX_STEPS) throw new FirmwareError('its expression has no end');
      if (!this.step(this.code.u8())) return this.wholeSize > 0 ? this.whole : ABSENT;
    }
    return this.wholeSize > 0 ? this.whole : this.place();
  }

  private place(): Place {
    const top = this.stack.at(-1) ?? NaN;
    return this.result ?? (Number.isNaN(top) ? ABSENT : { kind: 'memory', address: top >>> 0 });
  }

  private push(value: number | null | undefined): void {
    this.stack.push(value === null || value === undefined || !Number.isFinite(value) ? NaN : value | 0);
  }

  private pop(): number {
    const value = this.stack.pop();
    if (value === undefined) throw new FirmwareError('its expression lacks an operand');
    return value;
  }

  private register(number: number): number {
    return this.around.frame.register(number) ?? NaN;
  }

  private load(size: number): void {
    const address = this.pop();
    const bytes = Number.isNaN(address) ? null : this.around.frame.read(address >>> 0, Math.min(size, 4));
    this.push(bytes && Number(toBigInt(bytes)));
  }

  /** If only one register is named for a 64-bit value, the next holds its upper half. */
  private inRegister(number: number): void {
    const whole = { kind: 'bits' as const, bits: 0n, known: 0n };
    for (const index of [0, 1]) {
      const value = this.register(number + index);
      if (Number.isNaN(value)) continue;
      whole.bits |= BigInt(value >>> 0) << BigInt(32 * index);
      whole.known |= lowBits(32) << BigInt(32 * index);
    }
    this.result = number < CORE_REGISTERS ? { ...whole, register: number } : whole;
  }

  private addPiece(size: number, skipped: number): void {
    if (this.wholeSize + size + skipped > MAX_VALUE_BITS) throw new FirmwareError('its pieces are too large');
    let place = this.place();
    if (place.kind === 'memory') {
      const bytes = this.around.frame.read(place.address, Math.ceil((size + skipped) / 8));
      place = bytes ? knownBits(toBigInt(bytes)) : ABSENT;
    }
    if (place.kind === 'bits')
      for (const key of ['bits', 'known'] as const)
        this.whole[key] |= ((place[key] >> BigInt(skipped)) & lowBits(size)) << BigInt(this.wholeSize);
    this.wholeSize += size;
    this.stack = [];
    this.result = undefined;
  }

  /** False for an operation that is not followed here: the typed ones, and calls. */
  private step(op: number): boolean {
    const { code, stack, around } = this;
    const binary = BINARY[op];
    if (binary) {
      const [b, a] = [this.pop(), this.pop()];
      this.push(Number.isNaN(a + b) ? NaN : Number(binary(a, b)));
    } else if (op >= OP.const1u && op <= OP.const8s) {
      const size = 1 << ((op - OP.const1u) >> 1);
      const bits = toBigInt(code.bytes(size));
      this.push(Number(op & 1 ? BigInt.asIntN(Math.min(32, 8 * size), bits) : BigInt.asIntN(32, bits)));
    } else if (op >= OP.lit0 && op < OP.reg0) this.push(op - OP.lit0);
    else if (op >= OP.reg0 && op < OP.breg0) this.inRegister(op - OP.reg0);
    else if (op >= OP.breg0 && op < OP.regx) this.push(this.register(op - OP.breg0) + code.sleb());
    else {
      switch (op) {
        case OP.addr:
          this.push(code.u32());
          break;
        case OP.addrx:
        case OP.constx:
          this.push(around.indexedAddress?.(code.uleb()));
          break;
        case OP.deref:
          this.load(4);
          break;
        case OP.derefSize:
          this.load(code.u8());
          break;
        case OP.constu:
          this.push(code.uleb());
          break;
        case OP.consts:
          this.push(code.sleb());
          break;
        case OP.dup:
          this.push(stack.at(-1));
          break;
        case OP.drop:
          this.pop();
          break;
        case OP.over:
          this.push(stack.at(-2));
          break;
        case OP.pick:
          this.push(stack.at(-1 - code.u8()));
          break;
        case OP.swap:
          stack.push(this.pop(), this.pop());
          break;
        case OP.rot:
          stack.splice(-2, 0, this.pop());
          break;
        case OP.abs:
          this.push(Math.abs(this.pop()));
          break;
        case OP.neg:
          this.push(-this.pop());
          break;
        case OP.not:
          this.push(-1 - this.pop());
          break;
        case OP.plusUconst:
          this.push(this.pop() + code.uleb());
          break;
        case OP.bra:
        case OP.skip: {
          const [distance, taken] = [(code.u16() << 16) >> 16, op === OP.skip ? 1 : this.pop()];
          if (Number.isNaN(taken)) return false;
          if (taken) code.at += distance;
          break;
        }
        case OP.regx:
          this.inRegister(code.uleb());
          break;
        case OP.bregx:
          this.push(this.register(code.uleb()) + code.sleb());
          break;
        case OP.fbreg:
          this.push((around.frameBase?.() ?? NaN) + code.sleb());
          break;
        case OP.callFrameCfa:
          this.push(around.frame.cfa);
          break;
        case OP.piece:
          this.addPiece(8 * code.uleb(), 0);
          break;
        case OP.bitPiece:
          this.addPiece(code.uleb(), code.uleb());
          break;
        case OP.implicitValue:
          this.result = knownBits(toBigInt(code.bytes(code.uleb()).subarray(0, MAX_VALUE_BITS / 8)));
          break;
        case OP.stackValue: {
          const value = this.pop();
          this.result = Number.isNaN(value)
            ? ABSENT
            : { kind: 'bits', bits: BigInt(value >>> 0), known: lowBits(32) };
          break;
        }
        case OP.entryValue:
        case OP.gnuEntryValue:
          code.skip(code.uleb());
          this.push(NaN);
          break;
        case OP.gnuParameter:
          code.skip(4);
          this.push(NaN);
          break;
        case OP.implicitPointer:
        case OP.gnuImplicitPointer:
          code.skip(4);
          code.sleb();
          this.result = ABSENT;
          break;
        default:
          return op === OP.nop || op === OP.gnuUninitialised;
      }
    }
    return true;
  }
}

export function locate(expression: Uint8Array, around: Surroundings): Place {
  return new Machine(new Cursor(expression), around).run();
}

/** The word that an expression stands for, where a register means its content. */
export function wordOf(place: Place): number | null {
  if (place.kind === 'memory') return place.address;
  return (place.known & lowBits(32)) === lowBits(32) ? Number(place.bits & lowBits(32)) : null;
}
