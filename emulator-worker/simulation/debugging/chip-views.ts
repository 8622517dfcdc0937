// The chip's own state, for the debugger's panes. Looking changes nothing.
import { type Board, exceptionNames } from '../../board';
import { moduleStates } from '../../board/module-views';
import { exceptionName, FIRST_IRQ } from '../../cpu';
import type { Inspector } from '../../debug/inspect';
import { manualName } from '../../debug/inspect/registers';
import type { ExceptionView, MemoryCell, ModuleView } from './protocol';

const VTOR = 0xe000_ed08;

export function nameOfException({ part }: Board, exception: number): string {
  return exceptionNames(part).get(exception) ?? exceptionName(exception);
}

export function modulesOf(board: Board, { registers }: Inspector): ModuleView[] {
  const gates = new Map(moduleStates(board).map(({ name, closedGate }) => [manualName(name), closedGate]));
  return [...registers.modules.keys()]
    .map((name) => ({ name, closedGate: gates.get(name) ?? null }))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

/** Values of `size` bytes, but narrower where a module's registers are, so that a write reaches only one of them. */
export function memoryOf(
  board: Board,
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
    cells.push({
      address,
      size: width,
      value: board.peek(address, width),
      register: registers.at(address)?.name ?? null,
    });
    address += width;
  }
  return cells;
}

export function exceptionsOf(board: Board, inspector: Inspector): ExceptionView[] {
  const { nvic } = board.processor;
  const names = exceptionNames(board.part);
  const table = board.readWord(VTOR);
  const all = Array.from({ length: nvic.exceptionCount }, (_, exception) => exception);
  return all
    .filter((exception) => exception >= FIRST_IRQ || names.has(exception))
    .map((exception) => {
      const address = ((board.peek(table + 4 * exception, 4) ?? ~0) & ~1) >>> 0;
      const priority = nvic.priority(exception);
      return {
        exception,
        name: names.get(exception) ?? exceptionName(exception),
        priority: priority < 0 ? priority : priority >> 4,
        enabled: nvic.is('enabled', exception),
        pending: nvic.is('pending', exception),
        active: nvic.is('active', exception),
        asserted: nvic.is('asserted', exception),
        handler: { ...inspector.describe(address), address },
      };
    });
}
