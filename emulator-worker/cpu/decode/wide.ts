// The 32-bit Thumb encodings. The first pattern that matches wins.
import {
  constantShift,
  type Decoded,
  encoding,
  type Encoding,
  type Fields,
  literalBase,
  UNDEFINED,
} from './encoding';
import { ASR, LSL, NONE, type Op, PC, SETS_FLAGS, signExtend } from './instruction';
import { hint } from './narrow';

const DATA_OPERATIONS: Record<number, Op> = {
  0: 'and',
  1: 'bic',
  2: 'orr',
  3: 'orn',
  4: 'eor',
  8: 'add',
  10: 'adc',
  11: 'sbc',
  13: 'sub',
  14: 'rsb',
};

/** Register 15 in an optional place means that there is none. */
function optional(register: number): number {
  return register === PC ? NONE : register;
}

function dataOperation({ o, s, n, d }: Fields): Decoded {
  const op = DATA_OPERATIONS[o] ?? 'udf';
  const common = { rd: optional(d), flags: s ? SETS_FLAGS : 0 };
  if (n === PC && (op === 'orr' || op === 'orn')) return { op: op === 'orr' ? 'mov' : 'mvn', ...common };
  return { op, rn: n, ...common };
}

function expandConstant(bits: number): Decoded {
  const rotation = bits >>> 7;
  if (rotation < 8) return { imm: (bits & 0xff) * [1, 0x0001_0001, 0x0100_0100, 0x0101_0101][bits >>> 8] };
  const imm = (0x80 | (bits & 0x7f)) << (32 - rotation);
  return { imm, carry: imm >>> 31 };
}

/** A single load or store. A narrow load into the PC is a preload hint. */
function transfer({ s, w, l, t }: Fields, addressing: Decoded): Decoded {
  if (w === 3 || (s && (!l || w === 2)) || (!l && addressing.rn === PC)) return UNDEFINED;
  if (l && t === PC && w < 2) return { op: 'nop', alias: s ? 'pli' : 'pld' };
  return { op: l ? 'ldr' : 'str', rd: t, width: 1 << w, signed: s === 1, ...addressing };
}

function pairTransfer({ p, u, w, l, n, t, a, i }: Fields, address: number): Decoded {
  if (!p && !w) return UNDEFINED;
  const offset = u ? 4 * i : -4 * i;
  const pair: Decoded = { op: l ? 'ldrd' : 'strd', rd: t, ra: a };
  if (n === PC) return { imm: literalBase(address) + offset, ...pair };
  return { rn: n, imm: offset, preIndexed: p === 1, writeBack: w === 1, ...pair };
}

function multipleTransfer({ w, l, n, r }: Fields, decrement: boolean): Decoded {
  if (n === PC || r === 0) return UNDEFINED;
  return {
    op: l ? 'ldm' : 'stm',
    rn: n,
    imm: r,
    preIndexed: decrement,
    writeBack: w === 1 && !(l && r & (1 << n)),
  };
}

function longBranchTarget({ s, j, k, i }: Fields, address: number): number {
  const offset = (s << 23) | ((j ^ s ^ 1) << 22) | ((k ^ s ^ 1) << 21) | i;
  return address + 4 + 2 * signExtend(offset, 24);
}

function multiply(op: Op, { n, a, d, m, v }: Fields): Decoded {
  return { op, rd: d, rn: n, rm: m, ra: optional(a), accumulate: a !== PC, variant: v ?? 0 };
}

function longMultiply(op: Op, { n, l, h, m, v }: Fields): Decoded {
  return { op, rd: l, ra: h, rn: n, rm: m, accumulate: true, variant: v ?? 0 };
}

const TRANSFERS = [
  encoding('1110100 010 w l nnnn rrrrrrrrrrrrrrrr', (fields) => multipleTransfer(fields, false)),
  encoding('1110100 100 w l nnnn rrrrrrrrrrrrrrrr', (fields) => multipleTransfer(fields, true)),
  encoding('111010000100 nnnn tttt dddd iiiiiiii', ({ n, t, d, i }) => ({
    op: 'strex',
    rn: n,
    rd: t,
    ra: d,
    imm: 4 * i,
  })),
  encoding('111010000101 nnnn tttt 1111 iiiiiiii', ({ n, t, i }) => ({
    op: 'ldrex',
    rn: n,
    rd: t,
    imm: 4 * i,
  })),
  encoding('111010001100 nnnn tttt 1111 010 h dddd', ({ n, t, h, d }) => ({
    op: 'strex',
    rn: n,
    rd: t,
    ra: d,
    width: 1 << h,
  })),
  encoding('111010001101 nnnn tttt 1111 010 h 1111', ({ n, t, h }) => ({
    op: 'ldrex',
    rn: n,
    rd: t,
    width: 1 << h,
  })),
  encoding('111010001101 nnnn 1111 0000 000 h mmmm', ({ n, h, m }) => ({
    op: 'tb',
    rn: n,
    rm: m,
    width: 1 << h,
  })),
  encoding('1110100 p u 1 w l nnnn tttt aaaa iiiiiiii', pairTransfer),
  encoding('1111100 s u ww 1 1111 tttt iiiiiiiiiiii', (fields, address) =>
    transfer({ ...fields, l: 1 }, { imm: literalBase(address) + (fields.u ? fields.i : -fields.i) }),
  ),
  encoding('1111100 s 1 ww l nnnn tttt iiiiiiiiiiii', (fields) =>
    transfer(fields, { rn: fields.n, imm: fields.i }),
  ),
  encoding('1111100 s 0 ww l nnnn tttt 000000 ii mmmm', (fields) =>
    transfer(fields, { rn: fields.n, rm: fields.m, amount: fields.i }),
  ),
  encoding('1111100 s 0 ww l nnnn tttt 1 p u b iiiiiiii', (fields) => {
    const { n, p, u, b, i } = fields;
    if (!p && !b) return UNDEFINED;
    const unprivileged = p === 1 && u === 1 && b === 0;
    return transfer(fields, {
      rn: n,
      imm: u ? i : -i,
      preIndexed: p === 1,
      writeBack: b === 1,
      unprivileged,
    });
  }),
];

