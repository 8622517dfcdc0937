import type { Board } from '../board';
import type { WatchedRange } from '../cpu';
import type { BusAccessRecord, Diagnostic, DiagnosticCode, Unsubscribe } from '../kernel';
import type { History } from './history';
import { findLast, type Found, lastInstructions, type Search, travel } from './search';
import { lineKey, type SourceKnowledge, type StepKind, Stepper } from './stepper';

export type Stop =
  | { readonly reason: 'breakpoint'; readonly address: number }
  | {
      readonly reason: 'watchpoint';
      readonly range: WatchedRange;
      readonly access: BusAccessRecord;
      readonly pc: number;
    }
  | { readonly reason: 'diagnostic'; readonly diagnostic: Diagnostic }
  | { readonly reason: 'step' | 'exit' | 'history-start' };

export interface Write extends BusAccessRecord {
  /** The instruction that made it; for another master, the one that was executing meanwhile. */
  readonly pc: number;
}

/** How many instructions a step back by line looks at, at first and at most. */
const LINE_TRACES = [256, 8192, 262_144];

function keyOf({ address, length, kind }: WatchedRange): string {
  return `${address} ${length} ${kind}`;
}

/** Failing that, the earliest instruction that it has looked at. Undefined at the start of history. */
function* startOfLineBefore(
  board: Board,
  history: History,
  source: SourceKnowledge,
): Search<bigint | undefined> {
  const { pc, exception, instructions } = board.chip.core.state;
  const here = lineKey(source, pc);
  let moment: bigint | undefined;
  for (const count of LINE_TRACES) {
    const trace = (yield* lastInstructions(board, history, count)).map((entry) => ({
      ...entry,
      line: lineKey(source, entry.pc),
    }));
    // Interrupts in between are passed over, but not the code that this handler interrupted.
    const own = trace.filter((entry) => entry.exception === exception);
    const lines = (own.some(({ line }) => line !== here) ? own : trace).filter(({ line }) => line !== null);
    const last = lines.findLastIndex(({ line }) => line !== here);
    const before = lines.findLastIndex(({ line }, index) => index < last && line !== lines[last].line);
    moment = (last >= 0 ? lines[before + 1] : trace.at(0))?.picoseconds;
    if (before >= 0 || instructions - count <= history.usable[0].instructions) break;
  }
  return moment;
}

/** Breakpoints, watchpoints and stepping, in both directions. The host runs the board through it. */
export class Debugger {
  readonly pauseOn = new Set<DiagnosticCode>();
  private readonly breakpoints = new Map<number, Unsubscribe>();
  private readonly watchpoints = new Map<string, Unsubscribe>();
  private stepper: Stepper | null = null;
  private stop: Stop | null = null;
  /** Where hits go: to a stop while running, to a search, or nowhere while the board is being moved. */
  private hear: ((stop: Stop) => void) | null = null;
  /** A diagnostic that an input has raised. It stops the next run at once. */
  private betweenRuns: Found<Stop> | null = null;
  /** A breakpoint at the place where the board stopped does not stop it again. */
  private stoppedAt = { instructions: -1, pc: 0 };

  constructor(
    private readonly board: Board,
    readonly history: History,
    private readonly source: SourceKnowledge,
  ) {
    const { raised, repeated } = board.chip.kernel.diagnostics;
    for (const reports of [raised, repeated]) {
      reports.on((diagnostic) => {
        if (!this.pauseOn.has(diagnostic.code)) return;
        const stop: Stop = { reason: 'diagnostic', diagnostic: { ...diagnostic } };
        if (this.hear) this.hear(stop);
        else this.betweenRuns = { picoseconds: board.picoseconds, what: stop };
      });
    }
  }

  get stepping(): boolean {
    return this.stepper !== null;
  }

  /** The kind of the step under way. */
  get stepKind(): StepKind | null {
    return this.stepper?.kind ?? null;
  }

  setBreakpoint(address: number, on = true): void {
    const { probe, state } = this.board.chip.core;
    toggle(this.breakpoints, address, on, () =>
      probe.trap(address, () => {
        if (state.instructions === this.stoppedAt.instructions && address === this.stoppedAt.pc) return false;
        this.hear?.({ reason: 'breakpoint', address });
        return this.stop !== null;
      }),
    );
  }

  /** Running forwards stops after the access; running backwards, before it. */
  setWatchpoint(range: WatchedRange, on = true): void {
    const { probe, state } = this.board.chip.core;
    toggle(this.watchpoints, keyOf(range), on, () =>
      probe.watch(range, (access) => this.hear?.({ reason: 'watchpoint', range, access, pc: state.pc })),
    );
  }

