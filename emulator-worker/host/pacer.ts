/** The longest that the worker goes without answering the page, but for one step. */
export const SLICE_MS = 3;
/** Time lost beyond this is forgiven, so that a board that fell behind does not race afterwards. */
export const MAX_LAG_MS = 50;

const REST_MS = 3;
const PICOSECOND_MS = 1e-9;
const MIN_STEP_MS = 0.01;
/** At real time. A faster board takes longer steps, up to `MAX_STEP_RATE` times this. */
const MAX_STEP_MS = 2;
const MAX_STEP_RATE = 10;
const SPEED_WINDOW_MS = 500;

export interface WallClock {
  /** In milliseconds. */
  now(): number;
  /** Calls back after other tasks have had their turn. */
  later(callback: () => void, milliseconds: number): void;
}

/** Runs a board in short slices, in step with the wall clock. */
export class Pacer {
  /** Virtual time over wall time, lately. Null until it has been measured. */
  speed: number | null = null;
  running = false;

  private wantedRate = 1;
  private sliceEnd = Infinity;
  private scheduled = false;
  private lag = 0;
  private step = MIN_STEP_MS;
  private lastSlice = 0;
  private window = { start: 0, advanced: 0 };

  /** `advance` runs the board for about so much virtual time, and returns how much it was. */
  constructor(
    private readonly clock: WallClock,
    private readonly advance: (milliseconds: number) => number,
  ) {}

  /** The speed to keep to. Infinity is as fast as the computer can. */
  get rate(): number {
    return this.wantedRate;
  }

  set rate(rate: number) {
    if (!(rate > 0)) throw new Error(`The speed must be above 0, not ${rate}.`);
    this.wantedRate = rate;
    if (this.running) this.start();
  }

  /** True during a slice that has had its time. */
  get overdue(): boolean {
    return this.clock.now() >= this.sliceEnd;
  }

  start(): void {
    this.running = true;
    this.speed = null;
    this.lag = 0;
    this.step = MIN_STEP_MS;
    this.lastSlice = this.clock.now();
    this.window = { start: this.lastSlice, advanced: 0 };
    this.schedule(0);
  }

  stop(): void {
    this.running = false;
    this.speed = null;
  }

  private schedule(milliseconds: number): void {
    if (this.scheduled) return;
    this.scheduled = true;
    this.clock.later(() => {
      this.scheduled = false;
      if (this.running) this.slice();
    }, milliseconds);
  }

  private slice(): void {
    const start = this.clock.now();
    const { rate } = this;
    this.lag =
      rate === Infinity ? rate : Math.min(this.lag + (start - this.lastSlice) * rate, MAX_LAG_MS * rate);
    this.sliceEnd = start + SLICE_MS;
    this.lastSlice = start;
    let now = start;
    while (this.running && this.lag > 0 && now < this.sliceEnd) {
      const before = now;
      const step = this.advance(Math.max(Math.min(this.step, this.lag), PICOSECOND_MS));
      now = this.clock.now();
      this.lag -= step;
      this.window.advanced += step;
      this.fitStep(now - before);
    }
    this.sliceEnd = Infinity;
    if (!this.running) return;
    if (now - this.window.start >= SPEED_WINDOW_MS) {
      this.speed = this.window.advanced / (now - this.window.start);
      this.window = { start: now, advanced: 0 };
    }
    this.schedule(this.lag > 0 || now - start > REST_MS ? 0 : REST_MS);
  }

  private fitStep(took: number): void {
    const longest = MAX_STEP_MS * Math.min(Math.max(this.rate, 1), MAX_STEP_RATE);
    if (took > SLICE_MS / 2) this.step = Math.max(this.step / 2, MIN_STEP_MS);
    else if (took < SLICE_MS / 5) this.step = Math.min(this.step * 2, longest);
  }
}
