import type { Clock } from './clock';
import type { ParallelMemory } from './parallel-memory';
import { type Driver, Strength, SUPPLY_VOLTS } from './driver';
import { EdgeMeter, type Measurement } from './edge-meter';
import { Emitter, type Unsubscribe } from './emitter';
import { FeedbackGuard } from './feedback';
import type { Kernel } from './kernel';
import { contend, reportContention, resolveVolts, strongestOf } from './resolution';
import type { Scheduler, Timer } from './scheduler';
import { assignState, copyState } from './store';
import { Watcher } from './watcher';
import { levelAt, nextEdge, type Level, type Wave } from './wave';

const THRESHOLD_VOLTS = SUPPLY_VOLTS / 2;

const BOTH_LEVELS = 0b11;

const isActive = (watcher: Watcher): boolean => watcher.active;

/** A wire. Resolves its drivers to a voltage and a level; with none it floats, and reads 0 V. */
export class Net {
  /** A driver has changed: there may be a new level, voltage or wave. A wave's own edges do not fire it. */
  readonly changed = new Emitter(() => this.findAudience());
  /** A watcher was enabled or disabled, so that a source can make edges only while `watched`. */
  readonly demandChanged = new Emitter();
  /** The wave that the level follows, if there is just one. */
  wave: Wave | null = null;
  /** Someone listens, here or on a joined net. */
  watched = false;
  /** The memory that has this net as its chip select. */
  memory: ParallelMemory | null = null;
  /** The plain logic output that alone decides the level, if there is one. It can `flip` the net. */
  leader: Driver | null = null;
  /** A bit for each level to which a `flip` calls some listener. */
  audience = 0;
  /** Called when `leader` or `audience` has changed. */
  onAudienceChanged: (() => void) | null = null;

  private ownDrivers: Driver[] = [];
  /** The drivers of all nets in `group`. */
  private drivers: Driver[] = [];
  private watchers: Watcher[] = [];
  /** One of its own watchers is enabled. */
  private heard = false;
  private readonly links: Net[] = [];
  /** Itself, then every net that links lead to. */
  private group: readonly Net[] = [this];
  private capacitors: (() => number)[] = [];
  private waveCount = 0;
  /** Some driver's voltage changes without notice. */
  private varying = false;
  /** How many of its drivers are low-impedance and drive. */
  private outputs = 0;
  /** How many of the listeners to `changed` came through `whileSensed`. */
  private sensors = 0;
  private readonly meter = new EdgeMeter();
  private readonly state = { settledTick: 0, announced: 0 as Level, sensed: false };
  private readonly edgeTimer: Timer;
  private readonly feedback: FeedbackGuard;
  private readonly scheduler: Scheduler;

  constructor(
    private readonly kernel: Kernel,
    readonly name: string,
  ) {
    const { scheduler, store, clocks } = kernel;
    this.scheduler = scheduler;
    this.edgeTimer = scheduler.timer(`net ${name}`, () => this.passEdge(), true);
    this.feedback = new FeedbackGuard(kernel, name, () => this.resolve());
    store.add(`net ${name}`, {
      save: () => copyState({ meter: { ...this.meter }, state: this.state }),
      restore: ({ meter, state }) => {
        assignState<object>(this.meter, meter);
        assignState(this.state, state);
        // For observers. The others are saved, and come back after their net.
        for (const watcher of this.watchers) watcher.level = state.announced;
      },
    });
    store.restored.on(() => {
      this.describe();
      this.findDemand();
      if (!this.edgeTimer.armed) this.armEdgeTimer();
    });
    clocks.changing.on(() => this.bookEdges());
    clocks.changed.on(() => this.waveCount > 1 && this.armEdgeTimer());
    scheduler.rebasing.on(() => this.bookEdges());
    scheduler.rebased.on(() => this.meter.rebase());
  }

  get level(): Level {
    if (this.wave) return levelAt(this.wave, this.wave.clock.ticks);
    return this.waveCount > 1 || this.varying ? this.levelWith(null) : this.meter.level;
  }

  get volts(): number {
    return this.voltsWith(null) || 0;
  }

  get floating(): boolean {
    return Number.isNaN(this.voltsWith(null));
  }

  /** True while anything stronger than a pull inside the chip drives it. */
  get driven(): boolean {
    return this.drivers.some(
      (driver) => driver.strength > Strength.Pull && !Number.isNaN(driver.volts(null)),
    );
  }

  /** The capacitance to ground that devices add. It slows no edge; only touch sensing measures it. */
  get picofarads(): number {
    return this.capacitors.reduce((sum, picofarads) => sum + picofarads(), 0);
  }

