// Chapter 5, I2S clocking: the master clock, from a fractional divider, the oscillator or a pin.
import { type Clock, type Context, type Frequency, multiplied, type PinSignal } from '../../kernel';

export interface MasterClockPorts {
  /** The source that the registers pick, and the fraction of it; null for the pin. */
  source(): { clock: Clock; multiplier: number; divider: number } | null;
  /** The master clock runs only while this does. */
  readonly busClock: Clock;
  readonly input: PinSignal;
}

export class MasterClock {
  /** Ticks on both edges of the master clock. */
  readonly edges: Clock;
  private readonly state;

  constructor(
    context: Context,
    private readonly ports: MasterClockPorts,
  ) {
    this.edges = context.clock('master clock edges');
    this.state = context.keep(() => ({ enabled: false }));
    const follow = (): void => {
      if (this.state.enabled) this.update();
    };
    context.onClocksChanged(follow);
    context.onReset(() => this.update());
    ports.input.muxChanged.on(follow);
    for (const route of ports.input.routes) route.net.whileSensed(() => route.selected() && follow());
  }

  /** True if the pin is the source, and is driven by something other than a steady clock. */
  get unusablePin(): boolean {
    return !this.ports.source() && this.ports.input.net?.driven === true && !this.pinFrequency();
  }

  enable(enabled: boolean): void {
    this.state.enabled = enabled;
    this.update();
  }

  update(): void {
    const frequency = this.state.enabled && this.ports.busClock.running ? this.frequency() : null;
    if (frequency) this.edges.oscillate(multiplied(frequency, 2));
    else this.edges.stop();
  }

  private frequency(): Frequency | null {
    const source = this.ports.source();
    if (!source) return this.pinFrequency();
    const { frequency } = source.clock;
    return frequency && multiplied(frequency, source.multiplier, source.divider);
  }

  private pinFrequency(): Frequency | null {
    const wave = this.ports.input.net?.wave;
    const frequency = wave && wave.period > 0 && wave.clock !== this.edges ? wave.clock.frequency : null;
    return wave && frequency ? multiplied(frequency, wave.edges.length / 2, wave.period) : null;
  }
}
