import { expect, it } from 'vitest';
import { DeviceBench } from '../testing/hosts';
import { SSD1306_I2C, SSD1306_SPI } from './ssd1306';

const UPRIGHT = [0xa1, 0xc8];
const ON = [0x8d, 0x14, 0xaf];

function lit({ device }) {
  const { rgba } = device.picture();
  const pixels = Array.from({ length: rgba.length / 4 }, (_, index) => index);
  return pixels.filter((index) => rgba[4 * index]).map((index) => `${index % 128},${index >> 7}`);
}

it.each([
  ['page mode', [...UPRIGHT, 0xb2, 0x0e, 0x17], ['127,17', '126,18']],
  ['a horizontal window', [...UPRIGHT, 0x20, 0, 0x21, 10, 11, 0x22, 1, 2], ['10,8', '11,9', '10,18']],
  ['a vertical window', [...UPRIGHT, 0x20, 1, 0x21, 10, 11, 0x22, 1, 2], ['10,8', '11,10', '10,17']],
  ['no remapping', [], ['125,61', '126,62', '127,63']],
  ['a start line', [...UPRIGHT, 0x41], ['1,0', '2,1', '0,63']],
  ['an offset', [...UPRIGHT, 0xd3, 60], ['0,4', '1,5', '2,6']],
])('places three pixels with %s', (_, commands, pixels) => {
  const bench = new DeviceBench(SSD1306_I2C);
  bench.i2c.write(0x3c, 0x00, ...ON, ...commands);
  bench.i2c.write(0x3c, 0x40, 1, 2, 4);
  expect(lit(bench)).toEqual(pixels);
});

it('fills glass of 32 lines, from single commands and data in one transfer', () => {
  const bench = new DeviceBench(SSD1306_I2C, { size: '128x32' });
  const commands = [...ON, ...UPRIGHT, 0xa8, 31, 0xda, 0x02, 0xb3];
  bench.i2c.write(0x3c, ...commands.flatMap((byte) => [0x80, byte]), 0x40, 0x81);
  expect(lit(bench)).toEqual(['0,24', '0,31']);
});

it('on SPI, needs its charge pump, inverts, and goes dark at a reset', () => {
  const bench = new DeviceBench(SSD1306_SPI);
  bench.spi([0xaf, 0xa7]);
  bench.set('dc', 1);
  bench.spi([0x03]);
  expect(lit(bench)).toEqual([]);
  const { frame } = bench.device.view();
  bench.set('dc', 0);
  bench.spi(ON);
  expect(lit(bench)).toHaveLength(128 * 64 - 2);
  expect(bench.device.view().frame).not.toBe(frame);
  bench.set('reset', 0);
  expect(lit(bench)).toEqual([]);
});