  /** When a wave will next flip the level, if no driver changes first. */
  get nextEdgeTime(): number {
    if (this.varying) return this.kernel.scheduler.now;
    if (this.wave) return this.wave.clock.timeOf(nextEdge(this.wave, this.wave.clock.ticks));
    return this.edgeTimer.time;
  }

  /** What its strongest drivers would make of it without `others`. The strength is 0 if it would float. */
  driveWithout(others: readonly Driver[]): { volts: number; strength: number } {
    return strongestOf(this.drivers.filter((driver) => !others.includes(driver)));
  }

  /** Has no effect on the run. */
  measure(): Measurement {
    const meter = this.meter.copy();
    const { now } = this.kernel.scheduler;
    if (this.wave) meter.follow(this.wave, this.state.settledTick, now);
    else meter.record(now, this.varying ? this.level : meter.level);
    return meter.measure();
  }

  /** Counts edges from now. */
  clearHistory(): void {
    this.settle();
    this.meter.clear(this.kernel.scheduler.now, this.level);
  }

  addDriver(driver: Driver): Unsubscribe {
    this.ownDrivers = [...this.ownDrivers, driver];
    this.shareDrivers();
    return () => {
      driver.drive(null);
      this.ownDrivers = this.ownDrivers.filter((other) => other !== driver);
      this.shareDrivers();
    };
  }

  /** Makes the two one conductor, until the result is called. Snapshots do not hold the link. */
  join(other: Net): Unsubscribe {
    const relink = (edit: (from: Net, to: Net) => void): void => {
      const ends = [this, other];
      for (const end of ends) end.settle();
      edit(this, other);
      edit(other, this);
      const nets = new Set(ends.flatMap((end) => end.reach()));
      for (const net of nets) net.group = net.reach();
      for (const end of ends) end.shareDrivers();
      for (const net of nets) net.follow();
      this.resolve();
      if (!this.group.includes(other)) other.resolve();
      for (const end of ends) end.watchersChanged();
    };
    relink((from, to) => from.links.push(to));
    return () => relink((from, to) => from.links.splice(from.links.indexOf(to), 1));
  }

  /** Its owner keeps the value in saved state, and fires `changed` when it moves. */
  addCapacitor(picofarads: () => number): Unsubscribe {
    this.capacitors = [...this.capacitors, picofarads];
    this.changed.emit();
    return () => {
      this.capacitors = this.capacitors.filter((other) => other !== picofarads);
      this.changed.emit();
    };
  }

  addWatcher(watcher: Watcher): Unsubscribe {
    this.watchers = [...this.watchers, watcher];
    return () => {
      watcher.enable(false);
      this.watchers = this.watchers.filter((other) => other !== watcher);
    };
  }

  /** For an instrument outside the saved state, such as a waveform recorder. */
  observe(listener: (level: Level) => void): Unsubscribe {
    const watcher = new Watcher(this, listener);
    const remove = this.addWatcher(watcher);
    watcher.enable();
    return remove;
  }

  /** Books the wave's edges so far. Drivers call it before they change. */
  settle(): void {
    for (const net of this.group) net.bookEdges();
  }

  /** Drivers call it after they change. */
  resolve(): void {
    const { group } = this;
    for (const net of group) net.follow();
    if (this.outputs > 1) this.checkContention(this.waveCount === 1 ? [0, 1] : [null]);
    if (!this.feedback.enter()) return;
    for (const net of group) if (net.heard) net.announce(net.level);
    for (const net of group) net.changed.emit();
    this.feedback.leave();
  }

  /** All that `settle` and `resolve` would do when the leader changes its level. */
  flip(level: Level): void {
    this.meter.record(this.scheduler.now, level);
    if ((this.audience >> level) & 1) this.tell(level);
    else if (this.heard) this.announce(level);
  }

  /** As `changed.on`, for a module that pays the net no heed until `sense` has been called. */
  whileSensed(listener: () => void): void {
    this.sensors++;
    this.changed.on(listener);
  }

  /** Some module may heed it from now on. */
  sense(): void {
    if (this.state.sensed) return;
    this.state.sensed = true;
    this.findAudience();
  }

  /** Returns the level: a new watcher hears of no edge that is past, even one that others have yet to hear. */
  catchUp(): Level {
    const { level } = this;
    if (!this.heard) this.state.announced = level;
    return level;
  }

  watchersChanged(): void {
    for (const net of this.group) {
      const { heard, watched } = net;
      net.findDemand();
      if (net.heard !== heard) net.armEdgeTimer();
      if (net.watched !== watched) net.demandChanged.emit();
    }
  }

