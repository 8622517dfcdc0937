// Both engines share the idle skipper, so their agreement says nothing of it. A board that does not skip is its reference.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Board, DEFAULT_WIRING, ENGINE_NAMES } from '../../emulator-worker/board';
import { Interpreter } from '../../emulator-worker/cpu/interpreter/interpreter';
import { testFirmware } from '../conformance/machine';
import { Random } from '../conformance/sequences/random';

const MILLISECOND = 1e9;
const LOOKS = 12;

/** By the value of `selected`: see real-time/main.c. */
const WAITS = { 'polls a flag': 0, 'polls a tick': 1, 'waits amid interrupts': 6, 'waits amid DMA': 9 };
const DEMOS = ['blink', 'button', 'shell', 'adc-dma', 'can'];
const PROGRAMS = [
  ...Object.entries(WAITS).map(([name, selected]) => ({
    name,
    firmware: testFirmware('real-time'),
    selected,
  })),
  ...DEMOS.map((name) => ({
    name,
    firmware: readFileSync(`public/demos/${name}/${name}.elf`),
    selected: null,
  })),
];

function makeBoard({ firmware, selected }, engine, skipIdleLoops) {
  const board = new Board({ firmware, engine, skipIdleLoops, wiring: DEFAULT_WIRING });
  if (selected !== null) board.writeMemory(board.symbol('selected').address, Uint8Array.of(selected));
  return board;
}

function observe(board) {
  return {
    ...board.processor.state.save(),
    report: board.report(),
    ram: Buffer.from(board.chip.fabric.memories.main.ram).toString('base64'),
  };
}

test.each(PROGRAMS)('$name: skipping idle loops changes nothing', (program) => {
  const plain = makeBoard(program, 'interpreter', false);
  const skipping = ENGINE_NAMES.map((engine) => makeBoard(program, engine, true));
  const random = new Random(1);
  for (let look = 0; look < LOOKS; look++) {
    const end = plain.picoseconds + BigInt(random.below(3 * MILLISECOND));
    for (const board of [plain, ...skipping]) {
      board.runUntil(end);
      if (look === LOOKS / 2) board.sendSerial(0, Buffer.from('help\r'));
    }
    const expected = observe(plain);
    for (const board of skipping) expect(observe(board)).toEqual(expected);
  }
});

test('the switch decides whether each pass is run', ({ onTestFinished }) => {
  const { step } = Interpreter.prototype;
  let steps = 0;
  Interpreter.prototype.step = function () {
    steps++;
    return step.call(this);
  };
  onTestFinished(() => void (Interpreter.prototype.step = step));
  const [skipped, plain] = [true, false].map((skipIdleLoops) => {
    const board = makeBoard(PROGRAMS[1], 'interpreter', skipIdleLoops);
    steps = 0;
    board.run(0.02);
    return steps / board.processor.instructions;
  });
  expect(skipped).toBeLessThan(0.5);
  expect(plain).toBe(1);
});
