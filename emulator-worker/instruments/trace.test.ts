import { expect, test } from 'vitest';
import { Context, Kernel, MICROSECOND, Net, Strength } from '../kernel';
import { analogTrace, logicTrace } from './trace';
import { RECORDED_STEPS, VoltageRecorder } from './voltage-recorder';

function bench() {
  const kernel = new Kernel();
  const net = new Net(kernel, 'pin');
  const driver = new Context(kernel, 'source').driver(net, Strength.Output);
  const recorder = new VoltageRecorder(net, () => kernel.scheduler.seconds);
  const hold = (volts: number, microseconds: number) => {
    driver.driveVolts(volts);
    kernel.scheduler.advance(microseconds * MICROSECOND);
  };
  return { net, recorder, hold };
}

const rounded = (points: Float32Array) => [...points].map((value) => Number(value.toFixed(3)));

test.each([10, 240, 600])('a 1 kHz pulse stands still on the screen, %i µs into its period', (phase) => {
  const { net, hold } = bench();
  for (let period = 0; period < 20; period++) {
    hold(3, 250);
    hold(0, 750);
  }
  hold(3, Math.min(phase, 250));
  if (phase > 250) hold(0, phase - 250);
  const trace = logicTrace(net.measure(), 3);
  expect(trace).toMatchObject({ span: 0.002, trigger: 0.1, hz: 1000, duty: 0.25 });
  expect(rounded(trace.points)).toEqual([0, 0, 0.1, 3, 0.225, 0, 0.6, 3, 0.725, 0]);
});

/** For each kind of PWM, the low, high and low parts of a period of 1000 µs. */
const ALIGNMENTS = {
  leading: (width: number) => [0, width, 1000 - width],
  trailing: (width: number) => [1000 - width, width, 0],
  centred: (width: number) => [500 - width / 2, width, 500 - width / 2],
};

test.each(Object.entries(ALIGNMENTS))('%s pulses read 1 kHz while their width changes', (_, partsOf) => {
  const { net, hold } = bench();
  const widths = [500, 500, 500, 500, 500, 460, 460, 548, 700, 120, 122, 990, 990, 990, 10, 300];
  widths.forEach((width, period) =>
    partsOf(width).forEach((length, part) => {
      if (length > 0) hold(part === 1 ? 3 : 0, length);
      if (period < 4) return;
      const { hz, duty } = logicTrace(net.measure(), 3);
      expect(hz).toBe(1000);
      expect(widths.slice(period - 2, period + 1)).toContain(Math.round(1000 * Number(duty)));
    }),
  );
});

test('a rest at 0 % is no period, and a new frequency shows', () => {
  const { net, hold } = bench();
  const readings: (number | null)[] = [];
  for (const period of [1000, 1000, 1000, 1000, 20_000, 1000, 1000, 500, 500, 500]) {
    hold(3, 100);
    hold(0, 100);
    readings.push(logicTrace(net.measure(), 3).hz);
    hold(0, period - 200);
  }
  expect(readings.slice(4)).toEqual([1000, null, 1000, 1000, 2000, 2000]);
});

test('once the edges end, the last frequency is no longer shown', () => {
  const { net, hold } = bench();
  for (const volts of [0, 3, 0, 3, 0]) hold(volts, 500);
  hold(3, 5000);
  const trace = logicTrace(net.measure(), 3);
  expect(trace).toMatchObject({ trigger: null, hz: null, duty: 1 });
  expect(rounded(trace.points)).toEqual([0, 3]);
});

test('a staircase gives its period and range, from a bounded ring', () => {
  const { recorder, hold } = bench();
  for (let step = 0; step < 3 * RECORDED_STEPS; step++) hold(0.5 + (step % 2000) / 1000, 5);
  expect(recorder.steps().times).toHaveLength(RECORDED_STEPS);
  const { hz, minVolts, maxVolts, trigger, points } = analogTrace(recorder.steps());
  expect(hz).toBeCloseTo(100, 6);
  expect([minVolts, trigger]).toEqual([0.5, 0.1]);
  expect(maxVolts).toBeCloseTo(2.499, 5);
  expect(points.length).toBeLessThan(2500);
});

test('a steady voltage has no period', () => {
  const { recorder, hold } = bench();
  hold(1.25, 3e6);
  expect(analogTrace(recorder.steps())).toMatchObject({ hz: null, minVolts: 1.25, maxVolts: 1.25 });
});
