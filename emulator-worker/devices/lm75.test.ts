import { expect, it } from 'vitest';
import { DeviceBench } from './testing/hosts';
import { LM75 } from './lm75';

function alarmAfter(bench, celsius, seconds = 0.1) {
  bench.device.setControl('temperature', celsius);
  bench.run(seconds);
  return bench.nets.os.level === 0;
}

it.each([
  [125, [0x7d, 0x00]],
  [0.5, [0x00, 0x80]],
  [-0.5, [0xff, 0x80]],
  [-55, [0xc9, 0x00]],
])('reads %d °C after the next conversion', (celsius, bytes) => {
  const bench = new DeviceBench(LM75);
  alarmAfter(bench, celsius, 0.099);
  expect(bench.i2c.read(0x48, [0], 2)).toEqual([0x19, 0x00]);
  bench.run(0.001);
  expect(bench.i2c.read(0x48, [0], 2)).toEqual(bytes);
});

it('compares with 80 and 75 °C from power-on, and counts faults', () => {
  const bench = new DeviceBench(LM75);
  expect([80, 80.5, 75, 74.5].map((celsius) => alarmAfter(bench, celsius))).toEqual([
    false,
    true,
    true,
    false,
  ]);
  bench.i2c.write(0x48, 1, 0x10);
  bench.i2c.write(0x48, 3, 0x4c, 0xff);
  expect(bench.i2c.read(0x48, [3], 2)).toEqual([0x4c, 0x80]);
  expect([alarmAfter(bench, 77, 0.3), alarmAfter(bench, 77)]).toEqual([false, true]);
});

it('interrupts at each crossing until it is read, and holds its value in shutdown', () => {
  const bench = new DeviceBench(LM75);
  bench.i2c.write(0x48, 1, 0x02);
  for (const celsius of [90, 70]) {
    expect(alarmAfter(bench, celsius)).toBe(true);
    bench.i2c.read(0x48, [0], 1);
    expect(alarmAfter(bench, celsius)).toBe(false);
  }
  bench.i2c.write(0x48, 1, 0x01);
  alarmAfter(bench, 0, 1);
  expect(bench.i2c.read(0x48, [0], 1)).toEqual([70]);
});
