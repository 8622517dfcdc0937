// Chapter 6, reset and boot.
import { Emitter, MICROSECOND, type PinSignal, type ResetKind, type Timer } from '../kernel';
import type { ResetCause } from '../modules/mode-controller';
import { POWER_ON_RESET_VOLTS, type Supply } from '../modules/pmc';
import type { Fabric } from './fabric';
import type { PowerMode } from './power-state';

export type { ResetCause };

export interface ResetRecord {
  readonly seconds: number;
  readonly cause: ResetCause;
}

/** The log keeps this many: the first half of them, and the latest. */
const MAX_RESET_RECORDS = 1000;

/** How long a reset from inside the chip keeps the core waiting. The manual gives no figure. */
const INTERNAL_RESET_TIME = 20 * MICROSECOND;

export interface BootImage {
  readonly segments: readonly { readonly address: number; readonly data: Uint8Array }[];
  /** Where the core takes its first SP and PC from. A real chip always uses 0; a debugger can use another. */
  readonly vectorTable: number;
}

export class ResetSequencer {
  /** Fires after the modules were reset and before the core starts. `from` is the mode that the reset ended. */
  readonly happened = new Emitter<[cause: ResetCause, from: PowerMode]>();
  /** Nothing holds the chip in reset any longer: the moment at which it picks its boot mode. */
  readonly ending = new Emitter();
  /** The core starts. */
  readonly released = new Emitter();
  private readonly state;
  /** Debug logic that holds the chip in reset. */
  private readonly debug;
  private readonly coreHolds: (() => boolean)[] = [];
  private readonly begin: Timer;
  private readonly release: Timer;
  private readonly powerDown: Timer;
  private readonly repeat: Timer;
  private bootModeChanged: () => boolean = () => false;
  private image: BootImage = { segments: [], vectorTable: 0 };

  constructor(private readonly fabric: Fabric) {
    const context = fabric.context('reset', 'never');
    this.state = context.keep(() => ({
      requested: 'pin' as ResetCause,
      count: 0,
      log: [] as ResetRecord[],
      inReset: true,
      coreWaiting: true,
      pinLow: false,
      supply: 'good' as Supply,
    }));
    this.debug = context.keep(() => ({ jtag: false, debugger: false }), 'power-on');
    this.begin = context.timer('begin', () => this.reset(this.state.requested));
    this.release = context.timer('release', () => this.releaseCore());
    this.powerDown = context.timer('power down', () => this.switchOff());
    this.repeat = context.timer('repeat', () => this.repeatPowerOn());
    fabric.pins.net('VBAT').changed.on(() => {
      if (this.state.supply === 'off' && this.powerLoss === 'battery') this.powerDown.after(0);
    });
    fabric.core.resetRequested.on(() => this.request('software'));
    fabric.core.lockedUp.on(() => this.request('lockup'));
  }

  /** True while the pin, the supply or the reset's own duration keeps the core waiting. */
  get inReset(): boolean {
    return this.state.inReset;
  }

  /** From a reset until the core starts, which EzPort mode or a debugger can put off. */
  get coreWaiting(): boolean {
    return this.state.coreWaiting;
  }

  get supply(): Supply {
    return this.state.supply;
  }

  get log(): readonly ResetRecord[] {
    return this.state.log;
  }

  /** All resets so far, those that the log has dropped included. */
  get count(): number {
    return this.state.count;
  }

  /** Programs the image. Its parts in RAM are loaded again at each power-on, as a debugger would. */
  program(image: BootImage): void {
    this.image = image;
    for (const { address, data } of image.segments) this.fabric.memories.program(address, data);
  }

  /** For modules: resets the chip as soon as the present instruction or event is over. */
  request(cause: ResetCause): void {
    if (this.begin.armed && cause !== 'power-on') return;
    this.state.requested = cause;
    this.begin.after(0);
  }

  /**
   * The chip is made before anything is attached to it, so a level that comes to the pin before any time has passed
   * counts as there at power-on. `modeChanged` tells whether the pin would now pick another boot mode.
   */
  followBootPin(pin: PinSignal, modeChanged: () => boolean): void {
    this.bootModeChanged = modeChanged;
    pin.edge.on(() => {
      if (this.state.count !== 1 || this.fabric.kernel.scheduler.picoseconds > 0n) return;
      this.state.inReset = this.state.coreWaiting = true;
      this.repeat.after(0);
    });
  }

