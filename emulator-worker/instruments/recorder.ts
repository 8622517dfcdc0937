import type { Board } from '../board';
import type { History } from '../debug/history';
import { type Scheduler, SECOND, type Unsubscribe } from '../kernel';
import { Track } from './track';

export interface RecorderOptions {
  /** With a history, a replay records nothing, and a fork cuts what followed it. */
  readonly history?: History;
  /** Entries in the track: a power of two. */
  readonly capacity?: number;
}

/** Fills a track from a running board. */
export abstract class Recorder {
  readonly track: Track;
  protected readonly subscriptions: Unsubscribe[] = [];
  private readonly history: History | undefined;
  private readonly scheduler: Scheduler;

  constructor(board: Board, { history, capacity }: RecorderOptions) {
    this.track = new Track(capacity);
    this.history = history;
    this.scheduler = board.scheduler;
    if (history) this.subscriptions.push(history.forked.on((moment) => this.forgetAfter(Number(moment))));
  }

  /** Brings the track up to the latest moment. */
  catchUp(): void {
    if (this.history?.replaying) this.flush(Number(this.history.end));
    else this.note();
  }

  /** Cuts the track, and goes on from the board's present moment. */
  forgetAfter(time: number): void {
    this.flush(time);
    this.track.cut(time);
    this.note();
  }

  stop(): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
  }

  protected get replaying(): boolean {
    return this.history?.replaying ?? false;
  }

  protected get now(): number {
    return this.sinceMade(this.scheduler.now);
  }

  /** From the scheduler's time, which starts again in each epoch. */
  protected sinceMade(time: number): number {
    return this.scheduler.secondsAt(0) * SECOND + time;
  }

  /** Writes the present value. */
  protected abstract note(): void;
  /** Writes what has happened without notice, up to a time. */
  protected abstract flush(time: number): void;
}
