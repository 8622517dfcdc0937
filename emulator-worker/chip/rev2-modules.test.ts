import { describe, expect, it } from 'vitest';
import { counting, DmaBench, TO } from '../modules/dma/testing/bench';
import { countEvents } from './testing/events';
import { REV_2_PART, rev2Chip } from './testing/rev2-chip';
import { keepAwake, sleep, wakeOn } from './testing/sleep';
import { TestChip } from './testing/test-chip';

describe('chained PIT channels', () => {
  function chain() {
    const chip = rev2Chip('PIT');
    chip.write('PIT_MCR', 0);
    [99, 9, 2].forEach((load, channel) => chip.write(`PIT_LDVAL${channel}`, load));
    chip.write('PIT_TCTRL2', { TEN: 1, CHN: 1, TIE: 1 });
    chip.write('PIT_TCTRL1', { TEN: 1, CHN: 1 });
    chip.write('PIT_TCTRL0', { TEN: 1 });
    return chip;
  }

  it('count the time-outs of the channel before', () => {
    const chip = chain();
    chip.runTicks(chip.clocks.bus, 1250);
    expect([0, 1, 2].map((channel) => chip.read(`PIT_CVAL${channel}`))).toEqual([49, 7, 1]);
    chip.runTicks(chip.clocks.bus, 1749);
    expect(chip.irq('PIT2')).toBe(false);
    chip.runTicks(chip.clocks.bus, 1);
    expect(chip.irq('PIT2')).toBe(true);
    expect(countEvents(chip, () => chip.run(1))).toBe(0);
  });

  it('follow a new period of that channel', () => {
    const chip = chain();
    chip.runTicks(chip.clocks.bus, 1250);
    chip.write('PIT_LDVAL0', 9);
    chip.runTicks(chip.clocks.bus, 50 + 17 * 10 - 1);
    expect(chip.irq('PIT2')).toBe(false);
    chip.runTicks(chip.clocks.bus, 1);
    expect(chip.irq('PIT2')).toBe(true);
  });

  it('make a 64-bit counter', () => {
    const chip = rev2Chip('PIT');
    chip.write('PIT_MCR', 0);
    for (const channel of [1, 0]) {
      chip.write(`PIT_LDVAL${channel}`, 0xffff_ffff);
      chip.write(`PIT_TCTRL${channel}`, { TEN: 1, CHN: channel, TIE: channel });
    }
    chip.runTicks(chip.clocks.bus, 2 ** 32 + 5);
    expect([chip.read('PIT_CVAL1'), chip.read('PIT_CVAL0')]).toEqual([0xffff_fffe, 0xffff_fffa]);
  });
});

describe("the RTC's seconds", () => {
  function ticking() {
    const chip = rev2Chip('RTC', 'LLWU');
    chip.write('RTC_CR', { OSCE: 1 });
    chip.run(2e-3);
    chip.write('RTC_TSR', 0);
    chip.write('RTC_IER', { TSIE: 1 });
    chip.write('RTC_SR', { TCE: 1 });
    return chip;
  }

  it('pend IRQ 67', () => {
    const chip = ticking();
    const { bus } = chip.chip.fabric;
    const pending = [0.999, 0.002, 0.998, 0.002].map((seconds) => {
      bus.write(0xe000_e288, 4, 0xffff_ffff);
      chip.run(seconds);
      return bus.read(0xe000_e208, 4);
    });
    expect(pending).toEqual([0, 8, 0, 8]);
  });

  it('end LLS', () => {
    const chip = ticking();
    chip.write('LLWU_ME', { WUME7: 1 });
    chip.write('SMC_PMPROT', { ALLS: 1 });
    chip.write('SMC_PMCTRL', { STOPM: 3 });
    wakeOn(chip, 'LLW');
    sleep(chip, { deep: true });
    expect([0.999, 0.002].map((seconds) => (chip.run(seconds), chip.chip.fabric.power.mode))).toEqual([
      'LLS',
      'RUN',
    ]);
  });
});

it('the EWM divides its clock, and interrupts', () => {
  const chip = rev2Chip('EWM');
  keepAwake(chip);
  chip.write('EWM_CLKPRESCALER', 3);
  chip.write('EWM_CMPH', 10);
  chip.write('EWM_CTRL', { EWMEN: 1, INTEN: 1 });
  expect([39, 1].map((ticks) => (chip.runTicks(chip.clocks.lpo, ticks), chip.irq('Watchdog')))).toEqual([
    false,
    true,
  ]);
  chip.write('EWM_CTRL', { EWMEN: 1 });
  expect(chip.irq('Watchdog')).toBe(false);
  expect(() => chip.write('EWM_CTRL', 0)).toThrow('Bus error');
});

it('the DMA moves 32 bytes at a time, which rev 1 refuses', () => {
  const [rev1, rev2] = [new DmaBench(), new DmaBench({ part: REV_2_PART })];
  for (const bench of [rev1, rev2]) {
    bench.describe(0, { ATTR: { SSIZE: 5, DSIZE: 0 }, SOFF: 32, DOFF: 1, NBYTES: 64 });
    bench.serve(0);
  }
  expect([rev1.field('DMA_ES', 'SAE'), rev2.bytes(TO, 64)]).toEqual([1, counting(1, 64)]);
});