const DATA_PROCESSING = [
  encoding('111010101100 nnnn 0 iii dddd ii t 0 mmmm', ({ n, i, d, t, m }) => ({
    op: 'pkh',
    rd: d,
    rn: n,
    rm: m,
    ...constantShift(t ? ASR : LSL, i),
  })),
  encoding('1110101 oooo s nnnn 0 iii dddd ii tt mmmm', (fields) => ({
    rm: fields.m,
    ...dataOperation(fields),
    ...constantShift(fields.t, fields.i),
  })),
  encoding('11110 i 0 oooo s nnnn 0 iii dddd iiiiiiii', (fields) =>
    Object.assign(dataOperation(fields), expandConstant(fields.i)),
  ),
  encoding('11110 i 100000 1111 0 iii dddd iiiiiiii', ({ i, d }, address) => ({
    op: 'mov',
    alias: 'adr',
    rd: d,
    imm: literalBase(address) + i,
  })),
  encoding('11110 i 101010 1111 0 iii dddd iiiiiiii', ({ i, d }, address) => ({
    op: 'mov',
    alias: 'adr',
    rd: d,
    imm: literalBase(address) - i,
  })),
  encoding('11110 i 100000 nnnn 0 iii dddd iiiiiiii', ({ i, n, d }) => ({
    op: 'add',
    alias: 'addw',
    rd: d,
    rn: n,
    imm: i,
  })),
  encoding('11110 i 101010 nnnn 0 iii dddd iiiiiiii', ({ i, n, d }) => ({
    op: 'sub',
    alias: 'subw',
    rd: d,
    rn: n,
    imm: i,
  })),
  encoding('11110 i 10 t 100 hhhh 0 iii dddd iiiiiiii', ({ i, t, h, d }) => ({
    op: t ? 'movt' : 'mov',
    alias: t ? null : 'movw',
    rd: d,
    imm: (h << 12) | i,
  })),
  encoding('11110011 u 010 nnnn 0 000 dddd 0000 wwww', ({ u, n, d, w }) => ({
    op: 'sat16',
    rd: d,
    rm: n,
    signed: !u,
    width: u ? w : w + 1,
  })),
  encoding('11110011 u 0 r 0 nnnn 0 iii dddd ii 0 wwwww', ({ u, r, n, i, d, w }) => ({
    op: 'sat',
    rd: d,
    rm: n,
    signed: !u,
    width: u ? w : w + 1,
    shift: r ? ASR : LSL,
    amount: i,
  })),
  encoding('11110011 u 100 nnnn 0 iii dddd ii 0 wwwww', ({ u, n, i, d, w }) =>
    i + w > 31 ? UNDEFINED : { op: 'bfx', rd: d, rn: n, signed: !u, amount: i, width: w + 1 },
  ),
  encoding('111100110110 nnnn 0 iii dddd ii 0 hhhhh', ({ n, i, d, h }) =>
    h < i ? UNDEFINED : { op: 'bfi', rd: d, rn: optional(n), amount: i, width: h - i + 1 },
  ),
  encoding('11111010 0 tt s nnnn 1111 dddd 0000 mmmm', ({ t, s, n, d, m }) => ({
    op: 'shift',
    shift: t,
    rd: d,
    rn: n,
    rm: m,
    flags: s ? SETS_FLAGS : 0,
  })),
  encoding('11111010 0 kk u nnnn 1111 dddd 10 rr mmmm', ({ k, u, n, d, r, m }) => ({
    op: (['extend', 'extend16', 'extend', 'udf'] as const)[k],
    rd: d,
    rn: optional(n),
    rm: m,
    amount: 8 * r,
    width: k ? 8 : 16,
    signed: !u,
  })),
  encoding('11111010 1 ooo nnnn 1111 dddd 0 u kk mmmm', ({ o, n, d, u, k, m }) =>
    (o & 3) === 3 || k === 3
      ? UNDEFINED
      : { op: 'parallel', rd: d, rn: n, rm: m, signed: !u, variant: o, imm: k },
  ),
  encoding('111110101000 nnnn 1111 dddd 10 vv mmmm', ({ n, d, v, m }) => ({
    op: 'qadd',
    rd: d,
    rn: n,
    rm: m,
    variant: v,
  })),
  encoding('111110101001 .... 1111 dddd 10 oo mmmm', ({ d, o, m }) => ({
    op: (['rev', 'rev16', 'rbit', 'revsh'] as const)[o],
    rd: d,
    rm: m,
  })),
  encoding('111110101010 nnnn 1111 dddd 1000 mmmm', ({ n, d, m }) => ({ op: 'sel', rd: d, rn: n, rm: m })),
  encoding('111110101011 .... 1111 dddd 1000 mmmm', ({ d, m }) => ({ op: 'clz', rd: d, rm: m })),
];

