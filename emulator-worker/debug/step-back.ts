import type { Board } from '../board';
import { isCall } from '../cpu/decode/instruction';
import type { DebugInfo } from '../firmware/dwarf';
import type { History } from './history';
import { LineWalk } from './line-walk';
import { type Executed, type Found, lastInstructions, type Search } from './search';
import { type Standpoint, standpointAt } from './standpoint';

/** How many instructions a step back by line looks at, at first and at most. */
const LINE_TRACES = [256, 8192, 262_144];
/** The first stops in a trace are unsure, as it begins anywhere. */
const SURE_AFTER_STOPS = 3;

/** Where steps into each line would have stopped. */
function stopsIn({ processor: core }: Board, info: DebugInfo, trace: Executed[]): Found<Standpoint>[] {
  const stops: Found<Standpoint>[] = [];
  let [walk, previous]: [LineWalk | null, number] = [null, 0];
  for (const { pc, picoseconds } of trace) {
    const before = core.instructionAt(previous);
    const called = before !== null && isCall(before) && pc !== previous + before.size;
    previous = pc;
    if (!info.lineAt(pc)) continue;
    let stop: Standpoint | null = walk ? walk.arrive(pc, called) : standpointAt(info, pc);
    for (; stop; stop = walk.inward()) {
      stops.push({ picoseconds, what: stop });
      (walk ??= new LineWalk(core, info, 'into', stop)).startFrom(stop);
    }
  }
  return stops;
}

/** Undoes a step into. Failing that, the earliest line that it has looked at. Null at the start of history. */
export function* startOfLineBefore(
  board: Board,
  history: History,
  info: DebugInfo,
  here: Standpoint,
): Search<Found<Standpoint> | null> {
  const { pc, exception, instructions } = board.processor.state;
  const now = { picoseconds: board.picoseconds, pc, exception };
  let found: Found<Standpoint> | null = null;
  for (const count of LINE_TRACES) {
    const trace = [...(yield* lastInstructions(board, history, count)), now];
    // Interrupts in between are passed over.
    const own = trace.filter((entry) => entry.exception === exception);
    const stops = stopsIn(board, info, own).filter(
      ({ picoseconds, what }) =>
        picoseconds < now.picoseconds || (here.address === pc && what.depth <= here.depth),
    );
    const last = stops.at(-1)?.what;
    if (last?.line === here.line && last.file === here.file) stops.pop();
    // Before a handler's first line comes the instruction that it interrupted.
    const interrupted =
      stops.length === 0 && exception !== 0 && trace.findLast((entry) => entry.exception !== exception);
    const standpoint = interrupted && standpointAt(info, interrupted.pc);
    if (standpoint) return { picoseconds: interrupted.picoseconds, what: standpoint };
    found = stops.at(-1) ?? null;
    if (stops.length >= SURE_AFTER_STOPS || instructions - count <= history.usable[0].instructions) break;
  }
  return found;
}
