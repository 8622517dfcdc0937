// What translated code does without the callbacks must give what the interpreter gives.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Board, DEFAULT_WIRING } from '../../board';
import {
  CODE,
  DATA,
  DEMCR,
  DWT_CTRL,
  DWT_CYCCNT,
  ENGINES,
  HANDLER,
  SYST_CSR,
  SYST_RVR,
  TestCore,
} from '../testing/test-core';

const realTime = readFileSync(new URL('../../../e2e/firmware/real-time/real-time.elf', import.meta.url));

test.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9])('the engines agree on real-time program %i', (selected) => {
  const [interpreted, translated] = ENGINES.map((engine) => {
    const board = new Board({
      firmware: realTime,
      engine,
      part: 'MK10DN512Z',
      crystal: 8e6,
      wiring: DEFAULT_WIRING,
    });
    board.writeMemory(board.symbol('selected').address, Uint8Array.of(selected));
    board.run(0.0133);
    return {
      report: board.report(),
      progress: board.readWord('progress'),
      core: board.chip.core.state.save(),
    };
  });
  expect(interpreted.progress).toBeGreaterThan(0);
  expect(translated).toEqual(interpreted);
});

describe.each(ENGINES)('on the %s', (engine) => {
  test('a loop that polls CYCCNT ends within one pass of its goal', () => {
    const chip = new TestCore(engine);
    chip.poke(DEMCR, 1 << 24);
    chip.poke(DWT_CTRL, 1);
    // ldr r0, [r1]; cmp r0, r2; blo .-4
    chip.start(['ldr r0, [r1]', 0x4290, 0xd3fc], [0, DWT_CYCCNT, 100_000]).runCycles(200_000);
    expect(chip.cpu.r[0] - 100_000).toBeGreaterThanOrEqual(0);
    expect(chip.cpu.r[0] - 100_000).toBeLessThan(2 + 1 + 2);
  });

  test.each([
    ['the table that follows it', CODE + 4, [3, 0, 5, 1, 4, 2]],
    ['another table', DATA, [6, 2, 2, 0, 6, 1]],
  ])('a load of the PC goes where %s says', (_, table, order) => {
    const chip = new TestCore(engine);
    const [firstCase, cases] = [CODE + 4 + 4 * 7, 7];
    const addresses = (numbers) => [...numbers, cases].map((number) => firstCase + 8 * number + 1);
    // Case n: lsls r0, r0, #4; adds r0, #n; adds r3, #1; b CODE. After the last case comes the WFI.
    const code = Array.from({ length: cases }, (_, n) => {
      const back = (CODE - (firstCase + 8 * n + 10)) / 2;
      return [0x0100, 0x3000 + n, 0x3301, 0xe000 | (back & 0x7ff)];
    });
    const following = addresses([3, 0, 5, 1, 4, 2]).flatMap((address) => [address, 0]);
    addresses(order).forEach((address, index) => chip.poke(DATA + 4 * index, address));
    // The idle skipper's searches interpret the first rounds.
    for (let round = 0; round < 20; round++) {
      // ldr pc, [r2, r3, lsl #2]
      chip.start([0xf852, 0xf023, ...following, ...code.flat()], [0, 0, table, 0]).runCycles(200);
      expect([chip.cpu.r[0], chip.core.sleeping]).toEqual([parseInt(order.join(''), 16), true]);
    }
    expect(chip.core.translatedInstructions > 0).toBe(engine === 'translator');
  });

  test.each([
    ['CPS', [0xb672], [0xb662]],
    ['PRIMASK', [0xf383, 0x8810], [0xf384, 0x8810]],
    ['BASEPRI', [0xf383, 0x8811], [0xf384, 0x8811]],
  ])('no interrupt comes inside a section guarded by %s, and none is lost', (_, mask, unmask) => {
    const chip = new TestCore(engine);
    const period = 211;
    // The section leaves R5 at 1 only within it. The handler: adds r6, #1; add r7, r5; bx lr
    chip.load(HANDLER, [0x3601, 0x442f, 'bx lr']);
    chip.poke(0xe000_ed20, 0x8000_0000);
    chip.poke(SYST_RVR, period - 1);
    chip.poke(SYST_CSR, 3);
    const body = [...mask, 0x2501, 'adds r2, #1', 'nop', 'nop', 0x2500, ...unmask];
    chip.start([...body, 0xe7fe - body.length], [0, 0, 0, 0x41, 0, 0, 0, 0]).runCycles(500 * period + 100);
    expect([chip.cpu.r[6], chip.cpu.r[7]]).toEqual([500, 0]);
  });
});
