import { describe, expect, it } from 'vitest';
import { enterBlpi, enterPee, waitFor } from '../../chip/testing/clock-setups';
import { TestChip } from '../../chip/testing/test-chip';
import { PARTS } from '../../parts';

const FEI_HZ = 640 * 32768;
const messages = (chip: TestChip) => chip.diagnostics.map(({ message }) => message).join('\n');

describe('MCG modes', () => {
  it('starts in FEI', () => {
    const chip = new TestChip();
    expect(chip.chip.system.clockMode).toBe('FEI');
    expect(chip.read('MCG_S')).toBe(0x10);
    const { core, bus, flexBus, flash, mcgFf, mcgIr, mcgPll, oscEr, lpo } = chip.clocks;
    expect([core.hz, bus.hz, flexBus.hz, flash.hz]).toEqual([FEI_HZ, FEI_HZ, FEI_HZ / 2, FEI_HZ / 2]);
    expect([mcgFf.hz, lpo.hz, mcgIr.hz, mcgPll.hz, oscEr.hz]).toEqual([16384, 1000, 0, 0, 0]);
  });

  it("gives the FLL's reference undivided as MCGFFCLK on mask rev 2", () => {
    const chip = new TestChip({ part: PARTS.find(({ revision }) => revision === 2) });
    expect(chip.clocks.mcgFf.hz).toBe(32768);
  });

  it("follows the manual's three examples, with the data sheet's times", () => {
    const chip = new TestChip({ crystal: 4e6 });
    const state = () => [chip.chip.system.clockMode, chip.clocks.mcgOut.hz];
    chip.write('MCG_C2', 0x1c);
    chip.write('MCG_C1', 0x90);
    expect(chip.read('MCG_S')).toBe(0x10);
    expect(waitFor(chip, 'MCG_S', 'OSCINIT', 1)).toBeCloseTo(1e-3, 9);
    expect(waitFor(chip, 'MCG_S', 'CLKST', 2)).toBeCloseTo(2 / 4e6, 9);
    waitFor(chip, 'MCG_S', 'IREFST', 0);
    expect(state()).toEqual(['FBE', 4e6]);
    chip.write('MCG_C5', 0x01);
    chip.write('MCG_C6', 0x40);
    const switched = waitFor(chip, 'MCG_S', 'PLLST', 1);
    expect(chip.clocks.mcgPll.hz).toBe(0);
    expect(switched + waitFor(chip, 'MCG_S', 'LOCK', 1)).toBeCloseTo(150e-6 + 1075 / 2e6, 9);
    expect(state()).toEqual(['PBE', 4e6]);
    chip.write('MCG_C1', 0x10);
    waitFor(chip, 'MCG_S', 'CLKST', 3);
    expect(state()).toEqual(['PEE', 48e6]);
    expect(chip.clocks.mcgFll.hz).toBe(0);

    chip.write('MCG_C1', 0x90);
    waitFor(chip, 'MCG_S', 'CLKST', 2);
    chip.write('MCG_C2', 0x1e);
    expect([...state(), chip.field('MCG_S', 'LOCK')]).toEqual(['BLPE', 4e6, 0]);
    chip.write('MCG_C6', 0);
    chip.write('MCG_C2', 0x1c);
    waitFor(chip, 'MCG_S', 'PLLST', 0);
    chip.write('MCG_C1', 0x54);
    waitFor(chip, 'MCG_S', 'IREFST', 1);
    waitFor(chip, 'MCG_S', 'CLKST', 1);
    expect(state()).toEqual(['FBI', 32768]);
    chip.write('MCG_C2', 0x02);
    expect([...state(), chip.clocks.mcgFll.hz]).toEqual(['BLPI', 32768, 0]);

    chip.write('MCG_C2', 0x1c);
    chip.write('MCG_C1', 0x10);
    waitFor(chip, 'MCG_S', 'IREFST', 0);
    waitFor(chip, 'MCG_S', 'CLKST', 0);
    expect(state()).toEqual(['FEE', 20e6]);
    chip.modify('MCG_C4', { DRST_DRS: 1 });
    expect(state()).toEqual(['FEE', 40e6]);
    expect(chip.diagnostics).toEqual([]);
  });

  function startPll() {
    const chip = new TestChip();
    chip.write('MCG_C2', 0x14);
    chip.write('MCG_C1', 0x98);
    waitFor(chip, 'MCG_S', 'CLKST', 2);
    chip.write('MCG_C5', 3);
    chip.write('MCG_C6', 0x40);
    return chip;
  }

  it('switches to the PLL at once for firmware that waits for PLLST alone', () => {
    const chip = startPll();
    waitFor(chip, 'MCG_S', 'PLLST', 1);
    chip.write('MCG_C1', 0x18);
    chip.run(1e-6);
    expect([chip.field('MCG_S', 'CLKST'), chip.clocks.mcgOut.hz]).toEqual([3, (8e6 / 4) * 24]);
  });

  it("sets PLLST within the vendor's time-out: 2000 passes of a short loop at 50 MHz", () => {
    expect(waitFor(startPll(), 'MCG_S', 'PLLST', 1)).toBeLessThan((2000 * 6) / 50e6);
  });

  it('clears PLLST in BLPE, where neither loop runs', () => {
    const chip = new TestChip();
    enterPee(chip);
    chip.modify('MCG_C1', { CLKS: 2 });
    waitFor(chip, 'MCG_S', 'CLKST', 2);
    chip.modify('MCG_C2', { LP: 1 });
    chip.modify('MCG_C6', { PLLS: 0 });
    waitFor(chip, 'MCG_S', 'PLLST', 0);
    expect([chip.chip.system.clockMode, chip.clocks.mcgFll.hz]).toEqual(['BLPE', 0]);
    chip.modify('MCG_C2', { LP: 0 });
    expect(chip.chip.system.clockMode).toBe('FBE');
  });

  it('multiplies a 32.768 kHz crystal by 2929 with DMX32', () => {
    const chip = new TestChip({ crystal: 32768 });
    chip.write('SIM_CLKDIV1', 0x0113_0000);
    chip.write('MCG_C2', { EREFS: 1 });
    chip.write('MCG_C1', 0);
    expect(waitFor(chip, 'MCG_S', 'OSCINIT', 1)).toBeCloseTo(0.75, 9);
    waitFor(chip, 'MCG_S', 'IREFST', 0);
    chip.modify('MCG_C4', { DMX32: 1, DRST_DRS: 3 });
    expect([chip.clocks.core.hz, chip.clocks.erClk32k.hz]).toEqual([2929 * 32768, 32768]);
  });

  it('halves the fast internal reference', () => {
    const chip = new TestChip();
    enterBlpi(chip);
    chip.modify('MCG_C1', { IRCLKEN: 1 });
    expect([chip.clocks.core.hz, chip.clocks.mcgIr.hz, chip.clocks.mcgFf.hz]).toEqual([2e6, 2e6, 0]);
  });

  it('never leaves FEI without a crystal, until one is fitted', () => {
    const chip = new TestChip({ crystal: null });
    chip.write('MCG_C2', 0x14);
    chip.write('MCG_C1', 0x98);
    chip.run(5);
    expect([chip.read('MCG_S'), chip.clocks.core.hz]).toEqual([0x10, FEI_HZ]);
    chip.chip.system.setCrystal(8e6);
    chip.run(1e-3);
    expect([chip.read('MCG_S'), chip.clocks.core.hz]).toEqual([0x0a, 8e6]);
  });

  it('gives OSCERCLK on ERCLKEN alone, and no OSCINIT for a ready-made clock', () => {
    const chip = new TestChip({ crystal: 50e6 });
    chip.write('OSC_CR', { ERCLKEN: 1 });
    expect([chip.clocks.oscEr.hz, chip.field('MCG_S', 'OSCINIT')]).toEqual([50e6, 0]);
  });

  it('continues from a snapshot taken while the PLL locks', () => {
    const chip = new TestChip({ crystal: 'auto' });
    chip.write('MCG_C1', 0x98);
    chip.write('MCG_C5', 24);
    chip.write('MCG_C6', 0x58);
    chip.run(100e-6);
    const snapshot = chip.kernel.store.save();
    const finish = () => [waitFor(chip, 'MCG_S', 'LOCK', 1), chip.clocks.core.ticks, chip.clocks.mcgPll.hz];
    const first = finish();
    chip.chip.system.setCrystal(null);
    chip.kernel.store.restore(snapshot);
    expect(finish()).toEqual(first);
    expect(first[2]).toBe(96e6);
  });
});

