// The card on pins that are driven edge by edge. The SDHC's tests have it on waves.
import { describe, expect, it } from 'vitest';
import { Context, Kernel, MICROSECOND, Net, Strength } from '../../kernel';
import {
  crc16,
  readBlockFrame,
  sealed,
  toBytes,
  toSymbols,
  wordAt,
  wordBytes,
} from '../../protocols/sd/frames';
import { SD_CARD, SD_CARD_SPI } from './sd-card';

const BLOCK = Array.from({ length: 512 }, (_, index) => (7 * index) & 0xff);
const frameOf = (index, argument) => sealed([0x40 | index, ...wordBytes(argument)]);

function socket(type, capacity = 'high') {
  const kernel = new Kernel();
  const host = new Context(kernel, 'host');
  const nets = Object.fromEntries(type.pins.map((role) => [role, new Net(kernel, role)]));
  const pins = Object.fromEntries(type.pins.map((role) => [role, host.driver(nets[role], Strength.Output)]));
  const card = type.create(new Context(kernel, 'card'), nets, { size: '4MiB', capacity });
  /** One clock at 1 MHz. */
  const clock = (pin, sample) => {
    pin.drive(1);
    const level = sample();
    kernel.scheduler.advance(MICROSECOND);
    pin.drive(0);
    return level;
  };
  return { kernel, nets, pins, card, clock };
}

describe('in SPI mode', () => {
  function start(capacity = 'high') {
    const { kernel, nets, pins, card, clock } = socket(SD_CARD_SPI, capacity);
    const exchange = (bytes) =>
      toBytes(toSymbols(bytes).map((bit) => (pins.mosi.drive(bit), clock(pins.sck, () => nets.miso.level))));
    const read = (count) => exchange(Array(count).fill(0xff));
    /** How many bytes come before one that is not `byte`, and that one. */
    const skip = (byte) => {
      for (let count = 0; count < 40; count++) {
        const [next] = read(1);
        if (next !== byte) return [count, next];
      }
      return [Infinity, byte];
    };
    const command = (index, argument = 0) => (exchange(frameOf(index, argument)), skip(0xff)[1]);
    const readBlock = (length) => {
      expect(skip(0xff)[1]).toBe(0xfe);
      const bytes = read(length);
      expect(wordAt([0, 0, ...read(2)], 0)).toBe(crc16(toSymbols(bytes)));
      return bytes;
    };
    pins.cs.drive(0);
    expect([command(8, 0x1aa), command(0), command(8, 0x1aa), read(4)]).toEqual([
      0xff,
      1,
      1,
      [0, 0, 1, 0xaa],
    ]);
    expect([command(17), command(55), command(41, 1 << 30)]).toEqual([0b101, 1, 1]);
    kernel.scheduler.advance(1000 * MICROSECOND);
    expect([command(55), command(41, 1 << 30), command(58)]).toEqual([1, 0, 0]);
    expect(read(4)).toEqual([capacity === 'high' ? 0xc0 : 0x80, 0xff, 0x80, 0]);
    return { nets, card, exchange, read, skip, command, readBlock };
  }

  it('writes a block, is busy for 150 µs, and reads it back', () => {
    const { card, exchange, read, skip, command, readBlock } = start();
    expect(command(24, 5000)).toBe(0);
    exchange([0xff, 0xfe, ...BLOCK, 0, 0]);
    expect([read(1)[0] & 0x1f, skip(0)]).toEqual([0b00101, [Math.ceil(150 / 8) - 1, 0xff]]);
    expect([command(17, 5000), readBlock(512), command(13), read(1)]).toEqual([0, BLOCK, 0, [0]]);
    expect([...card.contents.read().subarray(512 * 5000, 512 * 5001)]).toEqual(BLOCK);
    expect([command(17, 8192), card.view().blocksWritten]).toEqual([0x40, 1]);
  });

  it('moves many blocks by byte address, and tells its size, at standard capacity', () => {
    const { exchange, read, skip, command, readBlock } = start('standard');
    expect(command(9)).toBe(0);
    const csd = readBlock(16);
    const [size, multiplier] = [(wordAt(csd, 6) >>> 14) & 0xfff, (wordAt(csd, 9) >>> 23) & 7];
    expect((size + 1) * 2 ** (multiplier + 2 + (csd[5] & 0xf))).toBe(4 * 2 ** 20);
    expect([command(25, 0x10_0001), command(25, 0x10_0000)]).toEqual([0x20, 0]);
    for (const block of [BLOCK, BLOCK.toReversed()]) {
      exchange([0xfc, ...block, 0, 0]);
      read(1);
      skip(0);
    }
    exchange([0xfd, 0xff]);
    expect([command(18, 0x10_0000), readBlock(512), readBlock(512)]).toEqual([0, BLOCK, BLOCK.toReversed()]);
    expect([command(12), read(2)]).toEqual([0, [0xff, 0xff]]);
  });

  it('checks CRCs when asked to, and forgets its mode when it is taken out', () => {
    const { nets, card, exchange, read, command } = start();
    expect([command(59, 1), command(24, 5000)]).toEqual([0, 0]);
    exchange([0xfe, ...BLOCK, 0, 0]);
    expect([read(1)[0] & 0x1f, card.view().blocksWritten, nets.cd.level]).toEqual([0b01011, 0, 0]);
    card.setControl('inserted', false);
    expect([command(0), nets.cd.level]).toEqual([0xff, 1]);
    card.setControl('inserted', true);
    expect([command(13), command(0)]).toEqual([0xff, 1]);
  });
});

it('gives its partition table to a bit-banged SD bus', () => {
  const { kernel, nets, pins, clock } = socket(SD_CARD);
  const receive = (net, length) => {
    for (let wait = 0; clock(pins.clk, () => net.level) === 1; wait++) expect(wait).toBeLessThan(200);
    return [0, ...Array.from({ length: length - 1 }, () => clock(pins.clk, () => net.level))];
  };
  const command = (index, argument = 0, length = 48) => {
    for (const bit of toSymbols([0xff, ...frameOf(index, argument)])) {
      pins.cmd.drive(bit ? null : 0);
      clock(pins.clk, () => 0);
    }
    return wordAt(toBytes(receive(nets.cmd, length)), 1);
  };
  do command(55);
  while (command(41, 0x4010_0000) >>> 31 === 0);
  command(2, 0, 136);
  expect([command(7, command(3)), command(17, 0)]).toEqual([0x700, 0x900]);
  const { bytes, crcGood } = readBlockFrame(receive(nets.d0, 4096 + 18), 1);
  expect([bytes.slice(510), crcGood, kernel.diagnostics.all]).toEqual([[0x55, 0xaa], true, []]);
});

it('saves only the pages in use, and shares them between snapshots', () => {
  const { kernel } = socket(SD_CARD);
  const pages = () =>
    Object.values(kernel.store.save().parts).find((part) => Array.isArray(part) && part.length === 1024);
  expect(pages()).toBe(pages());
  expect(pages().filter(Boolean).length).toBeLessThan(5);
});
