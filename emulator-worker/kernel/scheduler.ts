import type { Clock } from './clock';
import { Emitter } from './emitter';
import type { Saveable } from './store';
import { EPOCH, EPOCH_SECONDS, SECOND } from './time';

/** A named event, made once. Arming it again moves it. */
export class Timer {
  /** Infinite while it is idle, or while its clock stands still. */
  time = Infinity;
  /** Breaks ties. Zero while it is idle. */
  order = 0;
  clock: Clock | null = null;
  tick = 0;

  constructor(
    private readonly scheduler: Scheduler,
    readonly name: string,
    readonly fire: () => void,
    /** Fires after the other events of its instant, when they have had their say. */
    readonly late: boolean,
  ) {}

  get armed(): boolean {
    return this.order !== 0;
  }

  /** Fires after a fixed delay, whatever the clocks do. */
  after(picoseconds: number): void {
    this.clock = null;
    this.scheduler.arm(this, this.scheduler.now + Math.ceil(picoseconds));
  }

  /** Fires when the clock has counted to `tick`, however its rate changes on the way. */
  at(clock: Clock, tick: number): void {
    this.clock = clock;
    this.tick = tick;
    this.scheduler.arm(this, clock.timeOf(tick));
  }

  afterTicks(clock: Clock, ticks: number): void {
    this.at(clock, clock.ticks + ticks);
  }

  cancel(): void {
    if (this.armed) this.scheduler.cancel(this);
  }
}

interface SavedSchedule {
  now: number;
  epochs: number;
  lastOrder: number;
  queue: { name: string; time: number; order: number; clock: string | null; tick: number }[];
}

function firesBefore(a: Timer, b: Timer): boolean {
  if (a.time !== b.time) return a.time < b.time;
  return a.late === b.late ? a.order < b.order : b.late;
}

export class Scheduler implements Saveable<SavedSchedule> {
  /** Picoseconds since the present epoch began. Keep a time across events only if you listen to `rebased`. */
  now = 0;
  /** When the next event is due. */
  nextTime = Infinity;
  /** Called when the next event moves, either way: a running core must neither pass it nor stop short of it. */
  onNextMoved: () => void = () => {};
  /** `now` is about to fall by one epoch. */
  readonly rebasing = new Emitter();
  /** `now` has fallen by one epoch. */
  readonly rebased = new Emitter();

  private epochs = 0;
  private lastOrder = 0;
  /** Armed timers, the next one last. */
  private queue: Timer[] = [];
  private readonly timers = new Map<string, Timer>();
  private readonly epochEnd = this.timer('epoch', () => this.rebase());

  constructor(private readonly findClock: (name: string) => Clock) {
    this.epochEnd.after(EPOCH);
  }

  get seconds(): number {
    return this.secondsAt(this.now);
  }

  /** Exact time since the board was made. */
  get picoseconds(): bigint {
    return BigInt(this.epochs) * BigInt(EPOCH) + BigInt(this.now);
  }

  secondsAt(time: number): number {
    return this.epochs * EPOCH_SECONDS + time / SECOND;
  }

  timer(name: string, fire: () => void, late = false): Timer {
    if (this.timers.has(name)) throw new Error(`Two events are named ${name}`);
    const timer = new Timer(this, name, fire, late);
    this.timers.set(name, timer);
    return timer;
  }

  forget(timer: Timer): void {
    timer.cancel();
    this.timers.delete(timer.name);
  }

  arm(timer: Timer, time: number): void {
    const previousNext = this.nextTime;
    if (timer.armed) this.disarm(timer);
    timer.time = Math.max(time, this.now);
    timer.order = ++this.lastOrder;
    const { queue } = this;
    let index = queue.length;
    for (; index > 0 && firesBefore(queue[index - 1], timer); index--) queue[index] = queue[index - 1];
    queue[index] = timer;
    this.findNext();
    if (this.nextTime !== previousNext) this.onNextMoved();
  }

  cancel(timer: Timer): void {
    const previousNext = this.nextTime;
    this.disarm(timer);
    if (this.nextTime !== previousNext) this.onNextMoved();
  }

  disarm(timer: Timer): void {
    const { queue } = this;
    for (let index = queue.length - 1, moved = queue.pop(); moved !== timer; index--) {
      const earlier = queue[index - 1];
      queue[index - 1] = moved as Timer;
      moved = earlier;
    }
    timer.order = 0;
    timer.time = Infinity;
    this.findNext();
  }

  /** For the core: moves time up to one of its instructions, which starts before the next event. */
  reach(time: number): void {
    if (time > this.now) this.now = time;
  }

  /** Moves time to the next event, and fires it. */
  fireNext(): void {
    const timer = this.queue[this.queue.length - 1];
    this.now = timer.time;
    this.disarm(timer);
    timer.fire();
  }

  /** Lets time pass with no core running. */
  advance(picoseconds: number): void {
    let left = picoseconds;
    while (this.nextTime - this.now <= left) {
      left -= this.nextTime - this.now;
      this.fireNext();
    }
    this.now += left;
  }

  /** Moves the events that count ticks, after a clock has changed. */
  retime(): void {
    for (const timer of this.queue) {
      if (timer.clock) timer.time = Math.max(timer.clock.timeOf(timer.tick), this.now);
    }
    this.queue.sort((a, b) => (firesBefore(a, b) ? 1 : -1));
    this.findNext();
    this.onNextMoved();
  }

  save(): SavedSchedule {
    const queue = this.queue.map(({ name, time, order, clock, tick }) => ({
      name,
      time,
      order,
      clock: clock?.name ?? null,
      tick: clock ? tick : 0,
    }));
    return { now: this.now, epochs: this.epochs, lastOrder: this.lastOrder, queue };
  }

  restore({ now, epochs, lastOrder, queue }: SavedSchedule): void {
    while (this.queue.length > 0) this.disarm(this.queue[0]);
    this.now = now;
    this.epochs = epochs;
    this.lastOrder = lastOrder;
    this.queue = queue.flatMap(({ name, time, order, clock, tick }) => {
      const timer = this.timers.get(name);
      return timer ? Object.assign(timer, { time, order, tick, clock: clock && this.findClock(clock) }) : [];
    });
    this.findNext();
  }

  private findNext(): void {
    this.nextTime = this.queue.length > 0 ? this.queue[this.queue.length - 1].time : Infinity;
  }

  private rebase(): void {
    this.rebasing.emit();
    this.now -= EPOCH;
    this.epochs++;
    for (const timer of this.queue) timer.time -= EPOCH;
    this.rebased.emit();
    this.retime();
    this.epochEnd.after(EPOCH);
  }
}
