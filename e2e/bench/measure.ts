// What is timed. It is bundled once, and the same bundle runs in Node and in Chromium's worker.
import { Board, DEFAULT_WIRING } from '../../emulator-worker/board';
import { History } from '../../emulator-worker/debug/history';
import { readBoardFile } from '../../emulator-worker/formats/board-file/read';
import { LineTimer, type TimedLine } from './line-timer';

/** The host's time for one run of the board: about what the page gives it. */
const SLICE_MILLISECONDS = 4;
const FIRST_SLICE = 1e8;
const LONGEST_SLICE = 1e11;

export interface Job {
  readonly firmware: number[];
  readonly part?: string;
  /** The text of a board file. Default: the default board. */
  readonly boardFile?: string;
  /** A value for the firmware's `selected`. */
  readonly selected?: number;
  /** Runs through a History, as the page does. */
  readonly recording?: boolean;
  /** The host's time to run for. Default: until the firmware exits. */
  readonly milliseconds?: number;
}

export interface Outcome {
  readonly lines: TimedLine[];
  readonly seconds: number;
  /** Virtual time for each unit of the host's, in the second half of the run. */
  readonly speed: number;
  readonly progress: number | null;
  readonly diagnostics: string[];
  /** Milliseconds that the slowest batch of translation took. The page ends a slice after a batch. */
  readonly longestStall: number;
}

export function measure({
  firmware,
  part,
  boardFile,
  selected,
  recording,
  milliseconds = Infinity,
}: Job): Outcome {
  const wiring = boardFile ? readBoardFile(new TextEncoder().encode(boardFile)) : DEFAULT_WIRING;
  const board = new Board({ firmware: Uint8Array.from(firmware), part, wiring });
  const { core } = board.chip;
  if (core.engine !== 'translator') throw new Error('This host forbids WebAssembly.');
  if (selected !== undefined)
    board.writeMemory(board.symbol('selected')?.address ?? NaN, Uint8Array.of(selected));
  const runner = recording ? new History(board, () => performance.now()) : board;
  const timer = new LineTimer();
  board.printed.on((bytes) => timer.add(bytes));

  const start = performance.now();
  let [sliceStart, slice, longestStall] = [start, FIRST_SLICE, 0];
  let half = { time: start, seconds: 0 };
  let translationStart = 0;
  core.translating.on(() => (translationStart = performance.now()));
  core.translated.on(() => (longestStall = Math.max(longestStall, performance.now() - translationStart)));
  while (sliceStart - start < milliseconds && board.exitStatus === null) {
    runner.runUntil(board.picoseconds + BigInt(Math.round(slice)));
    const now = performance.now();
    slice = Math.min(slice * (now - sliceStart < SLICE_MILLISECONDS ? 1.25 : 0.8), LONGEST_SLICE);
    sliceStart = now;
    if (now - start < milliseconds / 2) half = { time: now, seconds: board.seconds };
  }
  return {
    lines: timer.lines,
    seconds: board.seconds,
    speed: (1000 * (board.seconds - half.seconds)) / (sliceStart - half.time),
    progress: board.symbol('progress') ? board.readWord('progress') : null,
    diagnostics: board.diagnostics.map(({ message }) => message),
    longestStall,
  };
}
