import { expect, test } from 'vitest';
import { BUS_ERROR } from '../kernel';
import { stopIn, wakeOn } from './testing/sleep';
import { TestChip } from './testing/test-chip';

/** A chip whose bridges let user mode through, so that each module's own rule shows. */
function openChip() {
  const chip = new TestChip();
  for (const letter of 'EFGHIJKLMNOP') chip.write(`AIPS0_PACR${letter}`, 0);
  const { bus } = chip.chip.fabric;
  const userMay = (name: string) => {
    const { address, size } = chip.locate(name);
    const value = chip.read(name);
    bus.privileged = false;
    const rights = { read: bus.read(address, size) !== BUS_ERROR, write: bus.write(address, size, value) };
    bus.privileged = true;
    return rights;
  };
  return { chip, userMay };
}

test('the MCG takes no write from user mode', () => {
  const { userMay } = openChip();
  expect(userMay('OSC_CR')).toEqual({ read: true, write: true });
  expect(userMay('MCG_C1')).toEqual({ read: true, write: false });
});

test('FlexCAN is closed to user mode until SUPV is cleared, and its MCR always', () => {
  const { chip, userMay } = openChip();
  chip.enableClocks('CAN0');
  expect(userMay('CAN0_IMASK1')).toEqual({ read: false, write: false });
  chip.write('CAN0_CTRL1', { CLKSRC: 1 });
  chip.modify('CAN0_MCR', { MDIS: 0 });
  chip.modify('CAN0_MCR', { SUPV: 0 });
  expect(userMay('CAN0_IMASK1')).toEqual({ read: true, write: true });
  expect(userMay('CAN0_MCR')).toEqual({ read: false, write: false });
});

test.each([
  ['SPI0', 'SPI0_MCR', 0x04, { read: false, write: false }],
  ['SPI2', 'SPI2_MCR', 0x100, { read: false, write: false }],
  ['SPI1', 'SPI1_POPR', 0, { read: true, write: false }],
  ['FB', 'FB_CSAR0', 0x50, { read: true, write: false }],
  ['CAN0', 'CAN0_MCR', 0x180, { read: false, write: false }],
  ['CAN0', 'CAN0_MCR', 0x0c, { read: true, write: true }],
  ['PIT', 'PIT_MCR', 0x04, { read: true, write: true }],
])('%s, at %s plus %i, allows %j', (module, register, offset, allowed) => {
  const chip = new TestChip();
  chip.enableClocks(module);
  const { bus } = chip.chip.fabric;
  const address = chip.locate(register).address + offset;
  expect({ read: bus.read(address, 4) !== BUS_ERROR, write: bus.write(address, 4, 0) }).toEqual(allowed);
});

test('a port misses an edge in LLS, and finds a level once the chip is awake', () => {
  const chip = new TestChip();
  for (const pin of ['PTD0', 'PTD1', 'PTD6']) chip.driver(pin).drive(1);
  chip.mux('PTD0', 'GPIO', { IRQC: 10 });
  chip.mux('PTD1', 'GPIO', { IRQC: 8 });
  chip.mux('PTD6', 'GPIO');
  chip.enableClocks('LLWU');
  chip.write('LLWU_PE4', { WUPE15: 2 });
  wakeOn(chip, 'LLW');
  stopIn(chip, 'LLS');
  for (const pin of ['PTD0', 'PTD1']) chip.driver(pin).drive(0);
  chip.run(0.001);
  expect([chip.chip.fabric.power.mode, chip.read('PORTD_ISFR')]).toEqual(['LLS', 0]);
  chip.driver('PTD6').drive(0);
  chip.run(0.001);
  expect([chip.chip.fabric.power.mode, chip.read('PORTD_ISFR')]).toEqual(['RUN', 0b10]);
});
