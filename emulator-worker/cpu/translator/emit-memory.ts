// Loads and stores. SRAM and flash are reached inline; all else goes to a callback or the interpreter.
import { type Instruction, NONE, type Op, PC, SP } from '../decode/instruction';
import {
  EPOCH_SLOT,
  READ_ADDRESS,
  READ_FLOOR,
  READ_KEY,
  READ_SLOPE,
  READ_VALUE,
  STATUS_SLOT,
  readRecordOf,
} from '../slots';
import { FAULTED, READ, WRITE } from './contract';
import { field } from './emit-data';
import { ADDRESS, RESULT, SCRATCH } from './path';
import type { Emit, StepContext } from './step-context';
import * as w from './wasm-code';
import { type Code, getLocal, i32, setLocal } from './wasm-code';

const address = getLocal(ADDRESS);
/** The address less the start of SRAM. */
const ramIndex = getLocal(SCRATCH);

/** Rotating brings any misalignment to the top, so that one comparison checks range and alignment. */
function fits(index: Code, size: number, alignment: number, length: number): Code {
  const shift = Math.log2(alignment);
  return w.leU(shift === 0 ? index : w.rotr(index, i32(shift)), i32((size - length) >>> shift));
}

function inRam(c: StepContext, alignment: number, length: number): Code {
  const { ramStart, ramSize } = c.target.memory;
  return fits(w.teeLocal(SCRATCH, w.sub(address, i32(ramStart))), ramSize, alignment, length);
}

function inFlash(c: StepContext, alignment: number, length: number): Code {
  return fits(address, c.target.memory.flashSize, alignment, length);
}

/** The interpreter makes a store into translated code, since the translation must then be dropped. */
function guardCode(c: StepContext, words: number): Code {
  const { guardsCode, memory } = c.target;
  if (!guardsCode) return [];
  const marks = Array.from({ length: words }, (_, word) =>
    w.load(1, memory.codeMapOffset + word, w.shrU(ramIndex, i32(2))),
  );
  return c.bailOutIf(marks.reduce(w.or));
}

function offsetAddress(c: StepContext, { rn, rm, imm, amount }: Instruction): Code {
  if (rn === NONE) return i32(imm);
  if (rm !== NONE) return w.add(c.get(rn), amount === 0 ? c.get(rm) : w.shl(c.get(rm), i32(amount)));
  return imm === 0 ? c.get(rn) : w.add(c.get(rn), i32(imm));
}

function findAddress(c: StepContext, i: Instruction): Code {
  return setLocal(ADDRESS, i.preIndexed ? offsetAddress(c, i) : c.get(i.rn));
}

function writeBack(c: StepContext, i: Instruction): Code {
  return i.writeBack ? c.advance(i.rn, i.imm) : [];
}

/** Makes the access through a callback if this instruction is known to need that, and gives its result. */
function viaCallback(c: StepContext, i: Instruction, callback: number, ...values: Code[]): Code {
  if (i.rd === PC) return c.bailOut();
  if (!c.target.usesBus(i.address)) return c.bailOut('access');
  c.calledHost = true;
  return [
    setLocal(RESULT, w.call(callback, c.exitBefore('interpret'), address, ...values)),
    c.bailOutIf(w.eq(w.load(4, 4 * STATUS_SLOT, i32(0)), i32(FAULTED))),
  ];
}

/** An instruction that has never used the bus is expected to keep to memory. */
function expectMemory(c: StepContext, inMemory: Code): Code {
  return c.calledHost ? inMemory : w.mostly(inMemory);
}

/** Leaves the value in RESULT. A poll of a register needs no more than its record, so that is tried first. */
function rememberedOr(c: StepContext, i: Instruction, extended: (value: Code) => Code, read: Code): Code {
  if (!c.calledHost) return read;
  const part = (slot: number): Code => w.load(4, 4 * (readRecordOf(i.address) + slot), i32(0));
  const key = w.add(w.load(4, 4 * EPOCH_SLOT, i32(0)), i32(i.width));
  const value = w.add(part(READ_VALUE), w.mul(part(READ_SLOPE), c.cyclesLeft()));
  const conditions = [
    w.eq(part(READ_ADDRESS), address),
    w.eq(part(READ_KEY), key),
    w.gtS(c.cyclesLeft(), part(READ_FLOOR)),
  ];
  const done: w.Label = {};
  const recall = conditions.reduceRight(
    (inner, condition) => w.when(w.mostly(condition), inner),
    [setLocal(RESULT, extended(value)), w.branch(done)],
  );
  return w.block(done, [recall, read]);
}

