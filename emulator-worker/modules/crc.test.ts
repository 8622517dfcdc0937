import { describe, expect, it } from 'vitest';
import { TestChip } from '../chip/testing/test-chip';

const DATA = 0x4003_2000;
const CHECK = Buffer.from('123456789');

/** The published parameters, and each one's check value for "123456789". */
const STANDARDS = [
  ['CRC-16/CCITT-FALSE', 16, 0x1021, 0xffff, false, false, 0x29b1],
  ['CRC-16/XMODEM', 16, 0x1021, 0, false, false, 0x31c3],
  ['CRC-16/GENIBUS', 16, 0x1021, 0xffff, false, true, 0xd64e],
  ['CRC-16/KERMIT', 16, 0x1021, 0, true, false, 0x2189],
  ['CRC-16/MODBUS', 16, 0x8005, 0xffff, true, false, 0x4b37],
  ['CRC-16/MAXIM', 16, 0x8005, 0, true, true, 0x44c2],
  ['CRC-32', 32, 0x04c11db7, 0xffffffff, true, true, 0xcbf43926],
  ['CRC-32C', 32, 0x1edc6f41, 0xffffffff, true, true, 0xe3069283],
  ['CRC-32/BZIP2', 32, 0x04c11db7, 0xffffffff, false, true, 0xfc891918],
  ['CRC-32/MPEG-2', 32, 0x04c11db7, 0xffffffff, false, false, 0x0376e6e7],
  ['CRC-32/POSIX', 32, 0x04c11db7, 0, false, true, 0x765e7680],
] as const;

function setUp() {
  const chip = new TestChip();
  chip.enableClocks('CRC');
  return { chip, bus: chip.chip.fabric.bus };
}

describe('CRC', () => {
  it.each(STANDARDS)(
    'gives the check value of %s at every width, in either byte order',
    (_, width, polynomial, seed, reflected, inverted, check) => {
      const { chip, bus } = setUp();
      for (const size of [1, 2, 4]) {
        for (const littleEndian of [false, true]) {
          const TOT = littleEndian ? (reflected ? 2 : 3) : reflected ? 1 : 0;
          const mode = { TCRC: +(width === 32), FXOR: +inverted, TOTR: reflected ? 2 : 0 };
          chip.write('CRC_CTRL', { ...mode, TOT, WAS: 1 });
          chip.write('CRC_GPOLY', polynomial);
          chip.write('CRC_CRC', seed);
          chip.write('CRC_CTRL', { ...mode, TOT });
          for (let at = 0; at < 8; at += size)
            bus.write(DATA, size, littleEndian ? CHECK.readUIntLE(at, size) : CHECK.readUIntBE(at, size));
          bus.write(DATA + 3, 1, CHECK[8]);
          // A transposed 16-bit result lies in the upper half.
          expect(bus.read(DATA + (width === 16 && reflected ? 2 : 0), width / 8)).toBe(check);
        }
      }
    },
  );

  it.each([
    [0, 0x12345678],
    [1, 0x482c6a1e],
    [2, 0x1e6a2c48],
    [3, 0x78563412],
  ])('transposes a result by type %i, and never a seed', (type, expected) => {
    const { chip } = setUp();
    chip.write('CRC_CTRL', { TCRC: 1, WAS: 1, TOT: type });
    chip.write('CRC_CRC', 0x12345678);
    expect(chip.read('CRC_CRC')).toBe(0x12345678);
    chip.write('CRC_CTRL', { TCRC: 1, TOTR: type });
    expect(chip.read('CRC_CRC')).toBe(expected);
  });

  it('takes a seed in parts, and carries on from a snapshot', () => {
    const { chip, bus } = setUp();
    chip.write('CRC_CTRL', { WAS: 1 });
    bus.write(DATA, 1, 0x0f);
    bus.write(DATA + 1, 1, 0x1d);
    chip.write('CRC_CTRL', 0);
    const snapshot = chip.kernel.store.save();
    for (let pass = 0; pass < 2; pass++) {
      for (const byte of CHECK) bus.write(DATA, 1, byte);
      expect(chip.read('CRC_CRC')).toBe(0xe5cc); // CRC-16/AUG-CCITT
      chip.kernel.store.restore(snapshot);
    }
  });
});
