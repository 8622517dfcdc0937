import { expect, test } from 'vitest';
import { Context, Kernel, MICROSECOND, MILLISECOND, Net, Strength } from '../kernel';
import { analogTrace, logicTrace } from './small-trace';
import { Track } from './track';

function drivenNet() {
  const kernel = new Kernel();
  const net = new Net(kernel, 'pin');
  const driver = new Context(kernel, 'source').driver(net, Strength.Output);
  const hold = (volts: number, microseconds: number) => {
    driver.driveVolts(volts);
    kernel.scheduler.advance(microseconds * MICROSECOND);
  };
  return { net, hold };
}

/** Of a voltage that takes a new value every 5 µs. */
function traceOfSteps(steps: number, voltsAt: (step: number) => number) {
  const track = new Track(16_384);
  for (let step = 0; step < steps; step++) track.step(step * 5 * MICROSECOND, voltsAt(step));
  return analogTrace(track, steps * 5 * MICROSECOND);
}

/** A character for each column: low, high, or both. */
function drawn(volts: Float32Array) {
  const highs = [...volts].map((value) => Number(value > 1.65));
  return Array.from({ length: highs.length / 2 }, (_, at) => '_|^'[highs[2 * at] + highs[2 * at + 1]]).join(
    '',
  );
}

test.each([10, 240, 600])('a 1 kHz pulse stands still on the screen, %i µs into its period', (phase) => {
  const { net, hold } = drivenNet();
  for (let period = 0; period < 20; period++) {
    hold(3, 250);
    hold(0, 750);
  }
  hold(3, Math.min(phase, 250));
  if (phase > 250) hold(0, phase - 250);
  const trace = logicTrace(net.measure());
  expect(trace).toMatchObject({ span: 2 * MILLISECOND, triggered: true, period: MILLISECOND, duty: 0.25 });
  // A column is 5 µs, so the edges end columns 40, 90, 240 and 290.
  expect(drawn(trace.volts)).toMatch(/^_{39}\|\^{49}\|_{149}\|\^{49}\|_{110}$/);
});

/** For each kind of PWM, the low, high and low parts of a period of 1000 µs. */
const ALIGNMENTS = {
  leading: (width: number) => [0, width, 1000 - width],
  trailing: (width: number) => [1000 - width, width, 0],
  centred: (width: number) => [500 - width / 2, width, 500 - width / 2],
};

test.each(Object.entries(ALIGNMENTS))('%s pulses read 1 kHz while their width changes', (_, partsOf) => {
  const { net, hold } = drivenNet();
  const widths = [500, 500, 500, 500, 500, 460, 460, 548, 700, 120, 122, 990, 990, 990, 10, 300];
  widths.forEach((width, period) =>
    partsOf(width).forEach((length, part) => {
      if (length > 0) hold(part === 1 ? 3 : 0, length);
      if (period < 4) return;
      const trace = logicTrace(net.measure());
      expect(trace.period).toBe(MILLISECOND);
      expect(widths.slice(period - 2, period + 1)).toContain(Math.round(1000 * Number(trace.duty)));
    }),
  );
});

test('a rest at 0 % is no period, and a new frequency shows', () => {
  const { net, hold } = drivenNet();
  const readings: (number | null)[] = [];
  for (const period of [1000, 1000, 1000, 1000, 20_000, 1000, 1000, 500, 500, 500]) {
    hold(3, 100);
    hold(0, 100);
    readings.push(logicTrace(net.measure()).period);
    hold(0, period - 200);
  }
  expect(readings.slice(4)).toEqual([1e9, null, 1e9, 1e9, 5e8, 5e8]);
});

test('once the edges end, the last frequency is no longer shown', () => {
  const { net, hold } = drivenNet();
  for (const volts of [0, 3, 0, 3, 0]) hold(volts, 500);
  hold(3, 5000);
  const trace = logicTrace(net.measure());
  expect(trace).toMatchObject({ triggered: false, period: null, duty: 1 });
  expect(drawn(trace.volts)).toBe('^'.repeat(400));
});

test('a staircase gives its period and range, from a ring that it has filled', () => {
  const trace = traceOfSteps(50_000, (step) => 0.5 + (step % 2000) / 1000);
  expect(trace).toMatchObject({
    period: 10 * MILLISECOND,
    min: 0.5,
    max: Math.fround(2.499),
    triggered: true,
  });
});

test.each([4000, 4100, 4250, 4400])(
  'ripple on a sine makes no period of its own, after %i steps',
  (steps) => {
    const sine = (step: number) => 1.65 + Math.sin((2 * Math.PI * (step % 500)) / 500);
    const { period, volts } = traceOfSteps(steps, (step) => sine(step) + (step % 2) / 5);
    expect(period).toBe(2.5 * MILLISECOND);
    // The trigger, at column 40, lies on the rising slope.
    expect(volts[2 * 90]).toBeGreaterThan(2.5);
  },
);

test('a steady voltage and uneven pulses have no period', () => {
  expect(traceOfSteps(600_000, () => 1.25)).toMatchObject({ period: null, min: 1.25, max: 1.25 });
  const pulses = [10, 30, 100, 120, 300, 340, 480];
  expect(traceOfSteps(500, (step) => (pulses.includes(step) ? 3 : 0)).period).toBeNull();
});
