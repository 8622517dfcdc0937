// The chip's own state, for the debugger's panes. Looking changes nothing.
import type { Board } from '../../board';
import { exceptionName, FIRST_IRQ } from '../../cpu';
import type { Inspector } from '../../debug/inspect';
import { manualName } from '../../debug/inspect/registers';
import { BUS_ERROR } from '../../kernel';
import { IRQ_NUMBERS } from '../../parts/interrupts';
import type { ClockView, ExceptionView, MemoryCell, ModuleView } from './protocol';

const VTOR = 0xe000_ed08;
const SYSTEM_EXCEPTIONS = [2, 3, 4, 5, 6, 11, 12, 14, 15];
const IRQ_NAMES = new Map<number, string>(Object.entries(IRQ_NUMBERS).map(([name, irq]) => [irq, name]));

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

export function nameOfException(exception: number): string {
  return IRQ_NAMES.get(exception - FIRST_IRQ) ?? exceptionName(exception);
}

export function modulesOf({ chip: { fabric } }: Board, { registers }: Inspector): ModuleView[] {
  const gates = new Map(
    [...fabric.banks.keys()].map((instance) => [manualName(instance), fabric.gateOf(instance)]),
  );
  return [...registers.modules.keys()]
    .map((name) => {
      const gate = gates.get(name);
      return { name, closedGate: gate && !gate.open() ? gate.name : null };
    })
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

/** Values of `size` bytes, but narrower where a module's registers are, so that a write reaches only one of them. */
export function memoryOf(
  { chip }: Board,
  { registers }: Inspector,
  start: number,
  size: number,
  length: number,
): MemoryCell[] {
  const cells: MemoryCell[] = [];
  for (let address = start; address < start + length;) {
    const group = address - ((address - start) % size);
    const width = Math.min(
      size,
      ...Array.from({ length: size }, (_, byte) => registers.at(group + byte)?.size ?? size),
    );
    const value = chip.fabric.bus.peek(address, width);
    cells.push({
      address,
      size: width,
      value: value === BUS_ERROR ? null : value,
      register: registers.at(address)?.name ?? null,
    });
    address += width;
  }
  return cells;
}

export function exceptionsOf(board: Board, inspector: Inspector): ExceptionView[] {
  const { core, fabric } = board.chip;
  const { nvic } = core;
  const table = board.readWord(VTOR);
  const irqs = Array.from({ length: nvic.exceptionCount - FIRST_IRQ }, (_, irq) => FIRST_IRQ + irq);
  return [...SYSTEM_EXCEPTIONS, ...irqs].map((exception) => {
    const address = (fabric.bus.peek(table + 4 * exception, 4) & ~1) >>> 0;
    const priority = nvic.priority(exception);
    return {
      exception,
      name: nameOfException(exception),
      priority: priority < 0 ? priority : priority >> 4,
      enabled: nvic.is('enabled', exception),
      pending: nvic.is('pending', exception),
      active: nvic.is('active', exception),
      asserted: nvic.is('asserted', exception),
      handler: { ...inspector.describe(address), address },
    };
  });
}

export function clocksOf({ chip }: Board): ClockView[] {
  const { clocks } = chip.kernel;
  const { S } = chip.fabric.banks.get('MCG')?.registers as unknown as { S: { IREFST: number } };
  // To the kernel the loops are oscillators, so their references are named here.
  const references: Partial<Record<string, string>> = {
    mcgPll: 'MCG PLL reference',
    mcgFll: S.IREFST ? 'MCG slow IRC' : 'MCG FLL external reference',
  };
  return Object.entries(CLOCKS).map(([key, name]) => {
    const { hz } = clocks.find(key);
    let source = references[key] ?? clocks.find(key).save().parent;
    while (source !== null && !(source in CLOCKS)) source = clocks.find(source).save().parent;
    const sourceHz = source === null ? 0 : clocks.find(source).hz;
    if (source === null || hz === 0 || sourceHz === 0) return { name, hz, from: null };
    const factor = Number((hz > sourceHz ? hz / sourceHz : sourceHz / hz).toFixed(1));
    const ratio = factor === 1 ? '' : `${hz > sourceHz ? '×' : '÷'}${factor}`;
    return { name, hz, from: { name: CLOCKS[source], ratio } };
  });
}
