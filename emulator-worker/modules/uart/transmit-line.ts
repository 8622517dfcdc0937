// Chapter 45, UART: where the transmitter's output goes.
import {
  type Context,
  type Driver,
  type Level,
  type Net,
  type PinSignal,
  Strength,
  type Watcher,
  type Wave,
} from '../../kernel';
import { type BitRun, idleLevel, waveOf } from './frame';
import type { Settings } from './settings';

/** Nets inside the chip that the SIM can put in a pin's path. */
export interface Selection {
  readonly nets: readonly Net[];
  selected(): Net | null;
}

export interface TransmitLineWiring {
  readonly tx: PinSignal;
  /** Carries the output inside the module, for loop mode and modulation. */
  readonly loop: Net;
  readonly carriers: Selection;
}

export class TransmitLine {
  private readonly state;
  private readonly loopDriver: Driver;
  private readonly loopWatcher: Watcher;
  private readonly carrierWatchers: Watcher[];
  private unmuxedMessage: string | null = null;

  constructor(
    private readonly context: Context,
    private readonly settings: Settings,
    private readonly wiring: TransmitLineWiring,
  ) {
    this.state = context.keep(() => ({ run: null as BitRun | null, acknowledging: false }));
    this.loopDriver = context.driver(wiring.loop, Strength.Output);
    this.loopWatcher = context.watcher(wiring.loop, () => this.modulate());
    this.carrierWatchers = wiring.carriers.nets.map((net) => context.watcher(net, () => this.modulate()));
  }

  /** With null the line idles. A smart card's NACK is `acknowledging`, and ignores C3[TXDIR]. */
  show(run: BitRun | null, acknowledging = false): void {
    this.state.run = run;
    this.state.acknowledging = acknowledging;
    this.refresh();
  }

  refresh(): void {
    const { settings, wiring } = this;
    const output = this.output();
    const carrier = this.drivesPin ? wiring.carriers.selected() : null;
    this.loopDriver.drive(settings.looped || carrier ? output : null);
    if (carrier || this.loopWatcher.active) {
      this.loopWatcher.enable(carrier !== null);
      this.carrierWatchers.forEach((watcher, index) =>
        watcher.enable(wiring.carriers.nets[index] === carrier),
      );
    }
    if (carrier) this.modulate();
    else wiring.tx.drive(this.drivesPin ? output : null, settings.smartCard && settings.singleWire);
  }

  checkMuxed(): void {
    const { tx } = this.wiring;
    if (tx.muxed || this.settings.looped) return;
    this.unmuxedMessage ??= `${this.context.name} transmits, but no pin is muxed to ${tx.name}. ${tx.muxAdvice}`;
    this.context.report('pin-not-muxed', this.unmuxedMessage);
  }

  private get drivesPin(): boolean {
    const { C2, C3 } = this.settings.registers;
    if (this.state.acknowledging) return true;
    return (C2.TE === 1 || this.state.run !== null) && (C3.TXDIR === 1 || !this.settings.singleWire);
  }

  private output(): Wave | Level {
    const { clock, transmitCoding } = this.settings;
    return this.state.run ? waveOf(clock, this.state.run, transmitCoding) : idleLevel(transmitCoding);
  }

  private modulate(): void {
    const { tx, loop, carriers } = this.wiring;
    tx.drive(loop.level && (carriers.selected()?.level ?? 1));
  }
}
