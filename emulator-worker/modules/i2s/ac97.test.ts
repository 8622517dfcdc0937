import { expect, it } from 'vitest';
import { TestChip } from '../../chip/testing/test-chip';

const PINS = { RXD: 'PTE7', TXD: 'PTE10', TX_FS: 'PTE11', TX_BCLK: 'PTE12' };
const WIDTHS = [16, ...Array(12).fill(20)];
const slots = (...first) => WIDTHS.map((_, slot) => first[slot] ?? 0);

/** The test is the codec: it makes the bit clock, shifts on its rise, and latches on its fall. */
function link(ACNT = {}, registers = {}) {
  const chip = new TestChip();
  chip.enableClocks('I2S0');
  for (const [signal, pin] of Object.entries(PINS)) chip.mux(pin, `I2S0_${signal}`);
  chip.write('I2S0_CR', { I2SEN: 1 });
  const setUp = { TCCR: { WL: 7, DC: 12 }, ...registers, ACNT: { AC97EN: 1, ...ACNT } };
  for (const [name, value] of Object.entries(setUp)) chip.write(`I2S0_${name}`, value);
  chip.modify('I2S0_CR', { TE: 1, RE: 1 });
  let sync = '';
  const clock = (bit) => {
    chip.driver(PINS.TX_BCLK).drive(1);
    chip.driver(PINS.RXD).drive(bit);
    chip.driver(PINS.TX_BCLK).drive(0);
    sync += chip.net(PINS.TX_FS).level;
    return chip.net(PINS.TXD).level;
  };
  clock(0);
  /** Exchanges a frame, slot by slot. */
  const frame = (...sent) =>
    slots(...sent).map((word, slot) => {
      let heard = 0;
      for (let bit = WIDTHS[slot] - 1; bit >= 0; bit--) heard = (heard << 1) | clock((word >> bit) & 1);
      return heard;
    });
  const send = (...words) => words.forEach((word) => chip.write('I2S0_TX0', word));
  return { chip, frame, send, sync: () => sync };
}

it('sends frames of 256 bits, with a sync of 16 that comes one early, and data where the tag says', () => {
  const { chip, frame, send, sync } = link({}, { ATAG: 0x9808 });
  send(0x1234, 0xfedc, 0x8001, 1, 2, 3);
  expect(frame()).toEqual(slots(0x9808, 0, 0, 0x12340, 0xfedc0).with(12, 0x80010));
  expect(frame()).toEqual(slots(0x9808, 0, 0, 0x10, 0x20).with(12, 0x30));
  expect(sync()).toBe(('1'.repeat(16) + '0'.repeat(240)).repeat(2) + '1');
  expect([chip.field('I2S0_ISR', 'TUE0'), chip.diagnostics]).toEqual([0, []]);
});

it("writes a codec's register, and reads it back with an interrupt", () => {
  const { chip, frame } = link(
    { WR: 1 },
    { ACADD: 0x18 << 12, ACDAT: 0x0808 << 4, IER: { RIE: 1, CMDDUEN: 1 } },
  );
  expect([frame(), frame()]).toEqual([slots(0xe000, 0x18000, 0x08080), slots()]);
  chip.modify('I2S0_ACNT', { RD: 1 });
  expect([frame(), chip.irq('I2S0')]).toEqual([slots(0xc000, 0x98000), false]);
  expect([frame(0xe000, 0x18000, 0x88080), chip.irq('I2S0')]).toEqual([slots(), true]);
  expect([chip.read('I2S0_ISR') >> 16, chip.read('I2S0_ACNT')]).toEqual([0b011, 1]);
  expect([chip.read('I2S0_ACDAT'), chip.read('I2S0_ATAG'), chip.irq('I2S0')]).toEqual([
    0x88080,
    0xe000,
    false,
  ]);
  expect(chip.read('I2S0_ISR') >> 16).toBe(0);
});

it.each([
  [7, 0, [0xabcd, 0x1234]],
  [8, 1, [0x1400, 0x9400, 0xabcde, 0x12345]],
])('with WL %i and TIF %i receives the valid slots of a codec that is ready', (WL, TIF, words) => {
  const { chip, frame } = link({ TIF }, { TCCR: { WL, DC: 12 } });
  for (const tag of [0x1400, 0x9400]) frame(tag, 0, 0, 0xabcde, 0xfffff, 0x12345);
  expect(chip.field('I2S0_FCSR', 'RFCNT0')).toBe(words.length);
  expect(words.map(() => chip.read('I2S0_RX0'))).toEqual(words);
});

it('in fixed mode is idle for FRDIV frames after each one', () => {
  const { frame, send } = link({ FRDIV: 2 }, { ATAG: 0x9000 });
  send(1, 2);
  expect([0, 1, 2, 3].map(() => frame()[3])).toEqual([0x10, 0, 0, 0x20]);
});

it('in variable mode fills the slots that firmware or the codec asks for', () => {
  const { chip, frame, send } = link({ FV: 1 });
  send(1, 2, 3, 4);
  chip.write('I2S0_ACCEN', 0b001);
  expect(frame(0x8000, 1 << 9)).toEqual(slots(0x9000, 0, 0, 0x10));
  expect([chip.read('I2S0_ACCST'), frame()]).toEqual([0b101, slots(0x9400, 0, 0, 0x20, 0, 0x30)]);
  chip.write('I2S0_ACCDIS', 0b001);
  expect(frame()).toEqual(slots(0x8400, 0, 0, 0, 0, 0x40));
});
