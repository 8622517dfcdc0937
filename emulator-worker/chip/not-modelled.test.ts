import { expect, test } from 'vitest';
import { rev2Chip } from './testing/rev2-chip';
import { keepAwake, sleep, stopIn } from './testing/sleep';
import { TestChip } from './testing/test-chip';

const unmodelled = (chip: TestChip) =>
  chip.diagnostics.filter(({ code }) => code === 'not-modelled').map(({ message }) => message);

test.each([
  ['MCM_SRAMAP', { SRAMLAP: 2 }, /arbitration/],
  ['I2C0_C2', { SBRC: 1 }, /baud rate/],
  ['SDHC_PROCTL', { WECINS: 1 }, /waking/],
  ['I2S0_CR', { I2SEN: 1, TE: 1, SYNCTXFS: 1 }, /SYNCTXFS/],
  ['PORTA_PCR6', { MUX: 7 }, /trace pins/],
])('%s says that %j is not modelled', (register, fields, message) => {
  const chip = new TestChip();
  chip.enableClocks('I2C0', 'SDHC', 'I2S0', 'PORTA');
  chip.write(register, 0);
  expect(unmodelled(chip)).toEqual([]);
  chip.write(register, fields);
  expect(unmodelled(chip)).toEqual([expect.stringMatching(message)]);
});

test.each([
  ['SPI0', { SPI0_MCR: { MSTR: 1 }, SPI0_CTAR0: { FMSZ: 7, BR: 12 }, SPI0_PUSHR: 1 }],
  // Erases a sector of the upper block.
  ['FTFL', { FTFL_FCCOB0: 9, FTFL_FCCOB1: 6, FTFL_FSTAT: { CCIF: 1 } }],
])('a stop mode says that it does not wait for %s', (module, writes) => {
  const chip = new TestChip();
  chip.enableClocks('SPI0');
  keepAwake(chip);
  for (const [register, value] of Object.entries(writes)) chip.write(register, value);
  expect(unmodelled(chip)).toEqual([]);
  stopIn(chip, 'STOP');
  expect(unmodelled(chip)).toEqual([expect.stringMatching(`^${module}: waiting for the end`)]);
});

test.each([
  ['SIM_FCFG1', 'FLASHDIS'],
  ['SIM_FCFG1', 'FLASHDOZE'],
  ['MCG_SC', 'FLTPRSRV'],
  ['RTC_IER', 'WPON'],
  ['MCM_PID', 'PID'],
  ['CMP0_MUXCR', 'PSTM'],
  ['CMP1_MUXCR', 'PSTM'],
  ['CMP2_MUXCR', 'PSTM'],
])('rev 2 says that %s[%s] is not modelled', (register, field) => {
  const chip = rev2Chip('RTC', 'CMP0');
  chip.modify(register, { [field]: 0 });
  expect(unmodelled(chip)).toEqual([]);
  chip.modify(register, { [field]: 1 });
  expect(unmodelled(chip)).toEqual([expect.stringContaining(`[${field}]`)]);
});

test.each(['CAN0', 'CAN1'])("%s's wake-up filter matters only with self wake-up", (module) => {
  const chip = rev2Chip(module);
  chip.modify(`${module}_MCR`, { WAKSRC: 1 });
  chip.modify(`${module}_MCR`, { WAKSRC: 0, SLFWAK: 1 });
  expect(unmodelled(chip)).toEqual([]);
  chip.modify(`${module}_MCR`, { WAKSRC: 1 });
  expect(unmodelled(chip)).toEqual([
    `${module}: the wake-up filter is not modelled. Leave MCR[WAKSRC] clear.`,
  ]);
});

test.each([
  [{ BCS: 1 }, /swapping/],
  [{ BCD: 1, MSEL: 2 }, /MSEL/],
  [{ BCD: 1 }, /stop mode/],
])('a running SAI with %j names what is not modelled', (TCR2, message) => {
  const chip = rev2Chip('I2S0');
  chip.write('I2S0_TCR2', TCR2);
  expect(unmodelled(chip)).toEqual([]);
  chip.write('I2S0_TCSR', { TE: 1 });
  sleep(chip, { deep: true });
  expect(unmodelled(chip)[0]).toMatch(message);
});
