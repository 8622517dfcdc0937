import { expect, test } from 'vitest';
import { SERVO } from './servo';
import { partBench } from './testing/part-bench';

test('a servo moves at its speed to where the pulse points, and ignores noise', () => {
  const { pwm, run, view } = partBench('servo', ['pin']);
  pwm('pin', 50, 1.75 / 20);
  run(0.00175 + 0.05);
  expect(view().degrees).toBeCloseTo(90 + 30);
  run(0.06);
  expect(view()).toEqual({ degrees: 135, pulseSeconds: 0.00175 });
  pwm('pin', 50, 0.5);
  run(0.2);
  expect(view().degrees).toBe(135);
  pwm('pin', 50, 0.5 / 20);
  run(0.3);
  expect(view().degrees).toBe(0);
});

test('a buzzer sounds its pin while that moves, or its own tone', () => {
  const { pwm, set, run, view } = partBench('buzzer', ['pin']);
  pwm('pin', 500, 0.5);
  run(0.01);
  expect(view().hz).toBe(500);
  set({ pin: 1 });
  run(0.01);
  expect(view().hz).toBe(null);
  const active = partBench('buzzer', ['pin'], { tone: 2300, active: 'low' });
  expect(active.view().hz).toBe(null);
  active.set({ pin: 0 });
  expect(active.view().hz).toBe(2300);
});

test('a motor rises with its time constant, at one event a millisecond and none at rest', () => {
  const { pwm, set, countEvents, view } = partBench('dc-motor', ['pwm', 'direction', 'a', 'b']);
  expect(countEvents(1)).toBe(0);
  pwm('pwm', 20000, 0.5);
  expect(countEvents(0.1)).toBe(100);
  expect(view().rpm).toBeCloseTo(1500 * (1 - Math.exp(-1)), 1);
  set({ pwm: 0 });
  countEvents(2);
  // It gains by coasting what it lost by lagging: 1500 rpm for 0.1 s.
  expect([view().rpm, countEvents(1)]).toEqual([0, 0]);
  expect(view().turns).toBeCloseTo(2.5, 1);
});

test.each([
  [{ in1: 1, in2: 0 }, 0, 3000],
  [{ in1: 0, in2: 1 }, 25, -2250],
  [{ in1: 1, in2: 1 }, 0, 0],
  [{ in1: 1, in2: 0, pwm: 0 }, 0, 0],
  [{ pwm: 1, direction: 1 }, 0, -3000],
  [{ pwm: 1 }, 100, 0],
])('%j under a load of %i gives %i rpm', (levels, load, rpm) => {
  const { set, run, view } = partBench('dc-motor', Object.keys(levels), { inertia: 2, load });
  set(levels);
  run(0.05);
  expect(view().rpm).toBeCloseTo(rpm);
});

test('the encoder loses no count through a reversal or a snapshot', () => {
  const bench = partBench('dc-motor', ['pwm', 'direction', 'a', 'b'], { inertia: 5, lines: 100 });
  const { kernel, nets, set, run, view } = bench;
  const edges = bench.record('a', 'b');
  set({ pwm: 1 });
  run(0.08);
  expect(nets.a.measure().hz).toBeCloseTo(5000, 0);
  set({ direction: 1 });
  const snapshot = kernel.store.save();
  run(0.1505);
  const levels = { a: 0, b: 0 };
  let count = 0;
  for (const { pin, level } of edges) {
    levels[pin] = level;
    count += (levels.a !== levels.b) === (pin === 'a') ? 1 : -1;
  }
  const end = view();
  expect(count / 400).toBe(end.turns);
  expect(end.turns).toBeCloseTo(50 * (0.08 - 0.1505 + 0.005), 1);
  kernel.store.restore(snapshot);
  run(0.1505);
  expect(view()).toEqual(end);
});

test.each([0, 45, 180])("a servo of the suggested range turns to Arduino's %i degrees", (degrees) => {
  const { minPulse, maxPulse } = SERVO.settings;
  const range = { minPulse: minPulse.suggested, maxPulse: maxPulse.suggested };
  const { pwm, run, view } = partBench('servo', ['pin'], range);
  pwm('pin', 50, (544 + (degrees / 180) * (2400 - 544)) / 20_000);
  run(0.3);
  expect(view().degrees).toBeCloseTo(degrees, 1);
});
