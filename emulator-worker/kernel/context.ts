import type { Clock } from './clock';
import type { DiagnosticCode } from './diagnostics';
import { Driver, type Strength } from './driver';
import { Emitter, type Unsubscribe } from './emitter';
import type { Kernel } from './kernel';
import type { Net } from './net';
import { type ModuleLayout, RegisterBank } from './register-bank';
import type { Timer } from './scheduler';
import { assignState, type Saveable } from './store';
import { Watcher } from './watcher';
import { type Level, restoreValue, saveValue } from './wave';

/** Resets from the mildest to the deepest. Each also resets all that the milder ones do. */
const RESET_KINDS = ['wakeup', 'system', 'power-on', 'battery', 'never'] as const;

/** `wakeup` leaves a VLLS mode; `battery` is the first power-on, when VBAT rises too. */
export type ResetKind = Exclude<(typeof RESET_KINDS)[number], 'never'>;

/** The mildest reset that clears something. */
export type ResetBy = (typeof RESET_KINDS)[number];

/**
 * What a module or device is given of the kernel. All that is made through it is saved in snapshots, and
 * is put back to its first state by a reset. Call its methods from the constructor.
 */
export class Context {
  readonly banks: RegisterBank[] = [];
  private readonly clearers: { depth: number; clear(): void }[] = [];
  private readonly wasReset = new Emitter<[ResetKind]>();
  private readonly disposers: Unsubscribe[] = [];
  private stateCount = 0;

  constructor(
    private readonly kernel: Kernel,
    readonly name: string,
    private readonly resetBy: ResetBy = 'wakeup',
    /** This mask revision's version of the layout that the module asks for. */
    private readonly revisedLayout?: ModuleLayout,
  ) {}

  /** Seconds since the board was made: for reports, not for timing. */
  get seconds(): number {
    return this.kernel.scheduler.seconds;
  }

  /** Plain data. A restore or reset replaces nested objects, so hold no reference to one. */
  keep<State extends object>(initial: () => State, resetBy = this.resetBy): State {
    const state = initial();
    this.own(this.kernel.store.keep(`${this.name} state ${this.stateCount++}`, state));
    this.clearers.push({ depth: RESET_KINDS.indexOf(resetBy), clear: () => assignState(state, initial()) });
    return state;
  }

  /** For state with a cheaper way to save itself than a copy. A reset leaves it as it is. */
  save<Saved>(part: Saveable<Saved>): void {
    this.own(this.kernel.store.add(`${this.name} state ${this.stateCount++}`, part));
  }

  /** What only one mask revision has, is to be taken from the bank's `registersOf`. */
  bank<Layout extends ModuleLayout>(layout: Layout, resetBy = this.resetBy): RegisterBank<Layout> {
    const bank = new RegisterBank(this.name, (this.revisedLayout as Layout | undefined) ?? layout);
    this.own(this.kernel.store.add(`${this.name} registers`, bank));
    this.clearers.push({ depth: RESET_KINDS.indexOf(resetBy), clear: () => bank.reset() });
    this.banks.push(bank as unknown as RegisterBank);
    return bank;
  }

  timer(name: string, fire: () => void, resetBy = this.resetBy): Timer {
    const { scheduler } = this.kernel;
    const timer = scheduler.timer(`${this.name} ${name}`, fire);
    this.own(() => scheduler.forget(timer));
    this.clearers.push({ depth: RESET_KINDS.indexOf(resetBy), clear: () => timer.cancel() });
    return timer;
  }

  /** A clock of its own, such as a prescaler's output. It starts stopped; a reset leaves it as it is. */
  clock(name: string): Clock {
    const clock = this.kernel.clocks.create(`${this.name} ${name}`);
    this.own(this.kernel.store.add(`clock ${clock.name}`, clock));
    return clock;
  }

  /** Changes several clocks as one. */
  changeClocks(changes: () => void): void {
    this.kernel.clocks.together(changes);
  }

  /** Runs after any clock of the board has changed its rate. */
  onClocksChanged(listener: () => void): void {
    this.own(this.kernel.clocks.changed.on(listener));
  }

  /** Starts released; a reset leaves it as it is. `label` names it in diagnostics. */
  driver(net: Net, strength: Strength, label = this.name): Driver {
    const { store, clocks } = this.kernel;
    const driver = new Driver(label, strength, net);
    this.own(net.addDriver(driver));
    this.own(
      store.add(`${this.name} driver ${this.stateCount++}`, {
        save: () => ({
          value: saveValue(driver.value),
          highVolts: driver.highVolts,
          openDrain: driver.openDrain,
        }),
        restore: (saved) => {
          Object.assign(driver, saved, { value: restoreValue(saved.value, (name) => clocks.find(name)) });
        },
      }),
    );
    return driver;
  }

  /** Starts disabled; a reset leaves it as it is. With `only`, it hears just the edges to that level. */
  watcher(net: Net, listener: (level: Level) => void, only: Level | null = null): Watcher {
    const watcher = new Watcher(net, listener, only);
    this.own(net.addWatcher(watcher));
    this.own(
      this.kernel.store.add(`${this.name} watcher ${this.stateCount++}`, {
        save: () => ({ active: watcher.active, level: watcher.level }),
        restore: (saved) => void Object.assign(watcher, saved),
      }),
    );
    return watcher;
  }

  /** Runs on every reset, once all modules have been cleared: the place to drive outputs and requests anew. */
  onReset(listener: (kind: ResetKind) => void): void {
    this.wasReset.on(listener);
  }

  /** For caches that derive from saved state. It must change no saved state. */
  onRestore(listener: () => void): void {
    this.own(this.kernel.store.restored.on(listener));
  }

  /** The instruction that is executing: keep it, to blame it in a later report. */
  get programCounter(): number {
    return this.kernel.diagnostics.programCounter();
  }

  report(code: DiagnosticCode, message: string, pc?: number): void {
    this.kernel.diagnostics.report(code, message, pc);
  }

  /** `feature` completes the sentence "NAME: ... is not modelled". `cure` says what to change, with no full stop. */
  notModelled(feature: string, cure: string): void {
    this.report('not-modelled', `${this.name}: ${feature} is not modelled. ${cure}.`);
  }

  /** Ties a subscription to this context's life. */
  own(dispose: Unsubscribe): void {
    this.disposers.push(dispose);
  }

  /** The first half of a reset. */
  clear(kind: ResetKind): void {
    const reach = RESET_KINDS.indexOf(kind);
    for (const { depth, clear } of this.clearers) if (depth <= reach) clear();
  }

  /** The second half of a reset. */
  restart(kind: ResetKind): void {
    this.wasReset.emit(kind);
  }

  /** Takes a device off the board. */
  dispose(): void {
    for (const dispose of this.disposers.splice(0).reverse()) dispose();
  }
}
