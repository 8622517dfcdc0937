import { describe, expect, it } from 'vitest';
import { TestChip } from '../chip/testing/test-chip';
import { PARTS } from '../parts';

const FEI_HZ = 640 * 32768;

describe('SIM', () => {
  it('identifies the part', () => {
    const chip = new TestChip({ part: PARTS[1] });
    chip.write('SIM_SDID', 0);
    expect([chip.field('SIM_SDID', 'FAMID'), chip.field('SIM_SDID', 'PINID')]).toEqual([0, 10]);
    expect([chip.field('SIM_SOPT1', 'RAMSIZE'), chip.field('SIM_FCFG1', 'PFSIZE')]).toEqual([7, 9]);
    expect(chip.read('SIM_UIDL')).not.toBe(0);
  });

  it('divides the four system clocks', () => {
    const chip = new TestChip();
    expect(chip.read('SIM_CLKDIV1')).toBe(0x0011_0000);
    chip.write('SIM_CLKDIV1', 0x137f_0000);
    const { core, bus, flexBus, flash } = chip.clocks;
    expect([core, bus, flexBus, flash].map(({ hz }) => FEI_HZ / hz)).toEqual([2, 4, 8, 16]);
  });

  it('boots slowly if FOPT[LPBOOT] is clear', () => {
    const chip = new TestChip();
    chip.chip.fabric.memories.program(0x40d, Uint8Array.of(0xfe));
    chip.chip.resets.reset('pin');
    expect([chip.read('SIM_CLKDIV1'), chip.clocks.core.hz]).toEqual([0x77ff_0000, FEI_HZ / 8]);
  });

  it('warns of a bus clock that does not divide the core clock', () => {
    const chip = new TestChip();
    chip.write('SIM_CLKDIV1', 0x1233_0000);
    expect(chip.diagnostics).toMatchObject([{ code: 'clock-out-of-range' }]);
  });

  it('keeps SOPT1 through every reset but power-on', () => {
    const chip = new TestChip();
    chip.modify('SIM_SOPT1', { OSC32KSEL: 1 });
    chip.chip.resets.reset('pin');
    expect(chip.field('SIM_SOPT1', 'OSC32KSEL')).toBe(1);
    chip.chip.resets.reset('power-on');
    expect(chip.field('SIM_SOPT1', 'OSC32KSEL')).toBe(0);
  });
});
