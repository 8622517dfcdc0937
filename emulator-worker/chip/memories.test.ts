import { describe, expect, test } from 'vitest';
import { BUS_ERROR } from '../kernel';
import { PARTS } from '../parts';
import { TestChip } from './testing/test-chip';

const KIB = 1024;

// Chapters 3 and 4: program flash, FlexNVM and SRAM in KB.
describe.each([
  ['MK10DN512Z', 512, 0, 128],
  ['MK10DX256Z', 256, 256, 64],
  ['MK10DX128Z', 128, 128, 32],
])('the %s', (name, flash, flexNvm, sram) => {
  const { bus } = new TestChip({ part: PARTS.find((part) => part.name === name) }).chip.fabric;
  const expectMissing = (address: number) =>
    expect([bus.read(address, 4), bus.write(address, 4, 0)]).toEqual([BUS_ERROR, false]);
  const expectErasedFlash = (address: number) =>
    expect([bus.write(address, 4, 0), bus.read(address, 4)]).toEqual([false, 0xffff_ffff]);
  const expectRam = (start: number, end: number) => {
    for (let address = start; address < end; address += 4) bus.write(address, 4, address);
    for (let address = start; address < end; address += 4)
      if (bus.read(address, 4) !== address) expect.fail(`No RAM of its own at ${address}`);
    expectMissing(start - 4);
    expectMissing(end);
  };

  test(`has ${flash} KB of flash at 0`, () => {
    expectErasedFlash(flash * KIB - 4);
    expectMissing(flash * KIB);
  });

  test(`has ${flexNvm} KB of FlexNVM`, () => {
    if (flexNvm > 0) [0x1000_0000, 0x1000_0000 + flexNvm * KIB - 4].forEach(expectErasedFlash);
    expectMissing(0x1000_0000 + flexNvm * KIB);
  });

  test('has 4 KB of FlexRAM or programming acceleration RAM', () => expectRam(0x1400_0000, 0x1400_1000));

  test(`has ${sram} KB of SRAM, half on each side of 0x20000000`, () =>
    expectRam(0x2000_0000 - (sram * KIB) / 2, 0x2000_0000 + (sram * KIB) / 2));

  test('has nothing in the reserved regions', () =>
    [0x2400_0000, 0x3000_0000, 0x4010_0000, 0x4400_0000, 0xe010_0000].forEach(expectMissing));
});
