import { describe, expect, it } from 'vitest';
import { DeviceBench } from '../testing/hosts';
import { EEPROM_24C256 } from './24c256';
import { W25Q } from './w25q';

describe('24C256', () => {
  it('wraps a write in its page, is deaf for 5 ms, and wraps a read at its end', () => {
    const bench = new DeviceBench(EEPROM_24C256, { address: 0x52 });
    expect([bench.i2c.write(0x50), bench.i2c.write(0x52, 0x00, 0x3f, 1, 2, 3)]).toEqual([false, true]);
    bench.run(4.99e-3);
    expect(bench.i2c.write(0x52)).toBe(false);
    bench.run(0.01e-3);
    expect(bench.i2c.read(0x52, [0xff, 0xff], 4)).toEqual([0xff, 2, 3, 0xff]);
    expect(bench.i2c.read(0x52, [0x00, 0x3f], 2)).toEqual([1, 0xff]);
  });

  it('stores nothing without a stop, or with WP high', () => {
    const bench = new DeviceBench(EEPROM_24C256);
    bench.i2c.read(0x50, [0, 0, 7], 1);
    bench.set('wp', 1);
    expect(bench.i2c.write(0x50, 0, 0, 8)).toBe(true);
    expect(bench.i2c.read(0x50, [0, 0], 1)).toEqual([0xff]);
  });

  it('takes an image that fits, and keeps its bytes if one does not', () => {
    const { device, i2c } = new DeviceBench(EEPROM_24C256);
    device.contents.write(Uint8Array.of(4, 5));
    expect(() => device.contents.write(new Uint8Array(32769))).toThrow('holds 32768');
    expect(i2c.read(0x50, [0, 0], 3)).toEqual([4, 5, 0xff]);
  });
});

describe('W25Q', () => {
  const at = (address) => [address >> 16, (address >> 8) & 0xff, address & 0xff];
  const status = (bench) => bench.spi([0x05, 0])[1];
  const read = (bench, address) => bench.spi([0x0b, ...at(address), 0, 0])[5];
  function change(bench, bytes, seconds = 0.01) {
    bench.spi([0x06]);
    bench.spi(bytes);
    bench.run(seconds);
  }

  it.each([
    ['W25Q80', 0x14, 0x13],
    ['W25Q128', 0x18, 0x17],
  ])('names itself as a %s', (model, capacity, id) => {
    const bench = new DeviceBench(W25Q, { model });
    expect(bench.spi([0x9f, 0, 0, 0]).slice(1)).toEqual([0xef, 0x40, capacity]);
    expect(bench.spi([0x90, 0, 0, 0, 0, 0]).slice(4)).toEqual([0xef, id]);
    bench.spi([0xb9]);
    expect(bench.spi([0x9f, 0])[1]).toBe(0);
    expect([bench.spi([0xab, 0, 0, 0, 0])[4], bench.spi([0x9f, 0])[1]]).toEqual([id, 0xef]);
    expect(bench.nets.miso.floating).toBe(true);
  });

  it('programs only zeros, within a page, after a write enable and on a whole byte', () => {
    const bench = new DeviceBench(W25Q);
    bench.spi([0x02, ...at(0x100), 0]);
    bench.spi([0x06]);
    bench.spi([0x02, ...at(0x100), 0], 3);
    change(bench, [0x02, ...at(0x1ff), 0xf0, 0x3c]);
    change(bench, [0x02, ...at(0x1ff), 0x1f]);
    expect([0x100, 0x1ff, 0x200].map((address) => read(bench, address))).toEqual([0x3c, 0x10, 0xff]);
  });

  it.each([
    [[0x20, 0, 0, 5], 0x1000, 0.045],
    [[0x52, 0, 0, 5], 0x8000, 0.12],
    [[0xd8, 0, 0, 5], 0x10000, 0.15],
  ])('erases by %j, and is busy meanwhile', (command, size, seconds) => {
    const bench = new DeviceBench(W25Q);
    bench.device.contents.write(new Uint8Array(0x20000).fill(1));
    change(bench, command, seconds - 1e-6);
    expect([status(bench), read(bench, size)]).toEqual([3, 0]);
    bench.run(1e-6);
    expect([status(bench), read(bench, size - 1), read(bench, size)]).toEqual([0, 0xff, 1]);
  });

  it.each([
    [[0x04], 0x3f0000, 0x3effff],
    [[0x68], 0x1fff, 0x2000],
    [[0x04, 0x40], 0x3effff, 0x3f0000],
  ])('protects blocks by the status %j', (bits, locked, free) => {
    const bench = new DeviceBench(W25Q);
    change(bench, [0x01, ...bits]);
    for (const address of [locked, free]) change(bench, [0x02, ...at(address), 7]);
    expect([read(bench, locked), read(bench, free)]).toEqual([0xff, 7]);
  });

  it('leaves a snapshot as it was, and names a command that it lacks', () => {
    const bench = new DeviceBench(W25Q);
    change(bench, [0x02, ...at(0), 0xfe]);
    const saved = bench.kernel.store.save();
    for (const byte of [0x0f, 0xf0]) {
      change(bench, [0x02, ...at(0), byte]);
      expect(read(bench, 0)).toBe(byte & 0xfe);
      bench.kernel.store.restore(saved);
    }
    bench.spi([0xeb]);
    expect(bench.kernel.diagnostics.all[0].message).toContain('0xeb is not modelled');
  });
});
