import type { Board } from '../board';
import type { Unsubscribe } from '../kernel';
import type { History } from './history';
import { spinsAt } from './stepper';

/** Long work that yields its progress, from 0 to 1. Ending it early with `return` puts the board back. */
export type Search<Result> = Generator<number, Result, void>;

export interface Found<What> {
  readonly picoseconds: bigint;
  readonly what: What;
}

/**
 * Replays the past, latest stretch first, for the last time before now that `listen` hears something.
 * It leaves the board at the moment where it was.
 */
export function* findLast<What>(
  board: Board,
  history: History,
  listen: (heard: (what: What) => void) => Unsubscribe,
): Search<Found<What> | null> {
  const origin = board.picoseconds;
  const checkpoints = history.usable.filter(({ picoseconds }) => picoseconds < origin).reverse();
  let found = null as Found<What> | null;
  let end = origin;
  const comeBack = history.bookmark();
  const unsubscribe = listen((what) => {
    if (board.picoseconds < origin) found = { picoseconds: board.picoseconds, what };
  });
  try {
    for (const checkpoint of checkpoints) {
      const progress = (moment: bigint): number =>
        Number(origin - end + moment - checkpoint.picoseconds) / Number(origin - history.start);
      history.restore(checkpoint);
      for (const moment of history.replayInPieces(end)) yield progress(moment);
      if (found) break;
      yield progress(end);
      end = checkpoint.picoseconds;
    }
    return found;
  } finally {
    unsubscribe();
    comeBack();
  }
}

/** Going back by instructions looks at this many first, then at ever more, up to the second figure at a time. */
const WINDOWS = { first: 256, largest: 2 ** 26 };
const LOOKS_PER_YIELD = 2000;

/**
 * Replays the instructions numbered from `first` to before `end`, and calls `look` ahead of each. None of those runs
 * translated. It leaves the board at the moment where it was.
 */
function* replayInstructions(
  board: Board,
  history: History,
  [first, end]: readonly [number, number],
  look: () => void,
): Search<void> {
  const { processor: core, resets } = board;
  const { hooks, state } = core;
  const [origin, { usable }] = [board.picoseconds, history];
  const from = usable.findLast(({ instructions }) => instructions <= first) ?? usable[0];
  const progress = (): number =>
    Math.min((state.instructions - from.instructions) / (end - from.instructions), 1);
  const comeBack = history.bookmark();
  let [next, paused, looks] = [first, false, 0];
  // An endless loop changes nothing, so it is passed over until something takes the core out of it.
  let [spinning, lastPc] = [false, -1];
  const subscriptions = [hooks.entered, resets.released].map((event) =>
    event.on(() => spinning && (hooks.instructionLimit = state.instructions)),
  );
  try {
    history.restore(from);
    hooks.instructionLimit = first;
    hooks.onLimit = () => {
      if (state.instructions < end) look();
      next = state.instructions + 1;
      spinning = next < end && state.pc === lastPc && spinsAt(core, state.pc);
      lastPc = state.pc;
      if (next < end) hooks.instructionLimit = spinning ? end - 1 : next;
      paused ||= next >= end || ++looks % LOOKS_PER_YIELD === 0;
      if (paused) board.stop();
    };
    while (next < end && board.picoseconds < origin && history.replaying) {
      paused = false;
      yield* withProgress(
        history.replayInPieces(origin, () => paused),
        progress,
      );
      yield progress();
    }
  } finally {
    for (const unsubscribe of subscriptions) unsubscribe();
    hooks.instructionLimit = Infinity;
    comeBack();
  }
}

function* withProgress<Step>(work: Iterable<Step>, progress: (step: Step) => number): Search<void> {
  for (const step of work) yield progress(step);
}

/** The last instruction before now ahead of which `look` finds something. Far slower than `findLast`. */
export function* findLastInstruction<What>(
  board: Board,
  history: History,
  look: () => What | null,
): Search<Found<What> | null> {
  const [total, oldest] = [board.processor.instructions, history.usable[0].instructions];
  let found = null as Found<What> | null;
  for (let [end, size] = [total, WINDOWS.first]; end > oldest && !found;) {
    const first = Math.max(end - size, oldest);
    const replay = replayInstructions(board, history, [first, end], () => {
      const what = look();
      if (what !== null) found = { picoseconds: board.picoseconds, what };
    });
    yield* withProgress(replay, (share) => (total - end + share * (end - first)) / (total - oldest));
    [end, size] = [first, Math.min(4 * size, WINDOWS.largest)];
  }
  return found;
}

export interface Executed {
  readonly picoseconds: bigint;
  readonly pc: number;
  readonly exception: number;
}

/** The last `count` instructions before now, oldest first; fewer where history ends, or in an endless loop. */
export function* lastInstructions(board: Board, history: History, count: number): Search<Executed[]> {
  const { state, instructions: total } = board.processor;
  const first = Math.max(total - count, history.usable[0].instructions);
  const trace: Executed[] = [];
  yield* replayInstructions(board, history, [first, total], () =>
    trace.push({ picoseconds: board.picoseconds, pc: state.pc, exception: state.exception }),
  );
  return trace;
}

/** Takes the board to an earlier moment. */
export function* travel(board: Board, history: History, moment: bigint): Search<void> {
  const comeBack = history.bookmark();
  const from = history.usable.findLast(({ picoseconds }) => picoseconds < moment)?.picoseconds ?? moment;
  let arrived = false;
  try {
    yield* withProgress(history.approach(moment), (at) => Number(at - from) / Number(moment - from));
    arrived = true;
  } finally {
    if (!arrived) comeBack();
  }
}
