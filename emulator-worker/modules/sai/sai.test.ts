import { describe, expect, it } from 'vitest';
import { countEvents } from '../../chip/testing/events';
import { rev2Chip } from '../../chip/testing/rev2-chip';

const I2S = { FRSZ: 1, SYWD: 15, MF: 1, FSE: 1, FSP: 1 };
const WORDS = [0xa55a, 0x8001, 0x1234, 0xfedc];

/** 16-bit stereo. The 8 MHz crystal gives a 4 MHz master clock, and a bit takes 1 us. TXD0 is wired to RXD0. */
function bench(frame = I2S, { synchronous = true } = {}) {
  const chip = rev2Chip('I2S0');
  chip.write('OSC_CR', { ERCLKEN: 1 });
  const pins = {
    PTE6: 'MCLK',
    PTE7: 'RXD0',
    PTE8: 'RX_FS',
    PTE9: 'RX_BCLK',
    PTE10: 'TXD0',
    PTE11: 'TX_FS',
    PTE12: 'TX_BCLK',
  };
  for (const [pin, signal] of Object.entries(pins)) chip.mux(pin, `I2S0_${signal}`);
  chip.write('I2S0_MCR', { MOE: 1, MICS: 1 });
  chip.write('I2S0_MDR', { FRACT: 1, DIVIDE: 3 });
  for (const side of ['T', 'R']) {
    const master = Number(side === 'T');
    chip.write(`I2S0_${side}CR2`, {
      BCP: 1,
      MSEL: 1,
      DIV: 1,
      BCD: master,
      SYNC: synchronous ? 1 - master : 0,
    });
    chip.write(`I2S0_${side}CR3`, 1 << 16);
    chip.write(`I2S0_${side}CR4`, { ...frame, FSD: master });
    chip.write(`I2S0_${side}CR5`, { WNW: 15, W0W: 15, FBT: frame.MF ? 15 : 0 });
  }
  for (const [from, to] of Object.entries({ PTE10: 'PTE7', PTE11: 'PTE8', PTE12: 'PTE9' })) {
    const driver = chip.driver(to);
    driver.drive(chip.net(from).level);
    chip.net(from).observe((level) => driver.drive(level));
  }
  for (const word of WORDS) chip.write('I2S0_TDR0', word);
  const start = (flags = {}) => {
    chip.write('I2S0_RCSR', { RE: 1, ...flags });
    chip.write('I2S0_TCSR', { TE: 1, ...flags });
  };
  return { chip, start, received: (count) => Array.from({ length: count }, () => chip.read('I2S0_RDR0')) };
}

