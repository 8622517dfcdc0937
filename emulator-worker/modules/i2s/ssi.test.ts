import { describe, expect, it } from 'vitest';
import { countEvents } from '../../chip/testing/events';
import { TestChip } from '../../chip/testing/test-chip';
import { SPEAKER } from '../../devices/speaker/speaker';
import { Context } from '../../kernel';

const PINS = {
  MCLK: 'PTE6',
  RXD: 'PTE7',
  RX_FS: 'PTE8',
  RX_BCLK: 'PTE9',
  TXD: 'PTE10',
  TX_FS: 'PTE11',
  TX_BCLK: 'PTE12',
};
/** The 8 MHz crystal over 8. */
const BIT = 1e-6;
const MASTER = { TXDIR: 1, TFDIR: 1, TFEN0: 1, TXBIT0: 1 };
const PHILIPS = { TEFS: 1, TFSI: 1, TSCKP: 1 };

function bench(registers, CR = {}) {
  const chip = new TestChip();
  chip.write('MCG_C2', 0x14);
  chip.write('OSC_CR', { ERCLKEN: 1 });
  chip.run(0.02);
  chip.modify('SIM_SOPT2', { I2SSRC: 2 });
  chip.enableClocks('I2S0');
  for (const [signal, pin] of Object.entries(PINS)) chip.mux(pin, `I2S0_${signal}`);
  for (const [name, value] of Object.entries(registers)) chip.write(`I2S0_${name}`, value);
  chip.write('I2S0_CR', { I2SEN: 1, ...CR });
  return chip;
}

const join = (chip, from, to) => {
  chip.driver(PINS[to]).drive(chip.net(PINS[from]).level);
  chip.net(PINS[from]).observe((level) => chip.driver(PINS[to]).drive(level));
};
const send = (chip, words, register = 'TX0') => words.forEach((word) => chip.write(`I2S0_${register}`, word));
const take = (chip, count, register = 'RX0') =>
  Array.from({ length: count }, () => chip.read(`I2S0_${register}`));

/** What the data and sync pins hold at each falling edge of the clock. */
function listen(chip) {
  const heard = { data: '', sync: '' };
  chip.net(PINS.TX_BCLK).observe((level) => {
    if (level === 1) return;
    heard.data += chip.net(PINS.TXD).floating ? 'z' : chip.net(PINS.TXD).level;
    heard.sync += chip.net(PINS.TX_FS).level;
  });
  return heard;
}

