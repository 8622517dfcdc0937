import type { TestChip } from './test-chip';

const SCR = 0xe000_ed10;
const SLEEPDEEP = 4;
const ISER = 0xe000_e100;
const ICER = 0xe000_e180;
const ISPR = 0xe000_e200;
const ICPR = 0xe000_e280;
const SPARE_IRQ = 'MCM';
const LPLLSM = { STOP: 0, VLPS: 2, LLS: 3, VLLS3: 5, VLLS2: 6, VLLS1: 7 };

export type StopMode = keyof typeof LPLLSM;

function setBit(chip: TestChip, register: number, irq: string): void {
  const number = chip.chip.fabric.part.interrupts[irq];
  chip.chip.fabric.bus.write(register + 4 * (number >> 5), 4, (1 << (number & 31)) >>> 0);
}

/** Lets an interrupt wake the core. PRIMASK keeps it from being taken, so the test needs no handler. */
export function wakeOn(chip: TestChip, irq: string): void {
  chip.chip.core.state.primask = 1;
  setBit(chip, ISER, irq);
}

/** Keeps the core awake, by an interrupt that stays pending. */
export function keepAwake(chip: TestChip): void {
  wakeOn(chip, SPARE_IRQ);
  setBit(chip, ISPR, SPARE_IRQ);
  chip.runTicks(chip.clocks.core, 10);
}

/** Lets the core reach its WFI. */
export function sleep(chip: TestChip, { deep }: { deep: boolean }): void {
  keepAwake(chip);
  chip.chip.fabric.bus.write(SCR, 4, deep ? SLEEPDEEP : 0);
  setBit(chip, ICER, SPARE_IRQ);
  setBit(chip, ICPR, SPARE_IRQ);
  chip.run(10 / chip.clocks.core.hz);
}

export function stopIn(chip: TestChip, mode: StopMode): void {
  chip.write('MC_PMPROT', 0x37);
  chip.modify('MC_PMCTRL', { LPLLSM: LPLLSM[mode] });
  sleep(chip, { deep: true });
}