  /** Replaces all breakpoints and watchpoints. A step goes on. */
  setPoints(addresses: readonly number[], ranges: readonly WatchedRange[]): void {
    this.removePoints();
    for (const address of addresses) this.setBreakpoint(address);
    for (const range of ranges) this.setWatchpoint(range);
  }

  /** For a board that has been paused or moved by other means: running on passes a breakpoint where it stands. */
  settle(): void {
    this.cancelStep();
    this.noteStop();
  }

  clear(): void {
    this.cancelStep();
    this.removePoints();
  }

  private removePoints(): void {
    for (const points of [this.breakpoints, this.watchpoints]) {
      for (const remove of points.values()) remove();
      points.clear();
    }
  }

  /** Begins a step, which `runUntil` carries out. It may take any time, as when the core sleeps. */
  step(kind: StepKind): void {
    this.cancelStep();
    this.noteStop();
    this.stepper = new Stepper(this.board.chip.core, this.source, kind, () => this.halt({ reason: 'step' }));
  }

  cancelStep(): void {
    this.stepper?.cancel();
    this.stepper = null;
  }

  /** Returns why the board stopped, or null if it reached `end`. */
  runUntil(end: bigint): Stop | null {
    if (this.betweenRuns?.picoseconds === this.board.picoseconds) this.stop = this.betweenRuns.what;
    this.betweenRuns = null;
    this.hear = (stop) => this.halt(stop);
    try {
      this.history.runUntil(end, () => this.stop !== null);
    } finally {
      this.hear = null;
    }
    const stop = this.stop ?? (this.board.exitStatus === null ? null : { reason: 'exit' });
    this.stop = null;
    if (stop) this.cancelStep();
    if (stop && stop.reason !== 'watchpoint' && stop.reason !== 'diagnostic') this.noteStop();
    return stop;
  }

  travelTo(moment: bigint): void {
    this.cancelStep();
    this.history.travelTo(moment);
    this.noteStop();
  }

  /** As `travelTo`, for a moment that may take long to reach. */
  *goBackTo(moment: bigint): Search<void> {
    this.cancelStep();
    yield* travel(this.board, this.history, moment);
    this.noteStop();
  }

  /** Goes back one instruction, or to the start of the line before. */
  *stepBack(kind: 'instruction' | 'line'): Search<Stop> {
    const { board, history, source } = this;
    this.cancelStep();
    const byLine = kind === 'line' && lineKey(source, board.chip.core.state.pc) !== null;
    const moment = byLine
      ? yield* startOfLineBefore(board, history, source)
      : (yield* lastInstructions(board, history, 1)).at(0)?.picoseconds;
    yield* this.goBackTo(moment ?? history.start);
    return { reason: moment === undefined ? 'history-start' : 'step' };
  }

  /** Goes back to the last breakpoint or watchpoint, or to the start of history. */
  *runBack(): Search<Stop> {
    this.cancelStep();
    this.stoppedAt = { instructions: -1, pc: 0 };
    const found = yield* findLast<Stop>(this.board, this.history, (heard) => {
      this.hear = (stop) => stop.reason !== 'diagnostic' && heard(stop);
      return () => (this.hear = null);
    });
    yield* this.goBackTo(found?.picoseconds ?? this.history.start);
    return found?.what ?? { reason: 'history-start' };
  }

  /** Who last wrote these bytes, and when. The board stays where it is. */
  *lastWrite(address: number, length: number): Search<Found<Write> | null> {
    const { probe, state } = this.board.chip.core;
    this.cancelStep();
    return yield* findLast<Write>(this.board, this.history, (heard) =>
      probe.watch({ address, length, kind: 'write' }, (access) => heard({ ...access, pc: state.pc })),
    );
  }

  private halt(stop: Stop): void {
    this.stop ??= stop;
    this.board.stop();
    if (stop.reason === 'breakpoint' || stop.reason === 'step') this.board.chip.core.halt();
  }

  private noteStop(): void {
    const { instructions, pc } = this.board.chip.core.state;
    this.stoppedAt = { instructions, pc };
    this.betweenRuns = null;
  }
}

function toggle<Key>(points: Map<Key, Unsubscribe>, key: Key, on: boolean, add: () => Unsubscribe): void {
  if (on === points.has(key)) return;
  if (on) points.set(key, add());
  else {
    points.get(key)?.();
    points.delete(key);
  }
}
