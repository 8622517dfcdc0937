// Whether a firmware file is a rebuild of another of the same name, or another program.
import type { Board } from '../board';

export type Kinship = 'same' | 'different' | 'unknown';

/** Programs made from one vendor's template share much, so only near twins count without debug data. */
const TWIN_SHARE = 0.9;
const RUN_BYTES = 8;

/** The path that the compiler was given, which holds the project's folder. */
function mainSource(board: Board): string | undefined {
  const main = board.symbol('main');
  return main && board.debugInfo?.statements.find(({ start }) => start === main.address)?.file;
}

/** Every run of a few bytes, wherever it lies, since a change moves all that follows it. */
function runsOf({ firmware }: Board): Set<number> {
  const runs = new Set<number>();
  for (const { data } of firmware.segments) {
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    for (let at = 0; at + RUN_BYTES <= data.length; at += 2)
      runs.add(Math.imul(view.getInt32(at), 0x9e37_79b1) ^ view.getInt32(at + 4));
  }
  return runs;
}

export function kinship(before: Board, after: Board): Kinship {
  const [oldSource, newSource] = [before, after].map(mainSource);
  if (oldSource && newSource) return oldSource === newSource ? 'same' : 'different';
  const [oldRuns, newRuns] = [before, after].map(runsOf);
  const shared = [...newRuns].filter((run) => oldRuns.has(run)).length;
  return shared >= TWIN_SHARE * Math.max(oldRuns.size, newRuns.size) ? 'same' : 'unknown';
}
