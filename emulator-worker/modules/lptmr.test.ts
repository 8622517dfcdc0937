import { describe, expect, it } from 'vitest';
import { countEvents, recordRises } from '../chip/testing/events';
import { rev2Chip } from '../chip/testing/rev2-chip';
import { TestChip } from '../chip/testing/test-chip';

const LPO = { PCS: 1, PBYP: 1 };

function start(
  PSR: Record<string, number>,
  CMR: number,
  CSR: Record<string, number> = {},
  chip = new TestChip(),
) {
  chip.enableClocks('LPTMR0');
  chip.write('LPTMR0_PSR', PSR);
  chip.write('LPTMR0_CMR', CMR);
  chip.write('LPTMR0_CSR', { ...CSR, TEN: 1 });
  return chip;
}

function status(chip: TestChip) {
  return [chip.read('LPTMR0_CNR'), chip.field('LPTMR0_CSR', 'TCF')];
}

describe('LPTMR', () => {
  it('shows the count of the last write to CNR, on mask rev 2', () => {
    const chip = start(LPO, 499, {}, rev2Chip());
    chip.runTicks(chip.clocks.lpo, 20);
    expect(chip.read('LPTMR0_CNR')).toBe(0);
    chip.write('LPTMR0_CNR', 1234);
    chip.runTicks(chip.clocks.lpo, 5);
    expect(chip.read('LPTMR0_CNR')).toBe(20);
    chip.write('LPTMR0_CNR', 0);
    expect(chip.read('LPTMR0_CNR')).toBe(25);
  });

  it('sets TCF as it steps past CMR, and then interrupts and wakes', () => {
    const chip = start(LPO, 499, { TIE: 1 });
    expect(countEvents(chip, () => chip.runTicks(chip.clocks.lpo, 499))).toBeLessThan(3);
    expect([...status(chip), chip.irq('LPTimer')]).toEqual([499, 0, false]);
    chip.runTicks(chip.clocks.lpo, 1);
    expect([chip.irq('LPTimer'), chip.chip.fabric.wire('LLWU_M0').level, ...status(chip)]).toEqual([
      true,
      1,
      0,
      1,
    ]);
    chip.modify('LPTMR0_CSR', { TCF: 1 });
    expect([chip.irq('LPTimer'), chip.chip.fabric.wire('LLWU_M0').level]).toEqual([false, 0]);
  });

  it('runs free with TFC, and clears when disabled', () => {
    const chip = start(LPO, 9, { TFC: 1 });
    chip.runTicks(chip.clocks.lpo, 0x1_0000 + 25);
    expect(status(chip)).toEqual([25, 1]);
    chip.write('LPTMR0_CSR', 0);
    expect(status(chip)).toEqual([0, 0]);
  });

  it.each([
    ['MCGIRCLK', 0, 32768],
    ['the LPO', 1, 1000],
    ['ERCLK32K', 2, 32768],
    ['OSCERCLK', 3, 8e6],
  ])('divides %s by 16', (_, PCS, hz) => {
    const chip = new TestChip();
    chip.modify('MCG_C1', { IRCLKEN: 1 });
    chip.write('MCG_C2', 0x14);
    chip.write('OSC_CR', { ERCLKEN: 1 });
    chip.enableClocks('RTC');
    chip.write('RTC_CR', { OSCE: 1 });
    chip.modify('SIM_SOPT1', { OSC32KSEL: 1 });
    chip.run(0.1);
    start({ PCS, PRESCALE: 3 }, 0xffff, {}, chip);
    chip.run(1608 / hz);
    expect(chip.read('LPTMR0_CNR')).toBe(100);
  });

  it('counts on through a warm reset, but not a power-on', () => {
    const chip = start(LPO, 999);
    chip.runTicks(chip.clocks.lpo, 30);
    chip.chip.resets.reset('pin');
    chip.disableWatchdog();
    chip.runTicks(chip.clocks.lpo, 12);
    chip.enableClocks('LPTMR0');
    expect(chip.read('LPTMR0_CNR')).toBe(42);
    chip.chip.resets.reset('power-on');
    chip.enableClocks('LPTMR0');
    expect([chip.read('LPTMR0_CNR'), chip.read('LPTMR0_CSR')]).toEqual([0, 0]);
  });

  it('triggers at each compare, whether or not TCF was cleared', () => {
    const chip = start({ PCS: 1 }, 4);
    const rises = recordRises(chip, 'LPTMR0_TRIGGER', chip.clocks.lpo);
    chip.runTicks(chip.clocks.lpo, 35);
    expect(rises).toEqual([10, 20, 30]);
  });

  it.each([0, 1])('counts pulses with TPP = %i, but not a level that was there at first', (TPP) => {
    const chip = new TestChip();
    chip.mux('PTC5', 'LPTMR0_ALT2');
    const drive = (asserted: number) => chip.driver('PTC5').drive(asserted === TPP ? 0 : 1);
    drive(1);
    start({ PBYP: 1 }, 2, { TMS: 1, TPS: 2, TPP, TIE: 1 }, chip);
    const seen = [1, 0, 1, 0, 1, 0, 1].map((level) => (drive(level), chip.read('LPTMR0_CNR')));
    expect([seen, chip.irq('LPTimer')]).toEqual([[0, 0, 1, 1, 2, 2, 0], true]);
  });

  it('ignores pulses shorter than its glitch filter', () => {
    const chip = new TestChip();
    chip.mux('PTC5', 'LPTMR0_ALT2');
    start({ PCS: 1, PRESCALE: 2 }, 99, { TMS: 1, TPS: 2 }, chip);
    const hold = (level: 0 | 1, ticks: number) => {
      chip.driver('PTC5').drive(level);
      chip.runTicks(chip.clocks.lpo, ticks);
      return chip.read('LPTMR0_CNR');
    };
    expect([hold(0, 4), hold(1, 3), hold(0, 1), hold(1, 3), hold(1, 1), hold(0, 3), hold(1, 9)]).toEqual([
      0, 0, 0, 0, 1, 1, 1,
    ]);
  });
});