describe('MCG faults', () => {
  it('names each clock that is too fast, once, and runs all the same', () => {
    const chip = new TestChip({ crystal: 50e6 });
    enterPee(chip, { C2: 0, PRDIV: 11, VDIV: 24 });
    chip.write('MCG_C1', 0x18);
    expect(chip.clocks.core.hz).toBe(200e6);
    expect(messages(chip)).toMatch(/PLL's reference is 4.16667 MHz/);
    expect(messages(chip)).toMatch(/core clock is 200 MHz, above its limit of 100 MHz/);
    expect(messages(chip)).toMatch(/flash clock is 50 MHz/);
    expect(chip.diagnostics.every(({ code, count }) => code === 'clock-out-of-range' && count === 1)).toBe(
      true,
    );
  });

  it('flags loss of lock, with its interrupt, but not a change of divider', () => {
    const chip = new TestChip({ crystal: 8e6 });
    chip.write('MCG_C5', { PLLCLKEN: 1, PRDIV: 3 });
    waitFor(chip, 'MCG_S', 'LOCK', 1);
    chip.write('MCG_C6', { LOLIE: 1, VDIV: 1 });
    expect(chip.read('MCG_S')).toBe(0x10);
    waitFor(chip, 'MCG_S', 'LOCK', 1);
    chip.chip.system.setCrystal(null);
    expect([chip.read('MCG_S'), chip.irq('MCG'), chip.clocks.mcgPll.hz]).toEqual([0x90, true, 0]);
    expect(messages(chip)).toContain('The PLL lost its lock');
    chip.write('MCG_S', { LOLS: 1 });
    expect([chip.read('MCG_S'), chip.irq('MCG')]).toEqual([0x10, false]);
  });

  it.each([0, 1])('loses its clock with CME = %i', (CME) => {
    const chip = new TestChip();
    enterPee(chip);
    chip.modify('MCG_C6', { CME });
    chip.chip.system.setCrystal(null);
    chip.run(200e-6);
    expect([chip.read('MC_SRSL'), chip.clocks.core.hz]).toEqual(CME ? [0x04, FEI_HZ] : [0x82, 0]);
  });
});

describe('MCG auto-trim', () => {
  function trim(ATMS: number, count: number) {
    const chip = new TestChip();
    chip.write('MCG_C1', { CLKS: 2, FRDIV: 3, IRCLKEN: 1 });
    chip.write('MCG_C2', { RANGE: 1, IRCS: ATMS });
    waitFor(chip, 'MCG_S', 'CLKST', 2);
    chip.write('MCG_ATCVH', count >> 8);
    chip.write('MCG_ATCVL', count & 0xff);
    chip.write('MCG_ATC', { ATME: 1, ATMS });
    return chip;
  }

  it('trims the slow reference in nine trials of 21 cycles', () => {
    const chip = trim(0, (21 * 8e6) / 35_000);
    expect(waitFor(chip, 'MCG_ATC', 'ATME', 0) / ((9 * 21) / 35_000)).toBeCloseTo(1, 1);
    expect(chip.clocks.mcgIr.hz / 35_000).toBeCloseTo(1, 2);
    expect(chip.read('MCG_ATC')).toBe(0);
  });

  it('trims the fast reference', () => {
    const chip = trim(1, (21 * 128 * 8e6) / 3.5e6);
    waitFor(chip, 'MCG_ATC', 'ATME', 0);
    expect(chip.clocks.mcgIr.hz / 1.75e6).toBeCloseTo(1, 1);
  });

  it('fails on a write to C3', () => {
    const chip = trim(0, 5000);
    chip.write('MCG_C3', 0x80);
    expect(chip.read('MCG_ATC')).toBe(0x20);
    chip.write('MCG_ATC', { ATMF: 1 });
    expect(chip.read('MCG_ATC')).toBe(0);
  });
});

describe('an inferred crystal', () => {
  it.each([
    [{ C2: 0x00, FRDIV: 3, PRDIV: 24, VDIV: 24 }, 50e6, 96e6],
    [{ C2: 0x00, FRDIV: 3, PRDIV: 12, VDIV: 28 }, 50e6, 200e6],
    [{ C2: 0x10, FRDIV: 7, PRDIV: 10, VDIV: 20 }, 50e6, 200e6],
    [{ C2: 0x24, FRDIV: 3, PRDIV: 24, VDIV: 26 }, 50e6, 100e6],
    [{ C2: 0x14, FRDIV: 3, PRDIV: 3, VDIV: 26 }, 8e6, 100e6],
    [{ C2: 0x1c, FRDIV: 3, PRDIV: 1, VDIV: 0 }, 8e6, 96e6],
    [{ C2: 0x1c, FRDIV: 3, PRDIV: 1, VDIV: 6 }, 8e6, 120e6],
    [{ C2: 0x24, FRDIV: 4, PRDIV: 3, VDIV: 26 }, 8e6, 100e6],
    [{ C2: 0x1c, FRDIV: 2, PRDIV: 1, VDIV: 0 }, 4e6, 48e6],
    [{ C2: 0x24, FRDIV: 4, PRDIV: 3, VDIV: 0 }, 16e6, 96e6],
    [{ C2: 0x24, FRDIV: 4, PRDIV: 5, VDIV: 24 }, 12e6, 96e6],
  ])('for %o is %i Hz', (setup, crystal, core) => {
    const chip = new TestChip({ crystal: 'auto' });
    expect(chip.chip.system.crystalHz).toBeNull();
    enterPee(chip, setup);
    expect([chip.chip.system.crystalHz, chip.clocks.core.hz]).toEqual([crystal, core]);
  });

  it.each([
    [0x04, 0, 32768],
    [0x14, 2, 4e6],
    [0x24, 3, 8e6],
    [0x20, 4, 16e6],
  ])('for FEE with C2 = %i and FRDIV = %i is %i Hz', (C2, FRDIV, crystal) => {
    const chip = new TestChip({ crystal: 'auto' });
    chip.write('MCG_C2', C2);
    chip.write('MCG_C1', { FRDIV });
    waitFor(chip, 'MCG_S', 'IREFST', 0);
    expect(chip.chip.system.crystalHz).toBe(crystal);
  });

  it('stays through a reset and another set-up, once the PLL has locked to it', () => {
    const chip = new TestChip({ crystal: 'auto' });
    enterPee(chip);
    chip.chip.resets.reset('power-on');
    enterPee(chip, { C2: 0, PRDIV: 24 });
    expect(chip.chip.system.crystalHz).toBe(8e6);
  });

  it('fits every PLL divider', () => {
    for (let PRDIV = 0; PRDIV < 25; PRDIV++) {
      const chip = new TestChip({ crystal: 'auto' });
      enterPee(chip, { PRDIV, VDIV: 0 });
      expect(messages(chip)).not.toMatch(/PLL's reference/);
    }
  });
});
