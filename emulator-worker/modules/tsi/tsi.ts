// Chapter 49, TSI: scans, thresholds and low-power operation.
import {
  type Clock,
  type Context,
  type Driver,
  hertz,
  type InterruptLine,
  type Net,
  Strength,
  type Timer,
} from '../../kernel';
import { TSI_LAYOUT } from '../layouts/tsi.generated';
import type { PowerView } from '../power-mode';
import { MAX_COUNT, measure, type TsiRegisters } from './measurement';
import { type TsiVersion, versionOf } from './versions';

export interface Electrode {
  readonly net: Net;
  /** Whether its pin is muxed to the analog functions. */
  connected(): boolean;
}

export interface TsiPorts {
  readonly electrodes: readonly Electrode[];
  readonly busClock: Clock;
  readonly internalClock: Clock;
  readonly oscillatorClock: Clock;
  readonly lpoClock: Clock;
  readonly clock32k: Clock;
  readonly power: PowerView;
  readonly irq: InterruptLine;
  readonly wakeUp: Net;
}

type Mode = 'off' | 'software' | 'continuous' | 'periodic' | 'low-power';

const LOW_POWER_MILLISECONDS = [1, 5, 10, 15, 20, 30, 40, 50, 75, 100, 125, 150, 200, 300, 400, 500];

