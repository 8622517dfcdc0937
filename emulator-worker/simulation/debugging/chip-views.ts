// The chip's own state, for the debugger's panes. Looking changes nothing.
import { type Board, exceptionNames, nameOfException } from '../../board';
import { FIRST_IRQ } from '../../cpu';
import type { Inspector } from '../../debug/inspect';
import type { ExceptionView, MemoryCell, ModuleView } from './protocol';

export function modulesOf({ registers }: Inspector): ModuleView[] {
  return [...registers.modules.keys()]
    .sort((a, b) => a.localeCompare(b, 'en'))
    .map((name) => ({ name, closedGate: registers.closedGate(name) }));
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
  const all = Array.from({ length: nvic.exceptionCount }, (_, exception) => exception);
  return all
    .filter((exception) => exception >= FIRST_IRQ || names.has(exception))
    .map((exception) => {
      const priority = nvic.priority(exception);
      return {
        exception,
        name: nameOfException(board.part, exception),
        priority: priority < 0 ? priority : priority >> 4,
        enabled: nvic.is('enabled', exception),
        pending: nvic.is('pending', exception),
        active: nvic.is('active', exception),
        asserted: nvic.is('asserted', exception),
        handler: inspector.placeOf(board.processor.handlerOf(exception)),
      };
    });
}