  /** The level of the RESET pin, after its filter. */
  holdByPin(low: boolean): void {
    if (low === this.state.pinLow) return;
    this.state.pinLow = low;
    if (low) this.request('pin');
    else this.release.after(0);
  }

  hold(holder: 'jtag' | 'debugger', held: boolean): void {
    if (held === this.debug[holder]) return;
    this.debug[holder] = held;
    if (held) this.request(holder);
    else this.release.after(INTERNAL_RESET_TIME);
  }

  /** After a reset the core waits while `held` is true. Call `recheckCore` when it may have become false. */
  holdCoreWhile(held: () => boolean): void {
    this.coreHolds.push(held);
  }

  recheckCore(): void {
    if (this.state.coreWaiting && !this.state.inReset) this.release.after(0);
  }

  /** The verdict of the PMC's supply monitors. */
  setSupply(supply: Supply): void {
    const previous = this.state.supply;
    if (supply === previous) return;
    this.state.supply = supply;
    if (supply === 'off') this.powerDown.after(0);
    else if (supply === 'low') this.request('low-voltage');
    else if (previous === 'off') this.request('power-on');
    else this.release.after(INTERNAL_RESET_TIME);
  }

  /** Resets the chip now. Call it only while the chip is not running. */
  reset(cause: ResetCause, keepRam = false): void {
    const { fabric, state } = this;
    const kind = this.kindOf(cause);
    const from = fabric.power.mode;
    this.begin.cancel();
    this.repeat.cancel();
    if (state.supply === 'off') return;
    this.powerDown.cancel();
    state.inReset = state.coreWaiting = true;
    if (cause === 'power-on' && !keepRam) this.reloadRam();
    if (state.log.length === MAX_RESET_RECORDS) state.log.splice(MAX_RESET_RECORDS / 2, 1);
    state.log.push({ seconds: fabric.kernel.scheduler.seconds, cause });
    state.count++;
    fabric.resetModules(kind);
    this.happened.emit(cause, from);
    if (cause === 'power-on' || cause === 'pin' || cause === 'wakeup') this.releaseCore();
    else this.release.after(INTERNAL_RESET_TIME);
  }

  /** How deep a loss of VDD goes. */
  private get powerLoss(): ResetKind {
    return this.fabric.pins.net('VBAT').volts < POWER_ON_RESET_VOLTS ? 'battery' : 'power-on';
  }

  private kindOf(cause: ResetCause): ResetKind {
    if (this.state.count === 0) return 'battery';
    if (cause === 'power-on') return this.powerLoss;
    if (cause === 'low-voltage') return 'power-on';
    return cause === 'wakeup' ? 'wakeup' : 'system';
  }

  /** Keeps what a debugger has written meanwhile: RAM always, and registers unless the boot mode changes. */
  private repeatPowerOn(): void {
    const { state } = this;
    if (this.bootModeChanged() || this.fabric.core.state.activity !== 'running') {
      Object.assign(state, { count: 0, log: [] });
      return this.reset('power-on', true);
    }
    state.inReset = state.coreWaiting = false;
    this.released.emit();
  }

  private reloadRam(): void {
    const { memories } = this.fabric;
    memories.losePower();
    for (const { address, data } of this.image.segments) {
      if (memories.isRam(address)) memories.program(address, data);
    }
  }

  private switchOff(): void {
    this.state.inReset = this.state.coreWaiting = true;
    this.fabric.memories.losePower();
    this.fabric.resetModules(this.powerLoss);
    this.fabric.power.enter('BAT');
  }

  private releaseCore(): void {
    const { state } = this;
    this.release.cancel();
    if (!state.coreWaiting || state.pinLow || state.supply !== 'good' || this.begin.armed) return;
    if (this.debug.jtag || this.debug.debugger) return;
    if (state.inReset) {
      state.inReset = false;
      this.ending.emit();
    }
    if (this.coreHolds.some((held) => held())) return;
    state.coreWaiting = false;
    this.released.emit();
    this.fabric.core.start(this.image.vectorTable);
  }
}
