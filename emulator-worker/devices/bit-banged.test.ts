// The devices whose other tests have them on a module of the chip. Here their pins move edge by edge.
import { expect, test } from 'vitest';
import { frameBits, parseCanFrame } from '../protocols/can';
import { partBench } from './testing/part-bench';

const bitsOf = (value, count) => Array.from({ length: count }, (_, at) => (value >> (count - 1 - at)) & 1);

test('a speaker hears I2S, whose word select moves one bit early', () => {
  const bench = partBench('speaker', ['bclk', 'lrclk', 'data']);
  const words = [0, 0, 1000, -2000, 32767, -32768, 0];
  const bits = words.flatMap((word) => bitsOf(word, 16));
  bits.forEach((data, at) => {
    bench.set({ bclk: 0, data, lrclk: ((at + 1) >> 4) & 1 });
    bench.run(1e-6);
    bench.set({ bclk: 1 });
    bench.run(1e-6);
  });
  expect([...bench.view().samples].slice(-4)).toEqual(words.slice(2, 6));
});

test('a CAN monitor lists a frame, and pulls its acknowledge slot low', () => {
  const bench = partBench('can-monitor', ['tx', 'rx'], { bitRate: 100_000 });
  // After five bits of a kind comes one of the other.
  const stuffed = [];
  for (const bit of frameBits(parseCanFrame('123#00FF'))) {
    stuffed.push(bit);
    if (stuffed.slice(-5).join('') === String(bit).repeat(5)) stuffed.push(1 - bit);
  }
  const idle = Array(12).fill(1);
  const heard = [...idle, ...stuffed, ...idle].map((tx) => {
    bench.set({ tx });
    bench.run(5e-6);
    const { level } = bench.nets.rx;
    bench.run(5e-6);
    return level;
  });
  expect(heard).toEqual([...idle, ...stuffed, ...idle.with(1, 0)]);
  expect(bench.view().entries).toMatchObject([{ frame: '123#00FF', from: 'bus', error: null }]);
});

test('an SRAM takes a byte as its write ends, and drives it while it is selected and enabled', () => {
  const bench = partBench('sram', ['cs'], { size: '32KiB' });
  const put = (first, count, value) =>
    bench.set(
      Object.fromEntries(
        Array.from({ length: count }, (_, at) => [
          `ad${first + at}`,
          value === null ? null : (value >> at) & 1,
        ]),
      ),
    );
  const data = () => [31, 30, 29, 28, 27, 26, 25, 24].map((line) => bench.nets[`ad${line}`].level);
  put(0, 15, 0x4321);
  put(24, 8, 0xc5);
  bench.set({ rw: 0, cs: 0 });
  bench.set({ rw: 1 });
  put(24, 8, null);
  expect([bench.device.contents.read()[0x4321], bench.nets.ad24.floating]).toEqual([0xc5, true]);
  bench.set({ oe: 0 });
  expect(data()).toEqual(bitsOf(0xc5, 8));
  put(0, 15, 0x4320);
  expect(data()).toEqual(bitsOf(0, 8));
  bench.set({ cs: 1 });
  expect([bench.nets.ad24.floating, bench.view().writes]).toEqual([true, 1]);
});