it('the TSI counts in steps of 2 uA, paced by the LPO, and keeps its threshold for low power', () => {
  const chip = rev2Chip('TSI0');
  chip.write('TSI0_SCANC', { REFCHRG: 5, EXTCHRG: 6, SMOD: 3 });
  chip.write('TSI0_PEN', { PEN7: 1, LPSP: 7 });
  chip.write('TSI0_THRESHOLD', { HTHH: 10 });
  chip.write('TSI0_GENCS', { TSIEN: 1, STM: 1, STPE: 1, NSCN: 15 });
  const { bus } = chip.chip.fabric;
  const state = () => [
    bus.peek(0x4004_510e, 2),
    bus.peek(0x4004_500c, 4),
    (bus.peek(0x4004_5000, 4) >> 14) & 1,
  ];
  // 16 periods of 7 pF at 14 uA and 600 mV take 9.6 us, or 96 periods of 1 pF at 12 uA.
  chip.runTicks(chip.clocks.lpo, 3);
  chip.run(9.5e-6);
  expect(state()).toEqual([0, 0, 0]);
  chip.run(0.2e-6);
  expect(state()).toEqual([96, 0, 0]);
  chip.write('SMC_PMPROT', { ALLS: 1 });
  chip.write('SMC_PMCTRL', { STOPM: 3 });
  sleep(chip, { deep: true });
  chip.run(2e-3);
  expect(state()).toEqual([96, 96, 1]);
});

it('each comparator has a window of its own, and needs no PEN or MEN', () => {
  const chip = rev2Chip('CMP1', 'PDB0');
  chip.driver('CMP1_IN0').driveVolts(2);
  chip.write('CMP1_MUXCR', { PSEL: 0, MSEL: 7 });
  chip.write('CMP1_CR1', { WE: 1 });
  chip.modify('CMP1_CR1', { EN: 1 });
  chip.write('PDB0_PO0DLY', { DLY1: 10, DLY2: 20 });
  chip.write('PDB0_PO1DLY', { DLY1: 100, DLY2: 200 });
  chip.write('PDB0_POEN', 3);
  chip.write('PDB0_SC', { PDBEN: 1, LDOK: 1, TRGSEL: 15 });
  chip.modify('PDB0_SC', { SWTRIG: 1 });
  expect(
    [99, 6].map((ticks) => (chip.runTicks(chip.clocks.bus, ticks), chip.field('CMP1_SCR', 'COUT'))),
  ).toEqual([0, 1]);
});

it('a UART flags an overflow of its receive buffer, and names LON as missing', () => {
  const chip = rev2Chip('UART0');
  chip.write('UART0_CFIFO', { RXOFE: 1 });
  chip.write('UART0_C1', { LOOPS: 1 });
  chip.write('UART0_C2', { TE: 1, RE: 1 });
  const overflows = [1, 2].map(
    (byte) => (chip.write('UART0_D', byte), chip.run(1e-3), chip.irq('UART0_ERR')),
  );
  expect(overflows).toEqual([false, true]);
  chip.write('UART0_SFIFO', { RXOF: 1 });
  expect(chip.irq('UART0_ERR')).toBe(false);
  chip.write('UART0_C6', { EN709: 1 });
  expect(chip.diagnostics.map(({ code }) => code)).toEqual(['uart-overrun', 'not-modelled']);
});

it("FTM1's trigger can synchronise FTM0", () => {
  const counts = [0, 1].map((FTM0TRG0SRC) => {
    const chip = rev2Chip('FTM0', 'FTM1');
    chip.write('SIM_SOPT4', { FTM0TRG0SRC });
    chip.write('FTM0_MODE', { FTMEN: 1 });
    chip.write('FTM0_SYNCONF', { SYNCMODE: 1, HWRSTCNT: 1 });
    chip.write('FTM0_SYNC', { TRIG0: 1 });
    chip.write('FTM1_C0SC', { MSA: 1 });
    chip.write('FTM1_C0V', 1000);
    chip.write('FTM1_EXTTRIG', { CH0TRIG: 1 });
    for (const module of ['FTM0', 'FTM1']) {
      chip.write(`${module}_MOD`, 0xffff);
      chip.write(`${module}_SC`, { CLKS: 1 });
    }
    chip.runTicks(chip.clocks.bus, 1500);
    return Math.round(chip.read('FTM0_CNT') / 10) * 10;
  });
  expect(counts).toEqual([1500, 500]);
});

it.each([
  ['VREF_SC', 0x60, 0x60],
  ['VREF_TRM', 0x60, 0x60],
  ['CAN0_MCR', 0xd88c_000f, 0xd898_000f],
  ['AXBS_PRS0', 0x0057_3210, 0x0050_3210],
  ['SIM_CLKDIV2', 0xffff_ffff, 0],
  ['SDHC_WML', 0x1f10_0010, 0x10_0010],
  ['CMP0_SCR', 0x20, 0],
])('%s has the bits of rev 2', (name, written, held) => {
  const chip = rev2Chip('CAN0', 'SDHC', 'CMP0');
  chip.write(name, written);
  expect(chip.read(name)).toBe(held);
});

it.each([
  [0, false],
  [1, true],
  [2, true],
])('VREF with MODE_LV %i drives its pin: %s', (MODE_LV, driven) => {
  const chip = rev2Chip();
  chip.write('VREF_SC', { VREFEN: 1, REGEN: 1, MODE_LV });
  chip.run(1e-3);
  expect(chip.net('VREF_OUT').volts).toBe(driven ? 1.2 : 0);
});

it('the watchdog has no STNDBYEN', () => {
  const held = [new TestChip(), rev2Chip()].map((chip) => 'STNDBYEN' in chip.locate('WDOG_STCTRLH').fields);
  expect(held).toEqual([true, false]);
});
