// Orders of access that public drivers rely on, and that a module's own tests would not think of.
import { expect, test } from 'vitest';
import { counting, DmaBench, FROM, TO } from '../modules/dma/testing/bench';
import { FtmBench, HIGH_TRUE } from '../modules/ftm/testing/ftm-bench';
import { TestChip } from './testing/test-chip';

test('the RTC is set and armed bit by bit, and its alarm comes as TSR leaves TAR', () => {
  const chip = new TestChip();
  chip.enableClocks('RTC');
  chip.modify('RTC_CR', { OSCE: 1 });
  chip.run(0.01);
  chip.write('RTC_IER', 0);
  chip.modify('RTC_SR', { TCE: 0 });
  chip.write('RTC_TPR', 0);
  chip.write('RTC_TSR', 100);
  chip.modify('RTC_SR', { TCE: 1 });
  chip.write('RTC_TAR', 101);
  chip.modify('RTC_IER', { TAIE: 1 });
  chip.run(1.999);
  expect([chip.read('RTC_TSR'), chip.irq('RTC')]).toEqual([101, false]);
  chip.run(0.002);
  expect([chip.read('RTC_TSR'), chip.irq('RTC')]).toEqual([102, true]);
  chip.modify('RTC_IER', { TAIE: 0 });
  expect([chip.field('RTC_SR', 'TAF'), chip.irq('RTC')]).toEqual([1, false]);
});

test('a pin that goes by way of MUX 0 to a pulled-up input shows no edge, and a later IRQC hears the next', () => {
  const chip = new TestChip();
  chip.enableClocks('PORTD');
  chip.write('PORTD_PCR1', 0);
  chip.write('PORTD_PCR1', { MUX: 1, PE: 1, PS: 1 });
  chip.modify('PORTD_PCR1', { IRQC: 11 });
  chip.run(1e-6);
  expect(chip.irq('PORTD')).toBe(false);
  chip.driver('PTD1').drive(0);
  chip.run(1e-6);
  expect([chip.read('PORTD_ISFR'), chip.irq('PORTD')]).toEqual([2, true]);
  // Masking by read-modify-write writes ISF back, which clears it.
  chip.modify('PORTD_PCR1', { IRQC: 0 });
  expect([chip.read('PORTD_ISFR'), chip.irq('PORTD')]).toEqual([0, false]);
});

test('a UART takes a second message by DMA while TIE stays set, and CITER counts a ring of received bytes', () => {
  const chip = new DmaBench();
  chip.enableClocks('UART0');
  chip.mux('PTB16', 'UART0_RX');
  chip.mux('PTB17', 'UART0_TX');
  chip.net('PTB16').join(chip.net('PTB17'));
  const { address } = chip.locate('UART0_D');
  const bytes = { ATTR: 0, NBYTES: 1 };
  chip.describe(0, { ...bytes, SOFF: 1, DADDR: address, DOFF: 0, CSR: { DREQ: 1, INTMAJOR: 1 } });
  chip.describe(1, { ...bytes, SADDR: address, SOFF: 0, DOFF: 1, CITER: 5, DLASTSGA: -5 });
  chip.write('DMAMUX_CHCFG0', { ENBL: 1, SOURCE: 3 });
  chip.route(1, 2);
  chip.write('UART0_BDL', 2);
  chip.write('UART0_C5', { TDMAS: 1, RDMAS: 1 });
  chip.write('UART0_C2', { TE: 1, RE: 1, TIE: 1, RIE: 1 });
  for (const start of [0, 3]) {
    chip.write('DMA_TCD0_CITER_ELINKNO', 3);
    chip.write('DMA_TCD0_BITER_ELINKNO', 3);
    chip.write('DMA_TCD0_SADDR', FROM + start);
    chip.modify('DMA_ERQ', { ERQ0: 1 });
    chip.cyclesUntil(() => chip.read('DMA_INT') === 1);
    chip.write('DMA_INT', 1);
  }
  chip.cyclesUntil(() => chip.field('UART0_S1', 'TC'));
  // The DMA is still fetching the last byte.
  chip.cycles(32);
  expect([chip.bytes(TO, 5), chip.tcd(1, 'CITER')]).toEqual([[6, ...counting(2, 4)], [4]]);
  expect(chip.irq('UART0_RX_TX')).toBe(false);
});

test('a second PWM channel is set up whole while the first runs, and joins in at the next period', () => {
  const chip = new FtmBench();
  const SC = { CLKS: 1 };
  chip.set({ C0SC: HIGH_TRUE, CNTIN: 0, MOD: 7, C0V: 2, SC });
  chip.step(3);
  chip.set({ C1SC: HIGH_TRUE, CNTIN: 0, MOD: 7, C1V: 5, SC });
  chip.step(5);
  expect(chip.traces(16, 0, 1)).toEqual(['11000000'.repeat(2), '11111000'.repeat(2)]);
});