  private findDemand(): void {
    this.heard = this.watchers.some(isActive);
    this.watched = this.heard || this.group.some((net) => net.watchers.some(isActive));
    this.findAudience();
  }

  private findAudience(): void {
    let audience = this.changed.count > (this.state.sensed ? 0 : this.sensors) ? BOTH_LEVELS : 0;
    for (const { active, only } of this.watchers)
      if (active) audience |= only === null ? BOTH_LEVELS : 1 << only;
    if (audience === this.audience) return;
    this.audience = audience;
    this.onAudienceChanged?.();
  }

  private reach(): Net[] {
    const found = new Set<Net>([this]);
    for (const net of found) for (const next of net.links) found.add(next);
    return [...found];
  }

  private shareDrivers(): void {
    const drivers = this.group.flatMap((net) => net.ownDrivers);
    for (const net of this.group) net.drivers = drivers;
  }

  private bookEdges(): void {
    if (!this.wave) return;
    this.meter.follow(this.wave, this.state.settledTick, this.kernel.scheduler.now);
    this.state.settledTick = this.wave.clock.ticks;
  }

  /** Takes up what the drivers now say, and tells no one. */
  private follow(): void {
    this.describe();
    if (this.wave) this.state.settledTick = this.wave.clock.ticks;
    this.meter.record(this.kernel.scheduler.now, this.levelWith(null));
    this.armEdgeTimer();
  }

  private describe(): void {
    let wave: Wave | null = null;
    this.waveCount = 0;
    this.varying = false;
    let outputs = 0;
    let output: Driver | null = null;
    for (const driver of this.drivers) {
      const { value, varyingVolts } = driver;
      if (value !== null && driver.strength >= Strength.Output) {
        outputs++;
        output = driver;
      }
      if (varyingVolts && value !== null) this.varying = true;
      if (typeof value !== 'object' || value === null) continue;
      wave = value;
      this.waveCount++;
    }
    const showsThrough = this.waveCount === 1 && this.levelWith(0) !== this.levelWith(1);
    this.wave = showsThrough ? wave : null;
    const simple = outputs === 1 && this.waveCount === 0 && !this.varying && this.group.length === 1;
    const leader = simple && output?.highVolts === SUPPLY_VOLTS && !output.openDrain ? output : null;
    this.outputs = outputs;
    if (leader === this.leader) return;
    this.leader = leader;
    this.onAudienceChanged?.();
  }

  private checkContention(waveLevels: readonly (Level | null)[]): void {
    if (waveLevels.some((assumed) => contend(this.drivers, assumed)))
      reportContention(this.kernel.diagnostics, this.drivers, this.name);
  }

  private levelWith(assumed: Level | null): Level {
    return this.voltsWith(assumed) > THRESHOLD_VOLTS ? 1 : 0;
  }

  private voltsWith(assumed: Level | null): number {
    return resolveVolts(this.drivers, assumed);
  }

  /** Several waves on one net have no closed form, so their edges are always played out. */
  private armEdgeTimer(): void {
    if (this.waveCount <= 1 && !(this.wave && this.heard)) return this.edgeTimer.cancel();
    let clock: Clock | null = null;
    let tick = 0;
    for (const { value } of this.drivers) {
      if (typeof value !== 'object' || value === null) continue;
      const next = nextEdge(value, value.clock.ticks);
      if (next === Infinity || (clock && value.clock.timeOf(next) > clock.timeOf(tick))) continue;
      clock = value.clock;
      tick = next;
    }
    if (clock) this.edgeTimer.at(clock, tick);
    else this.edgeTimer.cancel();
  }

  private passEdge(): void {
    if (this.waveCount > 1) {
      this.meter.record(this.kernel.scheduler.now, this.levelWith(null));
      if (this.outputs > 1) this.checkContention([null]);
    }
    this.armEdgeTimer();
    if (this.heard) this.announce(this.level);
  }

  private tell(level: Level): void {
    if (!this.feedback.enter()) return;
    if (this.heard) this.announce(level);
    if (this.state.sensed || this.changed.count > this.sensors) this.changed.emit();
    this.feedback.leave();
  }

  private announce(level: Level): void {
    const { watchers } = this;
    this.state.announced = level;
    for (let index = 0; index < watchers.length; index++) {
      const watcher = watchers[index];
      // A listener may drive the net back; the others have then heard the newer level already.
      if (!watcher.active || watcher.level === level || this.state.announced !== level) continue;
      watcher.level = level;
      if (watcher.only === null || watcher.only === level) watcher.listener(level);
    }
  }
}
