import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Context } from '../kernel';
import { DATA, ENGINES, HANDLER, TestCore } from './testing/test-core';

const HARD_FAULT = 3;
const PIT_TFLG0 = 0x4003_710c;
const GPIOD_PDIR = 0x400f_f0d0;

/** Each waits until the word at R1 is not zero. */
const LOOPS = {
  plain: ['ldr r0, [r1]', 'cmp r0, #0', 'beq .-4'],
  // bl to a function that pushes, loads and pops; then loop, or jump past it
  calling: [0xf000, 0xf803, 'cmp r0, #0', 0xd0fb, 0xe002, 0xb510, 'ldr r0, [r1]', 0xbd10],
};

/** What each waits for comes from `arrange`, after this many cycles. */
const WAITS = {
  'a word of SRAM': { address: DATA, arrange: (chip, later) => later(() => chip.poke(DATA, 1)) },
  'its pointer to be moved': {
    address: DATA,
    arrange(chip, later) {
      chip.poke(DATA + 4, 1);
      later(() => (chip.cpu.r[1] = DATA + 4));
    },
  },
  'a pin': {
    address: GPIOD_PDIR,
    arrange(chip, later) {
      chip.mux('PTD0', 'GPIO');
      later(() => chip.driver('PTD0').drive(1));
    },
  },
  'a flag that sets with no event': {
    address: PIT_TFLG0,
    arrange(chip, _, cycles) {
      chip.enableClocks('PIT');
      chip.write('PIT_MCR', 0);
      chip.write('PIT_LDVAL0', cycles);
      chip.write('PIT_TCTRL0', { TEN: 1 });
    },
  },
};

/** Returns the core as each of many events finds it. */
function run(engine, code, wait, gaps, cycles, learning) {
  const chip = new TestCore(engine);
  const context = new Context(chip.kernel, 'events');
  const seen = [];
  const timer = context.timer('tick', () => {
    const { pc, xpsr, r } = chip.cpu;
    seen.push([chip.cycles, chip.instructions, pc, xpsr, ...r.slice(0, 15)]);
    timer.afterTicks(chip.clocks.core, gaps[seen.length % gaps.length]);
  });
  timer.after(0);
  wait.arrange(chip, (act) => context.timer('act', act).afterTicks(chip.clocks.core, cycles), cycles);
  let reads = 0;
  // No pass of a loop that is watched is left out.
  if (!learning) chip.core.hooks.watch({ address: wait.address, length: 4, kind: 'read' }, () => reads++);
  chip.start(code, [0, wait.address]).runCycles(cycles + 500);
  return { seen, reads, chip };
}

describe.each(ENGINES)('on the %s', (engine) => {
  test.each(Object.keys(LOOPS).flatMap((loop) => Object.keys(WAITS).map((wait) => [loop, wait])))(
    'a %s loop that waits for %s is, at every event, where running each pass puts it',
    (loop, wait) => {
      const gaps = fc
        .array(fc.integer({ min: 1, max: 40 }), { maxLength: 4 })
        .map((short) => [300, ...short]);
      const property = fc.property(gaps, fc.integer({ min: 5000, max: 9000 }), (between, cycles) => {
        const [learnt, plain] = [true, false].map((learning) =>
          run(engine, LOOPS[loop], WAITS[wait], between, cycles, learning),
        );
        expect(plain.reads).toBeGreaterThan(cycles / 20);
        expect(learnt.seen).toEqual(plain.seen);
        expect([learnt.chip.core.sleeping, learnt.chip.cpu.r[0]]).toEqual([true, 1]);
        expect(learnt.chip.core.translatedInstructions).toBeLessThan(learnt.chip.instructions / 4);
      });
      fc.assert(property, { seed: 3, numRuns: 4 });
    },
  );

  test('a loop faults at its next read when its module loses its clock', () => {
    const wait = {
      address: PIT_TFLG0,
      arrange(chip, later) {
        chip.enableClocks('PIT');
        chip.load(HANDLER, ['wfi', 'b .-2']);
        later(() => chip.modify('SIM_SCGC6', { PIT: 0 }));
      },
    };
    const [learnt, plain] = [true, false].map((learning) =>
      run(engine, LOOPS.plain, wait, [300], 5000, learning),
    );
    expect(learnt.chip.cpu.exception).toBe(HARD_FAULT);
    expect(learnt.seen).toEqual(plain.seen);
  });

  test('a watchpoint that is set on a known loop hears every pass', () => {
    const { chip } = run(engine, LOOPS.plain, { address: DATA, arrange() {} }, [300], 5000, true);
    let reads = 0;
    chip.core.hooks.watch({ address: DATA, length: 4, kind: 'read' }, () => reads++);
    // A load, a comparison and a taken branch.
    chip.runCycles(1000 * (2 + 1 + 2));
    expect(Math.abs(reads - 1000)).toBeLessThanOrEqual(1);
  });

  test('a loop is forgotten when its code is programmed anew', () => {
    const { chip } = run(engine, LOOPS.plain, { address: DATA, arrange() {} }, [300], 5000, true);
    chip.load(0x1004, ['nop']);
    expect(chip.runCycles(100).core.sleeping).toBe(true);
  });
});

test('a known loop that is left and entered again is still not run pass by pass', () => {
  const [period, flags] = [100_000, 30];
  const chip = new TestCore('translator');
  WAITS['a flag that sets with no event'].arrange(chip, null, period - 1);
  // Each store ends one attempt of a search that starts here.
  const clear = new Array(3).fill('str r0, [r1]');
  chip.start([...LOOPS.plain, ...clear, 'adds r2, #1', 'b .-14'], [0, PIT_TFLG0, 0]);
  // Runs this short make it learn the loop.
  for (let count = 0; count < 20; count++) chip.runCycles(300);
  chip.runCycles(flags * period);
  expect(chip.cpu.r[2]).toBe(flags);
  expect(chip.core.translatedInstructions).toBeLessThan(chip.instructions / 100);
});
