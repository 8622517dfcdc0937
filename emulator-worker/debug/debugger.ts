import type { Board } from '../board';
import type { WatchedRange } from '../cpu';
import {
  type BusAccessRecord,
  BusMaster,
  type Diagnostic,
  type DiagnosticCode,
  type Unsubscribe,
} from '../kernel';
import type { History } from './history';
import { findLast, type Found, lastInstructions, type Search, travel } from './search';
import { type Standpoint, standpointAt } from './standpoint';
import { startOfLineBefore } from './step-back';
import { type SourceKnowledge, type StepKind, Stepper } from './stepper';

export type Stop =
  | { readonly reason: 'breakpoint'; readonly address: number }
  | {
      readonly reason: 'watchpoint';
      readonly range: WatchedRange;
      readonly access: BusAccessRecord;
      readonly pc: number;
    }
  | { readonly reason: 'diagnostic'; readonly diagnostic: Diagnostic }
  | { readonly reason: 'step'; readonly standpoint?: Standpoint | null }
  | { readonly reason: 'exit' | 'history-start' };

export interface Write extends BusAccessRecord {
  /** The instruction that made it; for another master, the one that was executing meanwhile. */
  readonly pc: number;
}

/** Breakpoints, watchpoints and stepping, in both directions. Run the board through its `runUntil`. */
export class Debugger {
  readonly pauseOn = new Set<DiagnosticCode>();
  private stepper: Stepper | null = null;
  private stop: Stop | null = null;
  /** Where hits go: to a stop while running, to a search, or nowhere while the board is being moved. */
  private hear: ((stop: Stop) => void) | null = null;
  /** A diagnostic that an input has raised. It stops the next run at once. */
  private betweenRuns: Found<Stop> | null = null;
  /** A breakpoint at the place where the board stopped does not stop it again. */
  private stoppedAt = { instructions: -1, pc: 0 };
  private standing: { readonly when: string; readonly standpoint: Standpoint } | null = null;

  constructor(
    private readonly board: Board,
    readonly history: History,
    private readonly source: SourceKnowledge,
  ) {
    for (const reports of [board.diagnosed, board.diagnosedAgain]) {
      reports.on((diagnostic) => {
        if (!this.pauseOn.has(diagnostic.code)) return;
        const stop: Stop = { reason: 'diagnostic', diagnostic: { ...diagnostic } };
        if (this.hear) this.hear(stop);
        else this.betweenRuns = { picoseconds: board.picoseconds, what: stop };
      });
    }
    // What the step was waiting for will never come.
    board.resets.released.on(() => this.stepper?.kind !== 'instruction' && this.stepper?.endAtOnce());
  }

  /** Differs for any two places at which the board can stand. A reset or a new PC takes no time. */
  get when(): string {
    const { processor, resets, picoseconds } = this.board;
    return `${picoseconds} ${resets.count} ${processor.instructions} ${processor.state.pc}`;
  }

  /** Null unless the way in which the board has stopped says more than its PC. */
  get standpoint(): Standpoint | null {
    return this.standing?.when === this.when ? this.standing.standpoint : null;
  }

  set standpoint(standpoint: Standpoint | null) {
    this.standing = standpoint && { when: this.when, standpoint };
  }

  get stepping(): boolean {
    return this.stepper !== null;
  }

  addBreakpoint(address: number): Unsubscribe {
    const { hooks, state } = this.board.processor;
    return hooks.trap(address, () => {
      if (state.instructions === this.stoppedAt.instructions && address === this.stoppedAt.pc) return false;
      this.hear?.({ reason: 'breakpoint', address });
      return this.stop !== null;
    });
  }

  /** Running forwards stops after the access; running backwards, before it. */
  addWatchpoint(range: WatchedRange): Unsubscribe {
    const { hooks, state } = this.board.processor;
    return hooks.watch(range, (access) => this.hear?.({ reason: 'watchpoint', range, access, pc: state.pc }));
  }

  /** For a board that has been paused or moved by other means: running on passes a breakpoint where it stands. */
  settle(): void {
    this.cancelStep();
    this.noteStop();
  }

  /** Begins a step, which `runUntil` carries out. It may take any time, as when the core sleeps. */
  step(kind: StepKind): void {
    this.settle();
    this.stepper = new Stepper(this.board.processor, this.source, kind, this.presentLine(), (standpoint) =>
      this.halt({ reason: 'step', standpoint }),
    );
  }

  cancelStep(): void {
    if (this.stop?.reason === 'step') this.stop = null;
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
    if (stop) this.standpoint = this.standpointOf(stop);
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
    const here = kind === 'line' ? this.presentLine() : null;
    const line = here && source.info ? yield* startOfLineBefore(board, history, source.info, here) : null;
    const moment = (line ?? (yield* lastInstructions(board, history, 1)).at(0))?.picoseconds;
    yield* this.goBackTo(moment ?? history.start);
    this.standpoint = line?.what ?? null;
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
    const { hooks, state } = this.board.processor;
    this.cancelStep();
    return yield* findLast<Write>(this.board, this.history, (heard) =>
      hooks.watch({ address, length, kind: 'write' }, (access) => heard({ ...access, pc: state.pc })),
    );
  }

  private presentLine(): Standpoint | null {
    const { info } = this.source;
    return this.standpoint ?? (info ? standpointAt(info, this.board.processor.state.pc) : null);
  }

  /** After a watchpoint it is the line that made the access, unless the core has left that function by it. */
  private standpointOf(stop: Stop): Standpoint | null {
    const { info } = this.source;
    if (stop.reason === 'step') return stop.standpoint ?? null;
    if (stop.reason !== 'watchpoint' || stop.access.master !== BusMaster.Core || !info) return null;
    const stayed = info.scopesAt(stop.pc)[0] === info.scopesAt(this.board.processor.state.pc)[0];
    return stayed ? standpointAt(info, stop.pc) : null;
  }

  private halt(stop: Stop): void {
    this.stop ??= stop;
    if (!this.hear) return;
    this.board.stop();
    if (stop.reason === 'breakpoint' || stop.reason === 'step') this.board.processor.halt();
  }

  private noteStop(): void {
    const { instructions, pc } = this.board.processor.state;
    this.stoppedAt = { instructions, pc };
    this.betweenRuns = null;
  }
}
