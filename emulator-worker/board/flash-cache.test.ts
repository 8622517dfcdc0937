import { describe, expect, it } from 'vitest';
import { Board, ENGINE_NAMES } from '.';
import { load, program, store } from './testing/programs';

const [FSTAT, PFB0CR] = [0x4002_0000, 0x4001_f004];
const [SINGLE_ENTRY, INSTRUCTION_CACHE, DATA_CACHE] = [1, 8, 16];
const nops = (count) => Array(count).fill(0xbf00);
/** `ldr r3, [pc, #offset]`, and `ldr r3, [r4]`. */
const [literal, DATA] = [(offset) => 0x4b00 + offset / 4, 0x6823];

/** Programs a longword of its own block, runs `gap` once, and runs `body` until CCIF is set. */
function programming({ control = 0x1f, gap = [], body = [] }, engine) {
  const wait = [...body, 0x7801, 0x0609, 0xd5fc - body.length];
  const setUp = [...store(PFB0CR, control, 4), ...store(FSTAT + 4, 0x0601_0000, 4), ...load(4, 0x100)];
  const board = new Board({ firmware: program(setUp, store(FSTAT, 0x80), gap, wait), engine });
  board.run(0.001);
  return board;
}

describe.each(ENGINE_NAMES)('waiting for a flash command from its own block, on the %s', (engine) => {
  it.each([
    ['a tight loop', {}],
    ['two literals', { body: [literal(16), literal(64)] }],
    ['one literal and no data cache', { control: INSTRUCTION_CACHE | SINGLE_ENTRY, body: [literal(16)] }],
  ])('is served by the cache with %s, and is reported all the same', (_, wait) => {
    const board = programming(wait, engine);
    expect([board.readWord(FSTAT) & 0xff, board.readWord(0x1_0000)]).toEqual([0x80, 0]);
    expect(board.diagnostics).toMatchObject([
      { code: 'flash-collision', count: 1, message: expect.stringContaining('cache held it') },
    ]);
  });

  it.each([
    ['no instruction cache', { control: DATA_CACHE | SINGLE_ENTRY }],
    ['code past what was fetched ahead', { gap: nops(20) }],
    ['a read of other data', { body: [DATA] }],
    ['a literal and no buffer', { control: INSTRUCTION_CACHE, body: [literal(16)] }],
    [
      'two literals for one buffer',
      { control: INSTRUCTION_CACHE | SINGLE_ENTRY, body: [literal(16), literal(64)] },
    ],
  ])('sets RDCOLERR with %s', (_, wait) => {
    const board = programming(wait, engine);
    expect(board.readWord(FSTAT) & 0xff).toBe(0xc0);
    expect(board.diagnostics.at(-1).message).toContain('may return anything');
  });
});
