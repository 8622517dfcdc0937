import type { WallClock } from './pacer';

/** Most longTasks end within the first slice, and the page never sees the board on its way. */
const FIRST_SLICE_MS = 200;
const SLICE_MS = 30;

/** Runs one piece of long work at a time, in slices between which the worker answers the page. */
export class LongTasks {
  private abandon: (() => void) | null = null;

  constructor(private readonly clock: WallClock) {}

  /** Gives undefined if it is cancelled. */
  async run<Step, Result>(
    work: Generator<Step, Result, void>,
    onStep?: (step: Step) => void,
  ): Promise<Result | undefined> {
    this.cancel();
    const abandon = (): void => void work.return(undefined as Result);
    this.abandon = abandon;
    for (let due = this.clock.now() + FIRST_SLICE_MS; this.abandon === abandon;) {
      const next = work.next();
      if (next.done) {
        this.abandon = null;
        return next.value;
      }
      onStep?.(next.value);
      if (this.clock.now() < due) continue;
      // A timeout: the immediate turn is the pacer's alone.
      await new Promise<void>((resume) => this.clock.later(resume, 1));
      due = this.clock.now() + SLICE_MS;
    }
    return undefined;
  }

  cancel(): void {
    const { abandon } = this;
    this.abandon = null;
    abandon?.();
  }
}