const load: Emit = (c, i) => {
  const { rd, rn, imm, width, signed } = i;
  const { memory, constants } = c.target;
  const extended = (value: Code): Code => (signed ? field(value, 0, 8 * width, true) : value);
  const literal = rn === NONE && imm % width === 0 ? constants.read(imm >>> 0, width) : null;
  if (literal !== null) return c.set(rd, extended(i32(literal)));
  const elsewhere = [viaCallback(c, i, READ), extended(getLocal(RESULT))];
  const fromFlash = w.load(width, memory.flashOffset, address, signed);
  const outsideRam =
    rn === SP ? elsewhere : w.either(expectMemory(c, inFlash(c, width, width)), fromFlash, elsewhere, w.I32);
  const fromRam = w.load(width, memory.ramOffset, ramIndex, signed);
  const read = w.either(
    rn === SP ? w.mostly(inRam(c, width, width)) : inRam(c, width, width),
    fromRam,
    outsideRam,
    w.I32,
  );
  return [
    findAddress(c, i),
    rememberedOr(c, i, extended, setLocal(RESULT, read)),
    writeBack(c, i),
    c.set(rd, getLocal(RESULT)),
  ];
};

const store: Emit = (c, i) => {
  const { width } = i;
  const direct = [guardCode(c, 1), w.store(width, c.target.memory.ramOffset, ramIndex, c.get(i.rd))];
  const elsewhere = viaCallback(c, i, WRITE, c.get(i.rd));
  return [
    findAddress(c, i),
    w.either(expectMemory(c, inRam(c, width, width)), direct, elsewhere),
    writeBack(c, i),
  ];
};

/** Moves several words at ADDRESS. `update` writes the base register back. */
function transferWords(
  c: StepContext,
  i: Instruction,
  registers: number[],
  loads: boolean,
  update: Code,
): Code {
  const { ramOffset, flashOffset } = c.target.memory;
  const length = 4 * registers.length;
  const requireRam = c.bailOutIf(w.isZero(inRam(c, 4, length)));
  if (!loads) {
    const stores = registers.map((register, index) =>
      w.store(4, ramOffset + 4 * index, ramIndex, c.get(register)),
    );
    return [requireRam, guardCode(c, registers.length), stores, update];
  }
  const loadFrom = (offset: number): Code =>
    registers.map((register, index) => c.set(register, w.load(4, offset + 4 * index, ramIndex)));
  if (i.rn === SP) return [requireRam, update, loadFrom(ramOffset)];
  const flashPlace = [c.bailOutIf(w.isZero(inFlash(c, 4, length))), w.add(address, i32(flashOffset))];
  const place = w.either(inRam(c, 4, length), w.add(ramIndex, i32(ramOffset)), flashPlace, w.I32);
  return [setLocal(SCRATCH, place), update, loadFrom(0)];
}

const transferPair: Emit = (c, i) => [
  findAddress(c, i),
  transferWords(c, i, [i.rd, i.ra], i.op === 'ldrd', writeBack(c, i)),
];

const transferList: Emit = (c, i) => {
  const registers = Array.from({ length: 16 }, (_, register) => register).filter(
    (register) => (i.imm >> register) & 1,
  );
  const change = (i.preIndexed ? -4 : 4) * registers.length;
  return [
    setLocal(ADDRESS, w.add(c.get(i.rn), i32(Math.min(change, 0)))),
    transferWords(c, i, registers, i.op === 'ldm', i.writeBack ? c.advance(i.rn, change) : []),
  ];
};

export const MEMORY_EMITTERS: Partial<Record<Op, Emit>> = {
  ldr: load,
  str: store,
  ldrd: transferPair,
  strd: transferPair,
  ldm: transferList,
  stm: transferList,
};
