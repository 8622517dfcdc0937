// "Who last wrote this?"
import type { Inspector } from '../../debug/inspect';
import type { Search } from '../../debug/search';
import { type BusAccessRecord, BusMaster, hex } from '../../kernel';
import { lastChange } from './held-values';
import { bytesOf, PORT_OUTPUT_WRITERS, portRegisterAt, type Target } from './placing';

const MASTERS: Partial<Record<BusMaster, string>> = {
  [BusMaster.Debugger]: ' by the debugger',
  [BusMaster.Dma]: ' by DMA',
  [BusMaster.Sdhc]: ' by the SDHC',
};

export function accessText(
  inspector: Inspector,
  { address, write, value, size, master }: BusAccessRecord,
): string {
  const register = portRegisterAt(inspector, address);
  const through = PORT_OUTPUT_WRITERS.includes(register) ? ` through ${register}` : '';
  return `${write ? 'written with' : 'read as'} ${hex(value, 2 * size)}${through}${MASTERS[master] ?? ''}`;
}

/** Takes the board to just before the write, if there is one. Gives a sentence on what it has found. */
export function* goToLastWrite(target: Target, expression: string, frame: number): Search<string> {
  const { debug } = target;
  const change = lastChange(target, debug.history, expression, frame);
  if (change) {
    const changed = yield* change;
    if (!changed) return `Nothing has changed ${expression} in the recorded past.`;
    yield* debug.goBackTo(changed.picoseconds);
    return changed.what;
  }
  const { address, length } = bytesOf(target, expression, frame);
  const written = yield* debug.lastWrite(address, length);
  if (!written) return `Nothing has written ${expression} in the recorded past.`;
  yield* debug.goBackTo(written.picoseconds);
  return `Last write: ${expression} is about to be ${accessText(target.inspector, written.what)}.`;
}
