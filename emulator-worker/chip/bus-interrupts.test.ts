import { expect, test } from 'vitest';
import { TestChip } from './testing/test-chip';

const PORTS = ['SPI0', 'SPI1', 'SPI2', 'I2C0', 'I2C1'];

test.each(PORTS)('%s has an interrupt of its own', (port) => {
  const chip = new TestChip();
  chip.enableClocks(port);
  // An SPI port ends a frame. An I2C port asks for a repeated start on a bus that it does not own.
  const writes = port.startsWith('SPI')
    ? { MCR: { MSTR: 1 }, CTAR0: { FMSZ: 7 }, RSER: { TCF_RE: 1 }, PUSHR: 1 }
    : { C1: { IICEN: 1, IICIE: 1, RSTA: 1 } };
  for (const [register, value] of Object.entries(writes)) chip.write(`${port}_${register}`, value);
  chip.run(1e-4);
  expect(PORTS.filter((other) => chip.irq(other))).toEqual([port]);
});