describe('I2S', () => {
  it.each([
    [{ TFSL: 1 }, 0xc1, 'zz11000001zzzzzzzz', '001000000000000000'],
    [{ TSHFD: 1, TEFS: 1 }, 0xc1, 'zz10000011zzzzzzzz', '011111111000000001'],
    [{ TXBIT0: 0, TFSI: 1 }, 0xc100, 'zz11000001zzzzzzzz', '110000000011111111'],
  ])('sends one word in a normal frame: %j', (TCR, word, data, sync) => {
    const chip = bench({ TCR: { ...MASTER, ...TCR }, TCCR: { WL: 3, DC: 1, PM: 3 } });
    const heard = listen(chip);
    send(chip, [word]);
    chip.modify('I2S0_CR', { TE: 1 });
    chip.run(18 * BIT);
    expect(heard).toEqual({ data, sync });
  });

  it('divides the core clock by a fraction, and by DIV2, PSR and PM', () => {
    const chip = bench(
      { TCR: MASTER, TCCR: { WL: 7, DC: 1, PM: 2, PSR: 1, DIV2: 1 } },
      { TE: 1, SYSCLKEN: 1 },
    );
    chip.write('SIM_CLKDIV2', { I2SFRAC: 2, I2SDIV: 6 });
    chip.modify('SIM_SOPT2', { I2SSRC: 0 });
    chip.run(0.002);
    const master = (chip.clocks.core.hz * 3) / 7;
    const ratios = ['MCLK', 'TX_BCLK', 'TX_FS'].map((pin) => master / chip.net(PINS[pin]).measure().hz);
    expect(ratios).toEqual([1, 96, 96 * 32].map((ratio) => expect.closeTo(ratio, 3)));
  });

  it('skips masked slots in network mode, repeats a word on underrun, and rests after its last frame', () => {
    const chip = bench(
      { TCR: MASTER, TCCR: { WL: 3, DC: 2, PM: 3 }, TMSK: 2, IER: { TIE: 1, TUE0EN: 1 } },
      { NET: 1 },
    );
    const heard = listen(chip);
    send(chip, [0xf0, 0x0f, 0xaa]);
    chip.modify('I2S0_CR', { TE: 1 });
    chip.run(42 * BIT);
    expect(chip.irq('I2S0')).toBe(false);
    chip.modify('I2S0_CR', { TE: 0 });
    chip.run(10 * BIT);
    expect(heard.data).toBe('zz' + '11110000zzzzzzzz00001111' + '10101010zzzzzzzz10101010' + 'zz');
    expect([chip.irq('I2S0'), chip.field('I2S0_ISR', 'TRFC')]).toEqual([true, 1]);
    chip.write('I2S0_ISR', { TUE0: 1 });
    expect(chip.irq('I2S0')).toBe(false);
  });

  it('tells of an underrun once the stream goes on', () => {
    const chip = bench({ TCR: MASTER, TCCR: { WL: 3, DC: 1, PM: 3 } }, { NET: 1 });
    send(chip, [1, 2]);
    chip.modify('I2S0_CR', { TE: 1 });
    chip.run(50 * BIT);
    expect(chip.diagnostics).toEqual([]);
    send(chip, [3]);
    expect(chip.diagnostics).toMatchObject([
      { code: 'data-lost', message: expect.stringContaining('I2S0_ISR[TUE0]') },
    ]);
  });

  it('costs one event for each word, and none while only its clocks run', () => {
    const chip = bench({ TCR: MASTER, TCCR: { WL: 7, DC: 1, PM: 3 } }, { NET: 1, TE: 1 });
    expect(countEvents(chip, () => chip.run(1600 * BIT))).toBe(100);
    chip.modify('I2S0_CR', { TE: 0 });
    chip.run(32 * BIT);
    expect(countEvents(chip, () => chip.run(1))).toBe(0);
    expect(chip.net(PINS.TX_FS).measure().hz).toBe(1 / (32 * BIT));
    chip.modify('I2S0_CR', { TFRCLKDIS: 1 });
    chip.run(33 * BIT);
    expect(chip.net(PINS.TX_BCLK).wave).toBeNull();
  });

  it('holds 15 words, and asks for DMA by its watermarks', () => {
    const chip = bench(
      {
        TCR: MASTER,
        RCR: { RFEN0: 1, RXBIT0: 1, RXEXT: 1 },
        TCCR: { WL: 3, PM: 3 },
        FCSR: { TFWM0: 4, RFWM0: 5 },
        IER: { TDMAE: 1, RDMAE: 1 },
      },
      { SYN: 1 },
    );
    join(chip, 'TXD', 'RXD');
    const requests = () => ['tx', 'rx'].map((name) => chip.chip.fabric.dmaRequest(`I2S0 ${name}`).asserted);
    send(
      chip,
      Array.from({ length: 16 }, (_, index) => 0x7e + index),
    );
    expect(chip.field('I2S0_FCSR', 'TFCNT0')).toBe(15);
    chip.modify('I2S0_CR', { TE: 1, RE: 1 });
    chip.run(26 * BIT);
    expect(requests()).toEqual([false, false]);
    chip.run(BIT);
    expect(requests()).toEqual([true, false]);
    chip.run(15 * BIT);
    expect(requests()).toEqual([true, true]);
    chip.run(88 * BIT);
    expect([chip.field('I2S0_FCSR', 'RFCNT0'), chip.field('I2S0_ISR', 'ROE0')]).toEqual([15, 1]);
    expect(take(chip, 3)).toEqual([0x7e, 0x7f, 0xffff_ff80]);
    chip.write('I2S0_CR', 0);
    expect(chip.read('I2S0_ISR')).toBe(0x3003);
  });

  it.each([
    ['a sync with the first bit', {}, {}],
    ['an early, short sync', { TEFS: 1, TFSL: 1 }, { REFS: 1, RFSL: 1 }],
  ])('works as a slave in either direction, with %s', (_, TCR, RCR) => {
    for (const sends of [true, false]) {
      const clocks = { WL: 11, DC: 1, PM: 3 };
      const [transmitter, receiver] = sends ? [0, 1] : [1, 0];
      const chip = bench(
        {
          TCR: { ...MASTER, ...TCR, TFEN1: 1, TXDIR: transmitter, TFDIR: transmitter },
          RCR: { ...RCR, RFEN0: 1, RFEN1: 1, RXBIT0: 1, RXDIR: receiver, RFDIR: receiver },
          TCCR: clocks,
          RCCR: clocks,
        },
        { NET: 1, TCHEN: 1 },
      );
      join(chip, 'TXD', 'RXD');
      for (const pin of ['BCLK', 'FS'])
        join(chip, ...(sends ? [`RX_${pin}`, `TX_${pin}`] : [`TX_${pin}`, `RX_${pin}`]));
      send(chip, [0x812345, 0x6789ab]);
      send(chip, [0xfedcba, 0x000001], 'TX1');
      chip.modify('I2S0_CR', { TE: 1, RE: 1 });
      chip.run(100 * BIT);
      expect([take(chip, 2), take(chip, 2, 'RX1')]).toEqual([
        [0x812345, 0x6789ab],
        [0xfedcba, 1],
      ]);
    }
  });

  it('as an I2S slave starts a word at each edge of the word select, and a speaker follows the edges', () => {
    const chip = bench(
      { TCR: { ...PHILIPS, TFEN0: 1 }, RCR: { RSCKP: 1, RFEN0: 1 }, TCCR: { WL: 7, DC: 1 } },
      { SYN: 1, I2SMODE: 2 },
    );
    const nets = { bclk: chip.net(PINS.TX_BCLK), lrclk: chip.net(PINS.TX_FS), data: chip.net(PINS.TXD) };
    const speaker = SPEAKER.create(new Context(chip.kernel, 'speaker'), nets, {});
    join(chip, 'TXD', 'RXD');
    chip.driver(PINS.TX_FS).drive(1);
    send(chip, [0x8001, 0x1234, 0x7fff, 0xffff]);
    chip.modify('I2S0_CR', { TE: 1, RE: 1 });
    for (let bit = -2; bit <= 80; bit++) {
      chip.driver(PINS.TX_BCLK).drive(0);
      chip.driver(PINS.TX_FS).drive(Math.floor(bit / 20) & 1);
      chip.run(BIT / 2);
      chip.driver(PINS.TX_BCLK).drive(1);
      chip.run(BIT / 2);
    }
    expect(take(chip, 4)).toEqual([0x8001, 0x1234, 0x7fff, 0xffff]);
    expect([...speaker.view().samples]).toEqual([-0x7fff, 0x1234, 0x7fff, -1]);
    expect(speaker.view().rate).toBeCloseTo(1 / (40 * BIT), 3);
  });

  it('clocks only while it has words in gated mode', () => {
    const chip = bench(
      { TCR: { ...MASTER, TFDIR: 0 }, RCR: { RXDIR: 1 }, TCCR: { WL: 3, PM: 3 } },
      { SYN: 1, TE: 1 },
    );
    const heard = listen(chip);
    chip.run(20 * BIT);
    send(chip, [0xc1, 0x0f]);
    chip.run(100 * BIT);
    expect(heard.data).toBe('1100000100001111');
  });

  it('runs the same from a snapshot', () => {
    const chip = bench({ TCR: MASTER, RCR: { RFEN0: 1, RXBIT0: 1 }, TCCR: { WL: 7, PM: 3 } }, { SYN: 1 });
    join(chip, 'TXD', 'RXD');
    send(chip, [0x1234, 0xabcd]);
    chip.modify('I2S0_CR', { TE: 1, RE: 1 });
    chip.run(9.3 * BIT);
    const snapshot = chip.kernel.store.save();
    for (let pass = 0; pass < 2; pass++) {
      chip.run(30 * BIT);
      expect(take(chip, 2)).toEqual([0x1234, 0xabcd]);
      chip.kernel.store.restore(snapshot);
    }
  });
});
