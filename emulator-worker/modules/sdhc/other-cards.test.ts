// What no device has: eight data lines, and the signals of SDIO. The test plays the card.
import { expect, it } from 'vitest';
import { MANY, PINS, READ, SD_HZ, SdhcBench } from './testing/bench';

const EIGHT_LINES = [PINS.d0, PINS.d1, PINS.d2, PINS.d3, 'PTD12', 'PTD13', 'PTD14', 'PTD15'];
/** The 16 clocks of CRC after one byte: a line that carried a 1 sends the polynomial, and the others zeros. */
const crcAfter = (byte) => Array.from({ length: 16 }, (_, clock) => ((0x1021 << clock) & 0x8000 ? byte : 0));

function onEightLines(BLKSIZE) {
  const bench = new SdhcBench();
  EIGHT_LINES.forEach((pin, line) => bench.mux(pin, `SDHC0_D${line}`, { PE: 1, PS: 1 }));
  bench.modify('SDHC_PROCTL', { DTW: 2 });
  bench.write('SDHC_BLKATTR', { BLKSIZE });
  return bench;
}

it('writes a byte a clock on eight lines, with a CRC for each', () => {
  const bench = onEightLines(4);
  bench.command(24, 0, { DPSEL: 1 });
  const bytes = [];
  const levels = () => EIGHT_LINES.reduce((byte, pin, line) => byte | (bench.net(pin).level << line), 0);
  bench.net(PINS.clk).observe((level) => level && bytes.push(levels()));
  bench.writeWords([0xc500_0000]);
  bench.run(30 / SD_HZ);
  const start = bytes.indexOf(0);
  expect(bytes.slice(start, start + 22)).toEqual([0, 0, 0, 0, 0xc5, ...crcAfter(0xc5), 0xff]);
});

it.each([
  [0xc5, ['CC', 'TC', 'BRR']],
  [0x45, ['CC', 'BRR', 'DCE']],
])('reads on eight lines, and checks the CRC of each: %i', (checked, flags) => {
  const bench = onEightLines(4);
  bench.command(17, 0, { DPSEL: 1, DTDSEL: 1 });
  const bytes = [0, 0, 0, 0, 0xc5, ...crcAfter(checked), 0xff];
  bench.net(PINS.clk).observe((level) => {
    if (level || bytes.length === 0) return;
    const byte = bytes.shift();
    EIGHT_LINES.forEach((pin, line) => bench.driver(pin).drive((byte >> line) & 1));
  });
  expect([bench.readWords(1), bench.flags]).toEqual([[0xc500_0000], flags]);
});

it('latches a card interrupt from DAT1, which comes back until the card lets go', () => {
  const bench = new SdhcBench().select();
  bench.write('SDHC_IRQSIGEN', { CINTIEN: 1 });
  bench.command(17, 0, READ);
  bench.readWords(128);
  expect(bench.irq('SDHC')).toBe(false);
  bench.driver(PINS.d1).drive(0);
  expect(bench.irq('SDHC')).toBe(true);
  bench.write('SDHC_IRQSTAT', { CINT: 1 });
  bench.driver(PINS.d1).drive(null);
  expect(bench.irq('SDHC')).toBe(true);
  bench.write('SDHC_IRQSTAT', { CINT: 1 });
  expect(bench.irq('SDHC')).toBe(false);
});

it.each([
  [1, 0, [1, 1]],
  [4, 0, [0, 0]],
  [4, 1, [0, 1]],
])('on %i lines with IABG %i, takes an interrupt in a read and at its gap: %j', (width, IABG, taken) => {
  const bench = new SdhcBench().select(width);
  bench.modify('SDHC_PROCTL', { SABGREQ: 1, IABG });
  bench.command(18, 0, { ...READ, MSBSEL: 1 });
  const pulse = () => {
    bench.write('SDHC_IRQSTAT', { CINT: 1 });
    for (const level of [0, null]) bench.driver(PINS.d1).drive(level);
    return bench.field('SDHC_IRQSTAT', 'CINT');
  };
  const during = pulse();
  bench.readWords(128);
  expect([during, pulse()]).toEqual(taken);
});

it.each([0, 1])('with RWCTL %i pauses a read by stopping the clock, or by holding DAT2 low', (RWCTL) => {
  const bench = new SdhcBench().select(1);
  bench.modify('SDHC_SYSCTL', { PEREN: 1 });
  bench.modify('SDHC_PROCTL', { SABGREQ: 1, RWCTL });
  bench.write('SDHC_BLKATTR', { BLKSIZE: 512, BLKCNT: 2 });
  bench.command(18, 0, { ...READ, ...MANY });
  bench.readWords(128);
  const lines = () => [bench.field('SDHC_PRSSTAT', 'SDOFF'), bench.net(PINS.d2).level];
  expect(lines()).toEqual(RWCTL ? [0, 0] : [1, 1]);
  bench.modify('SDHC_PROCTL', { SABGREQ: 0, CREQ: 1 });
  expect(lines()).toEqual([0, 1]);
});

it.each([1, 2])('says that suspend and resume are not modelled: CMDTYP %i', (CMDTYP) => {
  const bench = new SdhcBench();
  bench.issue(52, 0, { CMDTYP });
  expect(bench.diagnostics).toMatchObject([
    {
      message:
        'SDHC: SDIO suspend and resume is not modelled. Set XFERTYP[CMDTYP] to 0, or to 3 for an abort.',
    },
  ]);
});
