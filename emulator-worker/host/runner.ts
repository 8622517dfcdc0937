import { toSeconds } from '../board/inputs';
import type { Moment } from '../formats/link/moment';
import type { DebugSession } from '../simulation/debugging/debug-session';
import type { OpenBoard } from '../simulation/open-board';
import { replayMoment } from '../simulation/replay';
import type { Workspace } from '../simulation/workspace';
import { LongTasks } from './long-tasks';
import { Pacer, type WallClock } from './pacer';
import type { Frame, Status } from './protocol';

const STATUS_INTERVAL_MS = 100;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Moves the open board through time, at the pace of the wall clock, and tells the page what has happened. */
export class Runner {
  readonly longTasks: LongTasks;
  debugSession: DebugSession | null = null;
  /** What `start` replays, for a link that has been opened. */
  moment: Moment | undefined;
  private readonly pacer: Pacer;
  private generation = 0;
  private replay: { seconds: number } | null = null;
  private failure: string | null = null;
  /** The status as the page last got it: each entry as JSON. */
  private readonly sent = new Map<string, string>();
  private statusDue = 0;

  constructor(
    readonly workspace: Workspace,
    private readonly clock: WallClock,
  ) {
    this.pacer = new Pacer(clock, (milliseconds) => this.advance(milliseconds));
    this.longTasks = new LongTasks(clock);
    workspace.replaced.on((open) => this.takeOver(open));
  }

  get running(): boolean {
    return this.pacer.running;
  }

  /** The firmware has exited, or the emulator has failed. */
  get ended(): boolean {
    return this.workspace.open.board.exitStatus !== null || this.failure !== null;
  }

  /** Call it before a command. It ends a replay, a journey or a search where it is, and the next frame has the status. */
  interrupt(): Workspace {
    this.longTasks.cancel();
    this.statusDue = 0;
    return this.workspace;
  }

  /** Starts a project or link that has been opened. True if it has been replayed to a link's moment, and is paused there. */
  async start(): Promise<boolean> {
    const { moment } = this;
    if (!moment) {
      this.run();
      return false;
    }
    const { simulation } = this.interrupt().open;
    this.moment = undefined;
    const replay = (this.replay = { seconds: toSeconds(moment.picoseconds) });
    try {
      await this.longTasks.run(replayMoment(simulation, moment, () => this.clock.now()));
      return simulation.picoseconds >= moment.picoseconds;
    } finally {
      if (this.replay === replay) this.replay = null;
      if (!this.running) this.pause();
    }
  }

  cancelReplay(): void {
    if (this.replay) this.interrupt();
  }

  run(): void {
    const { board } = this.interrupt().open;
    if (board.exitStatus !== null) board.reset();
    this.failure = null;
    this.pacer.start();
  }

  pause(): void {
    this.pacer.stop();
    this.debugSession?.settle();
    this.statusDue = 0;
  }

  /** Virtual over real time, up to Infinity. */
  setRate(rate: number): void {
    this.pacer.rate = rate;
    this.statusDue = 0;
  }

  /** Pauses, and puts the whole board at a moment of its history. */
  async travelTo(picoseconds: bigint): Promise<void> {
    const { history } = this.interrupt().open;
    this.pause();
    this.failure = null;
    await this.longTasks.run(history.approach(picoseconds));
    if (!this.running) this.pause();
  }

  /** The two ways out of the past, after which the board takes inputs again. */
  dropFuture(): void {
    this.interrupt().open.history.dropFuture();
  }

  async returnToLatest(): Promise<void> {
    const { running } = this;
    await this.travelTo(this.workspace.open.history.end);
    if (running) this.run();
  }

  /** What has happened since the last call. Null until firmware has been opened, and during a search of the past. */
  frame(): Frame | null {
    const open = this.workspace.current;
    if (!open || typeof this.debugSession?.progress() === 'number') return null;
    const { board, history } = open;
    return {
      status: this.clock.now() >= this.statusDue ? this.changedStatus(open) : {},
      seconds: board.seconds,
      history: { start: history.start, end: history.end, present: board.picoseconds },
      speed: this.pacer.speed,
      ...open.meter.read(),
      traces: open.scopes.traces(),
      serial: open.terminals.take(),
    };
  }

  /** A board that goes on with the program before runs at once. Any other waits to be started. */
  private takeOver(open: OpenBoard): void {
    const { board } = open;
    this.interrupt();
    this.debugSession?.attach(open);
    board.processor.translated.on(() => this.pacer.overdue && board.stop());
    this.generation++;
    this.sent.clear();
    this.moment = undefined;
    this.failure = null;
    this.pause();
    if (open.rebuilt) this.run();
  }

  /** Returns how far it went. The board stops only between instructions, which matters in slow motion, and may stop early. */
  private advance(milliseconds: number): number {
    const { open } = this.workspace;
    const before = open.board.picoseconds;
    try {
      open.run(milliseconds / 1000);
    } catch (error) {
      this.failure = messageOf(error);
    }
    if (this.ended) this.pause();
    return toSeconds(open.board.picoseconds - before) * 1000;
  }

  private changedStatus(open: OpenBoard): Partial<Status> {
    this.statusDue = this.clock.now() + STATUS_INTERVAL_MS;
    if (!this.moment && !this.replay) open.wireItself();
    const { generation, failure, running } = this;
    const { undoStack, checkUninitialized } = this.workspace;
    const status: Status = {
      ...open.status(),
      ...undoStack.status(),
      rewirings: undoStack.changes,
      generation,
      failure,
      checkUninitialized,
      running,
      rate: this.pacer.rate,
      replayingTo: this.replay?.seconds ?? null,
    };
    const changed = Object.entries(status).filter(([key, value]) => {
      const [before, text] = [this.sent.get(key), JSON.stringify(value)];
      this.sent.set(key, text);
      return text !== before;
    });
    return Object.fromEntries(changed);
  }
}