describe('SAI', () => {
  it('sends I2S: the sync falls one bit before the first word, whose top bit leads', () => {
    const { chip, start } = bench();
    const samples = [];
    chip
      .net('PTE12')
      .observe((level) => level && samples.push([chip.net('PTE11').level, chip.net('PTE10').level]));
    start();
    chip.run(100e-6);
    const first = samples.findIndex(([sync]) => sync === 0);
    const column = (index, skip) =>
      parseInt(
        samples
          .slice(first + skip, first + skip + 32)
          .map((sample) => sample[index])
          .join(''),
        2,
      );
    expect([column(0, 0), column(1, 1)]).toEqual([0x0000_ffff, 0xa55a_8001]);
    expect(['PTE6', 'PTE12', 'PTE11'].map((pin) => Math.round(chip.net(pin).measure().hz))).toEqual([
      4e6, 1e6, 31_250,
    ]);
  });

  it.each([
    [I2S, true],
    [I2S, false],
    [{ FRSZ: 1, SYWD: 0, MF: 0 }, true],
    [{ FRSZ: 3, SYWD: 15, MF: 1 }, false],
  ])('receives %o, synchronous: %s', (frame, synchronous) => {
    const { chip, start, received } = bench(frame, { synchronous });
    start();
    chip.run(70e-6);
    expect([chip.read('I2S0_RFR0'), received(4), chip.field('I2S0_RCSR', 'SEF')]).toEqual([
      4 << 16,
      WORDS,
      0,
    ]);
  });

  it.each([
    I2S,
    { ...I2S, FSE: 0 },
    { FRSZ: 2, SYWD: 0, FSE: 1 },
    { FRSZ: 0, SYWD: 6, MF: 1 },
    { FRSZ: 0, SYWD: 14, FSE: 1 },
  ])('sends %j alone just as it does with its receiver, which needs every edge', (frame) => {
    const [alone, followed] = [0, 1].map((RE) => {
      const { chip } = bench(frame);
      const edges = ['PTE10', 'PTE11'].map((pin) => chip.record(pin));
      chip.write('I2S0_RCSR', { RE });
      chip.write('I2S0_TCSR', { TE: 1 });
      chip.run(40.2e-6);
      chip.write('I2S0_TCSR', 0);
      chip.run(100e-6);
      return edges;
    });
    expect(followed[0].length).toBeGreaterThan(15);
    expect(alone).toEqual(followed);
  });

  it('can start its receiver in the middle of a word', () => {
    const { chip, received } = bench();
    chip.write('I2S0_TCSR', { TE: 1 });
    chip.run(8e-6);
    chip.write('I2S0_RCSR', { RE: 1 });
    chip.run(60e-6);
    expect(received(2)).toEqual(WORDS.slice(2));
  });

  it('costs two events a word while it only sends', () => {
    const chip = rev2Chip('I2S0');
    chip.write('I2S0_TCR2', { BCD: 1 });
    chip.write('I2S0_TCR3', 1 << 16);
    chip.write('I2S0_TCR4', { ...I2S, FSD: 1 });
    chip.write('I2S0_TCR5', { WNW: 15, W0W: 15, FBT: 15 });
    chip.write('I2S0_TCSR', { TE: 1 });
    chip.run(1e-4);
    expect(countEvents(chip, () => chip.runTicks(chip.clocks.bus, 100 * 32))).toBe(200);
  });

  it('requests at the watermarks, on two interrupts and two DMA requests', () => {
    const { chip, start } = bench();
    chip.write('I2S0_TCR1', 2);
    chip.write('I2S0_RCR1', 1);
    start({ FRIE: 1, FRDE: 1 });
    const requests = () =>
      [
        chip.irq('I2S0_Tx'),
        chip.irq('I2S0_Rx'),
        ...['tx', 'rx'].map((side) => chip.chip.fabric.dmaRequest(`I2S0 ${side}`).asserted),
      ]
        .map(Number)
        .join('');
    expect([16e-6, 3e-6, 13e-6, 3e-6].map((seconds) => (chip.run(seconds), requests()))).toEqual([
      '0000',
      '1010',
      '1010',
      '1111',
    ]);
  });

  it('flags an underrun and an overflow, and skips masked words', () => {
    const { chip, start, received } = bench();
    chip.write('I2S0_RMR', 2);
    start();
    chip.run(64e-6);
    expect(chip.field('I2S0_TCSR', 'FEF')).toBe(0);
    chip.run(3e-6);
    expect([chip.field('I2S0_TCSR', 'FEF'), chip.field('I2S0_RCSR', 'FEF')]).toEqual([1, 0]);
    chip.run(220e-6);
    expect([chip.field('I2S0_RCSR', 'FEF'), received(3)]).toEqual([1, [WORDS[0], WORDS[2], 0]]);
  });

  it.each([
    [0, ['transmit FIFO ran empty']],
    [0.02, []],
  ])(
    'takes an underrun for a gap in the sound, unless the next word comes much later: %f s',
    (pause, told) => {
      const { chip, start } = bench();
      start();
      chip.run(70e-6 + pause);
      expect(chip.diagnostics).toEqual([]);
      chip.write('I2S0_TDR0', 1);
      expect(chip.diagnostics.map(({ message }) => message)).toEqual(
        told.map((text) => expect.stringContaining(text)),
      );
    },
  );

  it('tells of a frame sync that comes before its frame is over', () => {
    const { chip, start } = bench(I2S, { synchronous: false });
    chip.modify('I2S0_RCR4', { FRSZ: 3 });
    start();
    chip.run(60e-6);
    expect(chip.diagnostics).toMatchObject([
      { code: 'data-lost', message: expect.stringContaining('I2S0_RCSR[SEF]') },
    ]);
  });

  it('ends its frame when disabled, and runs the same from a snapshot', () => {
    const { chip, start, received } = bench();
    start();
    chip.run(5e-6);
    chip.write('I2S0_TCSR', { BCE: 1 });
    const snapshot = chip.kernel.store.save();
    for (let pass = 0; pass < 2; pass++) {
      expect([27e-6, 3e-6].map((seconds) => (chip.run(seconds), chip.field('I2S0_TCSR', 'TE')))).toEqual([
        1, 0,
      ]);
      expect([received(2), chip.read('I2S0_TFR0')]).toEqual([WORDS.slice(0, 2), 0x4_0002]);
      chip.kernel.store.restore(snapshot);
    }
  });
});