/** Repeated scans cost no events while each would end as the last did. */
export class Tsi {
  private readonly registers: TsiRegisters;
  private readonly version: TsiVersion;
  private readonly nanoseconds: Clock;
  /** Counts out the time between scans. */
  private readonly pace: Clock;
  private readonly trigger: Timer;
  private readonly scanEnd: Timer;
  private readonly wakeUp: Driver;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly ports: TsiPorts,
  ) {
    const bank = context.bank(TSI_LAYOUT);
    this.registers = bank.registers;
    this.version = versionOf(bank);
    this.nanoseconds = context.clock('analog time');
    this.nanoseconds.oscillate(hertz(1e9));
    this.pace = context.clock('pace');
    this.trigger = context.timer('trigger', () => this.startScan());
    this.scanEnd = context.timer('scan end', () => this.endScan());
    this.wakeUp = context.driver(ports.wakeUp, Strength.Output);
    this.state = context.keep(() => ({
      mode: 'off' as Mode,
      /** Triggers come every `period` ticks of the pace from `origin`. */
      origin: 0,
      period: 0,
      resting: false,
      /** The latest scan's length in nanoseconds, and its counts by electrode. */
      duration: 0,
      counts: [] as (number | null)[],
    }));
    this.declareRegisters();
    for (const { net } of ports.electrodes) net.whileSensed(() => this.wake());
    ports.power.changed.on(() => this.configure());
    context.onReset(() => {
      this.configure();
      this.updateRequests();
    });
  }

  /** Call it when an electrode may measure differently. */
  wake(): void {
    const { state } = this;
    if (!state.resting) return;
    state.resting = false;
    const left = this.nanosecondsLeft();
    if (left > 0) this.scanEnd.afterTicks(this.nanoseconds, Math.ceil(left));
    this.armTrigger();
  }

  private declareRegisters(): void {
    const { GENCS, SCANC, PEN } = this.registers;
    const inProgress = (): boolean => (this.state.resting ? this.nanosecondsLeft() > 0 : this.scanEnd.armed);
    GENCS.writeOneToClear('EOSF', 'OUTRGF', 'EXTERF', 'OVRF')
      .compute(
        () => GENCS.value | (inProgress() ? GENCS.mask('SCNIP') : 0),
        () =>
          this.state.resting && this.state.mode !== 'continuous'
            ? this.pace.timeOf(this.pace.ticks + 1)
            : Infinity,
      )
      .onWrite(() => {
        const triggered = GENCS.SWTS === 1;
        GENCS.SWTS = 0;
        if (GENCS.TSIEN) for (const { net } of this.ports.electrodes) net.sense();
        this.configure();
        if (triggered && this.state.mode === 'software') this.startScan();
      });
    for (const register of [SCANC, PEN]) register.onWrite(() => this.configure());
    for (const register of [GENCS, SCANC, PEN, ...this.version.limits]) {
      register.onWrite(() => {
        this.wake();
        this.updateRequests();
      });
    }
  }

  private wantedMode(): Mode {
    const { GENCS, SCANC, PEN } = this.registers;
    const { power } = this.ports;
    if (!GENCS.TSIEN || power.mode === 'BAT' || (power.stopped && !GENCS.STPE)) return 'off';
    if (power.lowLeakage) return 'low-power';
    if ((PEN.value & 0xffff) === 0) return 'off';
    return !GENCS.STM ? 'software' : SCANC.SMOD ? 'periodic' : 'continuous';
  }

  private paceOf(mode: Mode): [clock: Clock | null, period: number] {
    const { GENCS, SCANC } = this.registers;
    const { internalClock, oscillatorClock, lpoClock, clock32k } = this.ports;
    const activeClocks = [this.version.firstActiveClock(this.ports), internalClock, oscillatorClock];
    const milliseconds = LOW_POWER_MILLISECONDS[GENCS.LPSCNITV];
    if (mode === 'low-power') return GENCS.LPCLKS ? [clock32k, 32 * milliseconds] : [lpoClock, milliseconds];
    if (mode !== 'periodic') return [mode === 'continuous' ? this.nanoseconds : null, 0];
    return [activeClocks[SCANC.AMCLKS] ?? null, SCANC.SMOD * 2 ** SCANC.AMPSC * this.version.activeDivider()];
  }

  private configure(): void {
    const { state } = this;
    const mode = this.wantedMode();
    const [clock, period] = this.paceOf(mode);
    this.pace.follow(clock);
    if (mode === state.mode && period === state.period) return;
    Object.assign(state, { mode, period, origin: this.pace.ticks, resting: false });
    this.trigger.cancel();
    this.scanEnd.cancel();
    if (mode === 'continuous') this.startScan();
    else this.armTrigger();
  }

  /** What is left of the scan that would be running if it were not resting. */
  private nanosecondsLeft(): number {
    const { origin, period, duration } = this.state;
    const ticks = this.pace.ticks - origin;
    if (period === 0) return duration - (ticks % duration);
    return this.pace.running ? duration - ((ticks % period) * 1e9) / this.pace.hz : 0;
  }

  private armTrigger(): void {
    const { origin, period } = this.state;
    if (period > 0)
      this.trigger.at(this.pace, origin + (Math.floor((this.pace.ticks - origin) / period) + 1) * period);
  }

  private measureAll(): { counts: (number | null)[]; duration: number } {
    const { PEN } = this.registers;
    const scanned = this.state.mode === 'low-power' ? 1 << PEN.LPSP : PEN.value;
    let duration = 0;
    const counts = this.ports.electrodes.map(({ net, connected }, index) => {
      if (((scanned >> index) & 1) === 0) return null;
      if (!connected())
        this.context.report(
          'pin-not-muxed',
          `${this.context.name} scans electrode ${index}, but ${net.name} is not at MUX 0.`,
        );
      const { count, nanoseconds } = measure(
        this.registers,
        this.version.oscillators(),
        connected() ? net : null,
      );
      duration += nanoseconds;
      return count;
    });
    return { counts, duration: Math.ceil(duration) };
  }

  private startScan(): void {
    const { state } = this;
    if (this.scanEnd.armed) {
      this.registers.GENCS.OVRF = 1;
      return this.updateRequests();
    }
    Object.assign(state, this.measureAll());
    if (state.mode === 'continuous') state.origin = this.pace.ticks;
    this.scanEnd.afterTicks(this.nanoseconds, state.duration);
    this.armTrigger();
  }

  private endScan(): void {
    const { state } = this;
    const { GENCS } = this.registers;
    state.counts.forEach((count, index) => {
      if (count === null) return;
      this.version.record(index, count, state.mode === 'low-power');
      if (count === 0 || count === MAX_COUNT) GENCS.EXTERF = 1;
    });
    GENCS.EOSF = 1;
    this.updateRequests();
    if (state.mode === 'software') return;
    const next = this.measureAll();
    state.resting =
      next.duration === state.duration && next.counts.every((count, index) => count === state.counts[index]);
    if (state.resting) this.trigger.cancel();
    else if (state.mode === 'continuous') this.startScan();
    else this.armTrigger();
  }

  private updateRequests(): void {
    const { TSIIE, ESOR, EOSF, OUTRGF, ERIE, EXTERF, OVRF } = this.registers.GENCS;
    const requested = ((TSIIE & (ESOR ? EOSF : OUTRGF)) | (ERIE & (EXTERF | OVRF))) === 1;
    this.ports.irq(requested);
    this.wakeUp.drive(requested ? 1 : 0);
  }
}
