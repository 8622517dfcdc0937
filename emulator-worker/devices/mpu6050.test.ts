import { expect, it } from 'vitest';
import { DeviceBench } from './testing/hosts';
import { MPU6050 } from './mpu6050';

function words({ i2c }, register, count) {
  const bytes = Buffer.from(i2c.read(0x68, [register], 2 * count));
  return Array.from({ length: count }, (_, index) => bytes.readInt16BE(2 * index));
}

it('names itself, and sleeps from power-on and after a reset', () => {
  const bench = new DeviceBench(MPU6050);
  bench.run(0.01);
  expect([bench.i2c.read(0x68, [0x75], 1), words(bench, 0x3f, 1)]).toEqual([[0x68], [0]]);
  bench.i2c.write(0x68, 0x6b, 0x00);
  bench.run(125e-6);
  expect(words(bench, 0x3b, 3)).toEqual([0, 0, 16384]);
  bench.i2c.write(0x68, 0x6b, 0x80);
  expect(bench.i2c.read(0x68, [0x6b], 1)).toEqual([0x40]);
});

it('measures tilt, temperature and rotation in the chosen ranges, at the sample rate', () => {
  const bench = new DeviceBench(MPU6050, {
    pitch: 30,
    temperature: 37.53,
    'rotation-x': -10,
    'rotation-z': 600,
  });
  bench.i2c.write(0x68, 0x19, 3, 4, 0x08, 0x08);
  bench.i2c.write(0x68, 0x6b, 0x00);
  bench.run(4e-3);
  bench.device.setControl('roll', 90);
  bench.run(3.9e-3);
  expect(words(bench, 0x3b, 7)).toEqual([-4096, 0, 7094, 340, -655, 0, 32767]);
  bench.run(0.1e-3);
  expect(words(bench, 0x3b, 3)).toEqual([-4096, 7094, 0]);
});

it('pulses INT for 50 µs at each sample, or latches it until the status is read', () => {
  const bench = new DeviceBench(MPU6050);
  bench.i2c.write(0x68, 0x19, 79);
  bench.i2c.write(0x68, 0x38, 0x01);
  bench.i2c.write(0x68, 0x6b, 0x00);
  bench.run(0.035);
  expect(bench.nets.int.measure().hz).toBeCloseTo(100);
  expect(bench.nets.int.measure().duty).toBeCloseTo(0.005, 6);
  bench.i2c.write(0x68, 0x37, 0xa0);
  expect([bench.nets.int.level, ...bench.i2c.read(0x68, [0x3a], 1), bench.nets.int.level]).toEqual([0, 1, 1]);
});

it('fills its FIFO with the chosen measurements until it overflows', () => {
  const bench = new DeviceBench(MPU6050, { 'rotation-y': 1 });
  bench.i2c.write(0x68, 0x23, 0x28);
  bench.i2c.write(0x68, 0x6a, 0x44, 0x00);
  bench.run(1e-3);
  expect([...words(bench, 0x72, 1), ...words(bench, 0x74, 5)]).toEqual([64, 0, 0, 16384, 131, 0]);
  bench.run(0.1);
  expect([...words(bench, 0x72, 1), ...bench.i2c.read(0x68, [0x3a], 1)]).toEqual([1024, 0x11]);
});

it('spells revision 2 in bit 0 of the accelerometer offsets, where drivers look for it', () => {
  const bytes = new DeviceBench(MPU6050).i2c.read(0x68, [0x06], 7);
  expect(((bytes[5] & 1) << 2) | ((bytes[3] & 1) << 1) | (bytes[1] & 1)).toBe(2);
  expect(bytes[6] & 0x0f).not.toBe(0);
});

it.each([
  [0x00, [16384, -2048, 16384], [0, 131 * 10 + 400, -400]],
  [0x18, [2048, -256, 2048], [0, 164 + 50, -50]],
])('adds offsets of 2048 to the g and 32.8 to the °/s, in range %i', (range, accel, gyro) => {
  const bench = new DeviceBench(MPU6050, { 'rotation-y': 10 });
  bench.i2c.write(0x68, 0x06, 0x08, 0x00, 0xff, 0x01);
  bench.i2c.write(0x68, 0x15, 0x00, 100, 0xff, 256 - 100);
  bench.i2c.write(0x68, 0x1b, range, range);
  bench.i2c.write(0x68, 0x6b, 0x00);
  bench.run(1e-3);
  expect([words(bench, 0x3b, 3), words(bench, 0x43, 3)]).toEqual([accel, gyro]);
});