const MULTIPLIES = [
  encoding('111110110000 nnnn aaaa dddd 0000 mmmm', (fields) => multiply('mul', fields)),
  encoding('111110110000 nnnn aaaa dddd 0001 mmmm', (fields) => ({
    ...multiply('mls', fields),
    ra: fields.a,
  })),
  encoding('111110110001 nnnn aaaa dddd 00 vv mmmm', (fields) => multiply('smulxy', fields)),
  encoding('111110110010 nnnn aaaa dddd 000 v mmmm', (fields) => multiply('smuad', fields)),
  encoding('111110110011 nnnn aaaa dddd 000 v mmmm', (fields) => multiply('smulwy', fields)),
  encoding('111110110100 nnnn aaaa dddd 000 v mmmm', (fields) =>
    multiply('smuad', { ...fields, v: fields.v | 2 }),
  ),
  encoding('111110110101 nnnn aaaa dddd 000 v mmmm', (fields) => multiply('smmul', fields)),
  encoding('111110110110 nnnn aaaa dddd 000 v mmmm', (fields) =>
    multiply('smmul', { ...fields, v: fields.v | 2 }),
  ),
  encoding('111110110111 nnnn aaaa dddd 0000 mmmm', (fields) => multiply('usad8', fields)),
  encoding('1111101110 u 1 nnnn 1111 dddd 1111 mmmm', ({ u, n, d, m }) => ({
    op: 'div',
    rd: d,
    rn: n,
    rm: m,
    signed: !u,
  })),
  encoding('111110111 a u 0 nnnn llll hhhh 0000 mmmm', (fields) => ({
    ...longMultiply('mull', fields),
    accumulate: fields.a === 1,
    signed: !fields.u,
  })),
  encoding('111110111100 nnnn llll hhhh 10 vv mmmm', (fields) => longMultiply('smlalxy', fields)),
  encoding('11111011110 v nnnn llll hhhh 110 v mmmm', (fields) => longMultiply('smlald', fields)),
  encoding('111110111110 nnnn llll hhhh 0110 mmmm', (fields) => longMultiply('umaal', fields)),
];

const CONTROL = [
  encoding('111100111000 nnnn 1000 vv 00 iiiiiiii', ({ n, v, i }) => ({
    op: 'msr',
    rn: n,
    variant: v,
    imm: i,
  })),
  encoding('111100111110 1111 1000 dddd iiiiiiii', ({ d, i }) => ({ op: 'mrs', rd: d, imm: i })),
  encoding('111100111010 1111 1000 0000 hhhhhhhh', ({ h }) => hint(h)),
  encoding('111100111011 1111 1000 1111 0010 1111', () => ({ op: 'clrex' })),
  // DSB and DMB, then ISB. Every access and setting takes effect at once here, so barriers only take time.
  encoding('111100111011 1111 1000 1111 010 m oooo', ({ m, o }) => ({
    op: 'nop',
    alias: m ? 'dmb' : 'dsb',
    variant: o,
  })),
  encoding('111100111011 1111 1000 1111 0110 oooo', ({ o }) => ({
    op: 'nop',
    alias: 'isb',
    variant: o,
    cycles: 3,
  })),
  encoding('11110 . 111. ...... 10.0 ............', () => UNDEFINED),
  encoding('11110 s cccc iiiiii 10 j 0 k iiiiiiiiiii', ({ s, c, i, j, k }, address) => ({
    op: 'b',
    condition: c,
    imm: address + 4 + 2 * signExtend((s << 19) | (k << 18) | (j << 17) | i, 20),
  })),
  encoding('11110 s iiiiiiiiii 1 l j 1 k iiiiiiiiiii', (fields, address) => ({
    op: fields.l ? 'bl' : 'b',
    imm: longBranchTarget(fields, address),
  })),
  encoding('111. 11.. ........ ................', () => ({ op: 'coprocessor' })),
];

export const WIDE_ENCODINGS: readonly Encoding[] = [
  ...TRANSFERS,
  ...DATA_PROCESSING,
  ...MULTIPLIES,
  ...CONTROL,
];
