import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ENGINES, HANDLER, TestCore } from '../testing/test-core';

const GPIOD = 0x400f_f0c0;
const [PDOR, PSOR, PCOR, PTOR, PDIR] = [0, 1, 2, 3, 4];
const PINS = ['PTD0', 'PTD1', 'PTD2'];
/** The bit-band alias of PDOR's bit 0. */
const ALIAS = 0x4200_0000 + 32 * (GPIOD - 0x4000_0000);

const movs = (register, value) => 0x2000 | (register << 8) | value;
const str = (register, base, word) => 0x6000 | (word << 6) | (base << 3) | register;
const ldr = (register, base, word) => 0x6800 | (word << 6) | (base << 3) | register;
const ADD_R0_TO_R4 = 0x4404;
/** subs r3, #1; bne to the start */
const repeat = (body) => [...body, 0x3b01, 0xd100 | ((-body.length - 3) & 0xff)];

function withOutputs(engine) {
  const chip = new TestCore(engine);
  for (const pin of PINS) chip.mux(pin, 'GPIO');
  chip.write('PTD_PDDR', 0b111);
  return chip;
}

const step = fc.record({
  kind: fc.constantFrom(
    'store',
    'set',
    'clear',
    'toggle',
    'alias',
    'read output',
    'read alias',
    'read input',
  ),
  bits: fc.integer({ min: 0, max: 15 }),
});

function codeOf({ kind, bits }) {
  if (kind === 'alias') return [movs(0, bits >> 2), str(0, 2, bits & 3)];
  if (kind === 'read alias') return [ldr(0, 2, bits & 3), ADD_R0_TO_R4];
  if (kind.startsWith('read')) return [ldr(0, 1, kind === 'read input' ? PDIR : PDOR), ADD_R0_TO_R4];
  return [movs(0, bits), str(0, 1, { store: PDOR, set: PSOR, clear: PCOR, toggle: PTOR }[kind])];
}

/** The same program, in arithmetic. */
function predict(steps, passes) {
  let [levels, sum] = [0, 0];
  const edges = PINS.map(() => 0);
  for (let pass = 0; pass < passes; pass++) {
    for (const { kind, bits } of steps) {
      const pin = bits & 3;
      const next = {
        store: bits,
        set: levels | bits,
        clear: levels & ~bits,
        toggle: levels ^ bits,
        alias: (levels & ~(1 << pin)) | (((bits >> 2) & 1) << pin),
      }[kind];
      sum +=
        { 'read output': levels, 'read alias': (levels >> pin) & 1, 'read input': levels & 7 }[kind] ?? 0;
      for (const index of edges.keys()) edges[index] += (((next ?? levels) ^ levels) >> index) & 1;
      levels = next ?? levels;
    }
  }
  return { levels, sum, edges };
}

test('any mix of GPIO accesses gives the right pins, and the same times on both engines', () => {
  const passes = 200;
  const property = fc.property(
    fc.array(step, { minLength: 3, maxLength: 12 }),
    fc.boolean(),
    (steps, heard) => {
      const [interpreted, translated] = ENGINES.map((engine) => {
        const chip = withOutputs(engine);
        const recorded = heard ? chip.record('PTD1') : [];
        chip.start(repeat(steps.flatMap(codeOf)), [0, GPIOD, ALIAS, passes, 0]);
        chip.runCycles(777).runCycles(10_000);
        const meters = PINS.map((pin) => chip.net(pin).measure());
        const seen = {
          levels: chip.read('PTD_PDOR'),
          sum: chip.cpu.r[4],
          edges: meters.map(({ edges }) => edges),
        };
        expect(seen).toEqual(predict(steps, passes));
        return { meters, recorded };
      });
      expect(translated).toEqual(interpreted);
    },
  );
  const toggleAndRead = ['toggle', 'read input'].map((kind) => ({ kind, bits: 2 }));
  fc.assert(property, { seed: 7, numRuns: 25, examples: [[toggleAndRead, false]] });
});

const TOGGLE_PTD1 = repeat([movs(0, 2), str(0, 1, PTOR)]);

test('a listener that comes in the middle of a run hears every later edge, on time', () => {
  const chip = withOutputs('translator');
  chip.start(TOGGLE_PTD1, [0, GPIOD, 0, 1000]).runCycles(1000);
  const before = chip.net('PTD1').measure().edges;
  const lateness = [];
  chip.net('PTD1').observe(() => lateness.push(chip.clocks.core.ticks - chip.cpu.cycles));
  chip.runCycles(10_000);
  expect(lateness).toEqual(Array(1000 - before).fill(0));
});

test.each(ENGINES)(
  'on the %s, an output that interrupts the core does so before the next write',
  (engine) => {
    const chip = withOutputs(engine);
    chip.start(TOGGLE_PTD1, [0, GPIOD, 0, 1000]).runCycles(1000);
    // The handler sleeps for good.
    chip.load(HANDLER, ['wfi', 'b .-2']);
    const before = chip.net('PTD1').measure().edges;
    chip.modify('PORTD_PCR1', { IRQC: 11 });
    chip.poke(0xe000_e108, 1 << (90 - 64));
    chip.runCycles(10_000);
    expect([chip.cpu.exception, chip.net('PTD1').measure().edges]).toEqual([16 + 90, before + 1]);
  },
);

test('a pin that is muxed away, or made an input, stops following at once', () => {
  for (const change of [(chip) => chip.write('PORTD_PCR1', 0), (chip) => chip.write('PTD_PDDR', 0)]) {
    const chip = withOutputs('translator');
    chip.start(TOGGLE_PTD1, [0, GPIOD, 0, 1000]).runCycles(1000);
    change(chip);
    const { edges } = chip.net('PTD1').measure();
    chip.runCycles(10_000);
    expect([chip.net('PTD1').measure().edges, chip.net('PTD1').floating]).toEqual([edges, true]);
  }
});

test('one store that moves between registers reaches the right one each time', () => {
  const chip = withOutputs('translator');
  // str r0, [r1, r5]; eors r5, r6
  const offsets = [4 * PSOR, (4 * PSOR) ^ (4 * PCOR)];
  chip.start(repeat([0x5148, 0x4075]), [2, GPIOD, 0, 1000, 0, ...offsets]).runCycles(10_000);
  expect(chip.net('PTD1').measure().edges).toBe(1000);
});

test('a watchpoint that is set in the middle of a run hears every later write', () => {
  const chip = withOutputs('translator');
  chip.start(TOGGLE_PTD1, [0, GPIOD, 0, 2000]).runCycles(5000);
  const before = chip.net('PTD1').measure().edges;
  let writes = 0;
  chip.core.hooks.watch({ address: GPIOD + 4 * PTOR, length: 4, kind: 'write' }, () => writes++);
  chip.runCycles(20_000);
  expect(writes).toBe(2000 - before);
});
