import { Emitter } from './emitter';
import type { Scheduler } from './scheduler';
import type { Saveable } from './store';
import { EPOCH, greatestCommonDivisor, scaleDown, scaleUp, SECOND } from './time';

/** An exact frequency: `cycles` in `seconds`, both whole numbers. */
export interface Frequency {
  readonly cycles: number;
  readonly seconds: number;
}

export function hertz(cycles: number, seconds = 1): Frequency {
  const common = greatestCommonDivisor(cycles, seconds);
  return { cycles: cycles / common, seconds: seconds / common };
}

/** The frequency of a PLL or FLL: `reference * multiplier / divider`. */
export function multiplied(reference: Frequency, multiplier: number, divider = 1): Frequency {
  return hertz(reference.cycles * multiplier, reference.seconds * divider);
}

interface SavedClock {
  parent: string | null;
  divider: number;
  base: number;
  origin: number;
  source: Frequency | null;
}

/**
 * Counts ticks: as an oscillator, as a divider of another clock, or not at all. The count never falls and
 * carries on across changes, so a module holds tick counts and needs no frequency.
 */
export class Clock implements Saveable<SavedClock> {
  private parent: Clock | null = null;
  private divider = 1;
  private source: Frequency | null = null;
  /** The count at `origin`, which is a time for an oscillator and a count of the parent for a divider. */
  private base = 0;
  private origin = 0;
  /** An oscillator makes `spanTicks` in exactly `span` picoseconds. */
  private span = 1;
  private spanTicks = 0;
  /** The chain of dividers as one: the count was `base` when `root` had made `rootOrigin` ticks since its origin. */
  private root: Clock = this;
  private rootOrigin = 0;
  private rootDivider = 1;
  private flattenedAt = -1;
  /** The latest answer of `ticks`. */
  private countedAt = NaN;
  private counted = 0;

  constructor(
    private readonly tree: ClockTree,
    readonly name: string,
  ) {}

  get ticks(): number {
    const { now } = this.tree.scheduler;
    if (now !== this.countedAt || this.flattenedAt !== this.tree.version) {
      this.counted = this.ticksAt(now);
      this.countedAt = now;
    }
    return this.counted;
  }

  /** Null while it stands still. */
  get frequency(): Frequency | null {
    const input = this.parent?.frequency;
    return input ? multiplied(input, 1, this.divider) : this.source;
  }

  get hz(): number {
    if (this.parent) return this.parent.hz / this.divider;
    return this.source ? this.source.cycles / this.source.seconds : 0;
  }

  get running(): boolean {
    return this.parent ? this.parent.running : this.source !== null;
  }

  /** The count at a time since the last change of rate. */
  ticksAt(time: number): number {
    if (this.flattenedAt !== this.tree.version) this.flatten();
    const { root } = this;
    const rootTicks = root.spanTicks === 0 ? 0 : scaleDown(time - root.origin, root.spanTicks, root.span);
    return this.base + Math.floor((rootTicks - this.rootOrigin) / this.rootDivider);
  }

  /** When the count reaches `tick` at the present rate: infinite if it never will. */
  timeOf(tick: number): number {
    if (this.flattenedAt !== this.tree.version) this.flatten();
    const { root } = this;
    const rootTicks = this.rootOrigin + (tick - this.base) * this.rootDivider;
    return root.origin + (root.spanTicks === 1 ? rootTicks * root.span : root.durationOf(rootTicks));
  }

  oscillate(frequency: Frequency): void {
    if (this.source?.cycles === frequency.cycles && this.source.seconds === frequency.seconds) return;
    this.change(null, 1, frequency);
  }

  /** Ticks once in every `divider` ticks of `parent`; with null, stands still. */
  follow(parent: Clock | null, divider = 1): void {
    if (!parent) this.stop();
    else if (parent !== this.parent || divider !== this.divider) this.change(parent, divider, null);
  }

  stop(): void {
    if (this.parent || this.source) this.change(null, 1, null);
  }

  /** Follows the scheduler into its next epoch. */
  rebase(): void {
    this.tree.version++;
    if (this.parent) return;
    this.origin = this.source ? this.origin - EPOCH : 0;
    const spans = Math.floor(-this.origin / this.span);
    this.origin += spans * this.span;
    this.base += spans * this.spanTicks;
  }

  save(): SavedClock {
    const { divider, base, origin, source } = this;
    return { parent: this.parent?.name ?? null, divider, base, origin, source };
  }

  restore({ parent, divider, base, origin, source }: SavedClock): void {
    this.configure(parent === null ? null : this.tree.find(parent), divider, source);
    this.base = base;
    this.origin = origin;
  }

  private durationOf(ticks: number): number {
    if (this.spanTicks === 0) return ticks > 0 ? Infinity : 0;
    return ticks === Infinity ? ticks : scaleUp(ticks, this.span, this.spanTicks);
  }

  private flatten(): void {
    const { parent } = this;
    parent?.flatten();
    this.root = parent?.root ?? this;
    this.rootOrigin = parent ? parent.rootOrigin + (this.origin - parent.base) * parent.rootDivider : 0;
    this.rootDivider = parent ? parent.rootDivider * this.divider : 1;
    this.flattenedAt = this.tree.version;
    this.countedAt = NaN;
  }

  private change(parent: Clock | null, divider: number, source: Frequency | null): void {
    this.tree.together(() => {
      this.tree.announceChange();
      const ticks = this.ticks;
      this.origin = parent ? parent.ticks : this.tree.scheduler.now;
      this.base = ticks;
      this.configure(parent, divider, source);
    });
  }

  private configure(parent: Clock | null, divider: number, source: Frequency | null): void {
    this.tree.version++;
    this.parent = parent;
    this.divider = divider;
    this.source = source;
    const { cycles, seconds } = source ?? { cycles: 0, seconds: 1 };
    const common = greatestCommonDivisor(SECOND, cycles);
    this.span = (SECOND / common) * seconds;
    this.spanTicks = cycles / common;
  }
}

export class ClockTree {
  /** A rate is about to change: the last moment to turn past ticks into times. */
  readonly changing = new Emitter();
  readonly changed = new Emitter();
  /** Grows whenever any clock is set up anew. */
  version = 0;
  private readonly clocks = new Map<string, Clock>();
  private depth = 0;
  private announced = false;

  constructor(readonly scheduler: Scheduler) {
    scheduler.rebased.on(() => this.clocks.forEach((clock) => clock.rebase()));
  }

  create(name: string): Clock {
    const clock = new Clock(this, name);
    this.clocks.set(name, clock);
    return clock;
  }

  find(name: string): Clock {
    const clock = this.clocks.get(name);
    if (!clock) throw new Error(`No clock is named ${name}`);
    return clock;
  }

  /** Makes several changes as one, so that listeners never see a half-switched tree. */
  together(changes: () => void): void {
    this.depth++;
    try {
      changes();
    } finally {
      this.depth--;
    }
    if (this.depth > 0 || !this.announced) return;
    this.announced = false;
    this.scheduler.retime();
    this.changed.emit();
  }

  announceChange(): void {
    if (this.announced) return;
    this.announced = true;
    this.changing.emit();
  }
}
