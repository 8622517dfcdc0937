import { exceptionName, FIRST_IRQ } from '../cpu';
import type { Part } from '../parts';

const SYSTEM_EXCEPTIONS = [2, 3, 4, 5, 6, 11, 12, 14, 15];

/** By exception number: the core's own, such as `SysTick`, then the part's interrupts, such as `PIT0`. */
export function exceptionNames({ interrupts }: Part): Map<number, string> {
  return new Map([
    ...SYSTEM_EXCEPTIONS.map((exception) => [exception, exceptionName(exception)] as const),
    ...Object.entries(interrupts).map(([name, irq]) => [FIRST_IRQ + irq, name] as const),
  ]);
}
