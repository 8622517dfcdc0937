// The clock tree, as a debugger shows it.
import type { Registers } from '../kernel';
import type { Chip } from './chip';
import type { LAYOUTS } from './layouts';

export interface ClockView {
  name: string;
  hz: number;
  /** The clock that it is made from, and how. */
  from: { name: string; ratio: string } | null;
}

/** The kernel's clocks that chapter 5 draws, with their names there. */
const CLOCKS: Readonly<Record<string, string>> = {
  'OSC OSCCLK': 'OSCCLK',
  'MCG slow IRC': 'Slow IRC',
  'MCG fast IRC': 'Fast IRC',
  rtc32k: 'RTC 32 kHz',
  lpo: 'LPO',
  'MCG PLL reference': 'PLL reference',
  'MCG FLL external reference': 'FLL reference',
  mcgFll: 'MCGFLLCLK',
  mcgPll: 'MCGPLLCLK',
  mcgOut: 'MCGOUTCLK',
  core: 'Core',
  bus: 'Bus',
  flexBus: 'FlexBus',
  flash: 'Flash',
  mcgFf: 'MCGFFCLK',
  mcgIr: 'MCGIRCLK',
  oscEr: 'OSCERCLK',
  erClk32k: 'ERCLK32K',
};

export function clockViews(chip: Chip): { mode: string; clocks: ClockView[] } {
  const { clocks } = chip.kernel;
  const { S } = chip.fabric.banks.get('MCG')?.registers as unknown as Registers<typeof LAYOUTS.MCG>;
  // To the kernel the loops are oscillators, so their references are named here.
  const references: Partial<Record<string, string>> = {
    mcgPll: 'MCG PLL reference',
    mcgFll: S.IREFST ? 'MCG slow IRC' : 'MCG FLL external reference',
  };
  const views = Object.entries(CLOCKS).map(([key, name]): ClockView => {
    const { hz } = clocks.find(key);
    let source = references[key] ?? clocks.find(key).save().parent;
    while (source !== null && !(source in CLOCKS)) source = clocks.find(source).save().parent;
    const sourceHz = source === null ? 0 : clocks.find(source).hz;
    if (source === null || hz === 0 || sourceHz === 0) return { name, hz, from: null };
    const factor = Number((hz > sourceHz ? hz / sourceHz : sourceHz / hz).toFixed(1));
    const ratio = factor === 1 ? '' : `${hz > sourceHz ? '×' : '÷'}${factor}`;
    return { name, hz, from: { name: CLOCKS[source], ratio } };
  });
  return { mode: chip.system.clockMode, clocks: views };
}
