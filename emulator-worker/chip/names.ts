// The manual's names for a part's exceptions and modules.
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

/** An interrupt that no module has goes by its number. */
export function nameOfException(part: Part, exception: number): string {
  return exceptionNames(part).get(exception) ?? exceptionName(exception);
}

/** For an instance, or a register with its instance in front. The SVD's PTA is the manual's GPIOA. */
export function manualName(name: string): string {
  return name.replace(/^PT(?=[A-E](_|$))/, 'GPIO');
}
