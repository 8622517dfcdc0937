// Chapter 11, PORT: one pin's mux, pull, open drain, filter and interrupt detector.
import {
  type Clock,
  type Context,
  type Driver,
  fieldMask,
  type Level,
  type RegisterCell,
  levelAt,
  type Net,
  type PinSignal,
  type Registers,
  SignalRoute,
  Strength,
  type Timer,
  type Watcher,
} from '../../kernel';
import { PORT_LAYOUT } from '../layouts/port.generated';

export const MUX_ANALOG = 0;
export const MUX_GPIO = 1;

const MUX_BITS = fieldMask(PORT_LAYOUT.PCRn.fields.MUX);
const [MUX_SHIFT] = PORT_LAYOUT.PCRn.fields.MUX;
const GPIO_BITS = MUX_GPIO << MUX_SHIFT;
const ODE_BIT = fieldMask(PORT_LAYOUT.PCRn.fields.ODE);

export enum Irqc {
  Disabled = 0,
  DmaRising = 1,
  DmaFalling = 2,
  DmaEither = 3,
  Low = 8,
  Rising = 9,
  Falling = 10,
  Either = 11,
  High = 12,
}

export interface PadWiring {
  /** The pin's number in its port. */
  readonly index: number;
  readonly net: Net;
  /** The signal for each MUX value. */
  readonly signals: readonly (PinSignal | null)[];
  readonly resetPcr?: number;
}

export interface PadOwner {
  readonly registers: Registers<typeof PORT_LAYOUT>;
  /** The pins keep the state in which VLLS found them. */
  readonly isolated: boolean;
  /** In LLS and VLLS the detectors see nothing. */
  readonly detecting: boolean;
  filterClock(): Clock;
  flagsChanged(): void;
}

export class Pad {
  readonly index: number;
  readonly net: Net;
  readonly pcr: Registers<typeof PORT_LAYOUT>['PCRn'][number];
  /** Called when the PCR or the isolation may have changed. */
  onConfigured: () => void = () => {};
  private readonly signals: readonly (PinSignal | null)[];
  /** The PCR again, for the path that a bit-banged bus takes. */
  private readonly settings: RegisterCell;
  private readonly output: Driver;
  private readonly pull: Driver;
  private readonly watcher: Watcher;
  private readonly filter: Timer;
  private readonly state;

  constructor(
    context: Context,
    private readonly port: PadOwner,
    { index, net, signals, resetPcr = 0 }: PadWiring,
  ) {
    this.index = index;
    this.net = net;
    this.signals = signals;
    this.pcr = port.registers.PCRn[index].resetsTo(resetPcr);
    this.settings = this.pcr.cell;
    this.output = context.driver(net, Strength.Output, `the chip's ${net.name} output`);
    this.pull = context.driver(net, Strength.Pull);
    this.watcher = context.watcher(net, () => this.sense());
    this.filter = context.timer(`filter ${index}`, () => this.accept(this.net.level));
    this.state = context.keep(() => ({ gpio: null as Level | null, filtered: 0 as Level }));
    signals.forEach((signal, alternative) => signal?.routes.push(new SignalRoute(net, alternative, this)));
  }

  get mux(): number {
    return (this.settings.value & MUX_BITS) >>> MUX_SHIFT;
  }

  get signal(): PinSignal | null {
    return this.signals[this.mux] ?? null;
  }

  get driving(): boolean {
    return this.output.value !== null;
  }

  /** What GPIO and the interrupt detector see: zero unless the pin is digital. */
  get input(): Level {
    if (this.pcr.MUX === MUX_ANALOG) return 0;
    return this.filtering ? this.state.filtered : this.net.level;
  }

  /** True if GPIO alone decides the net's level. */
  get leadsAsGpio(): boolean {
    const plain = (this.settings.value & (MUX_BITS | ODE_BIT)) === GPIO_BITS;
    return plain && !this.port.isolated && this.net.leader === this.output;
  }

  /** As `driveGpio` to the other level, while `leadsAsGpio`. */
  flip(level: Level): void {
    this.state.gpio = this.output.value = level;
    this.net.flip(level);
  }

  /** What GPIO would put on the pin: null while it is an input. False if the mux selects something else. */
  driveGpio(level: Level | null): boolean {
    this.state.gpio = level;
    const settings = this.settings.value;
    if ((settings & MUX_BITS) !== GPIO_BITS) return false;
    if (!this.port.isolated) this.output.drive(level, (settings & ODE_BIT) !== 0);
    return true;
  }

  /** For boundary scan, while the chip is held in reset. */
  driveForTest(level: Level | null): void {
    this.output.drive(level);
  }

  /** Applies the PCR and the filter settings. */
  configure(previousMux: number): void {
    const { pcr } = this;
    this.onConfigured();
    if (pcr.MUX > MUX_GPIO) this.net.sense();
    if (!this.port.isolated) this.pull.drive(pcr.MUX !== MUX_ANALOG && pcr.PE ? (pcr.PS as Level) : null);
    this.refresh();
    if (previousMux !== pcr.MUX) {
      this.signals[previousMux]?.sense();
      this.signals[previousMux]?.muxChanged.emit();
      this.signal?.muxChanged.emit();
    }
    this.sense();
    this.detectLevel();
  }

  /** Stops a wave at its present level, so that it does not go on when its clock does. */
  latch(): void {
    const { value, openDrain } = this.output;
    this.onConfigured();
    if (typeof value === 'object' && value) this.output.drive(levelAt(value, value.clock.ticks), openDrain);
  }

  /** A level-sensitive flag sets again at once while its level lasts. */
  detectLevel(): void {
    const { IRQC, MUX } = this.pcr;
    if (MUX !== MUX_ANALOG && IRQC === (this.input ? Irqc.High : Irqc.Low)) this.raiseFlag();
  }

  refresh(): void {
    const { pcr, signal, mux } = this;
    const value = mux === MUX_GPIO ? this.state.gpio : (signal?.output ?? null);
    if (!this.port.isolated) this.output.drive(value, pcr.ODE === 1 || signal?.openDrain === true);
    const listens = pcr.IRQC !== Irqc.Disabled || this.filtering || signal?.watching === true;
    if (!this.watcher.active) this.state.filtered = this.net.level;
    this.watcher.enable(mux !== MUX_ANALOG && listens);
  }

  private get filtering(): boolean {
    return ((this.port.registers.DFER.value >>> this.index) & 1) === 1;
  }

  private sense(): void {
    this.signal?.sense();
    if (this.pcr.MUX === MUX_ANALOG) return;
    const { level } = this.net;
    if (!this.filtering) this.accept(level);
    else if (level === this.state.filtered) this.filter.cancel();
    else this.filter.afterTicks(this.port.filterClock(), this.port.registers.DFWR.FILT + 1);
  }

  private accept(level: Level): void {
    if (level === this.state.filtered) return;
    this.state.filtered = level;
    const triggers = level ? RISING_TRIGGERS : FALLING_TRIGGERS;
    if (triggers.includes(this.pcr.IRQC)) this.raiseFlag();
  }

  private raiseFlag(): void {
    if (!this.port.detecting) return;
    this.pcr.ISF = 1;
    this.port.flagsChanged();
  }
}

const RISING_TRIGGERS = [Irqc.DmaRising, Irqc.DmaEither, Irqc.Rising, Irqc.Either, Irqc.High];
const FALLING_TRIGGERS = [Irqc.DmaFalling, Irqc.DmaEither, Irqc.Falling, Irqc.Either, Irqc.Low];
