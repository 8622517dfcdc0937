// Chapter 44, I2C: one line, behind the glitch filter. It is open drain only if its pin's PCR[ODE] says so.
import type { Clock, Context, Level, PinSignal, Timer } from '../../kernel';

export class Line {
  private readonly state;
  private readonly filter: Timer;

  constructor(
    context: Context,
    private readonly signal: PinSignal,
    private readonly clock: Clock,
    private readonly filterTicks: () => number,
    private readonly changed: (level: Level) => void,
  ) {
    this.state = context.keep(() => ({ level: 1 as Level, edgeTick: 0 }));
    this.filter = context.timer(`${signal.name} filter`, () => this.accept(this.raw));
    signal.idleLevel = 1;
    signal.edge.on(() => this.sense());
  }

  get level(): Level {
    return this.state.level;
  }

  /** When the last edge reached the pin. */
  get edgeTick(): number {
    return this.state.edgeTick;
  }

  get pulled(): boolean {
    return this.signal.output === 0;
  }

  get lacksPullUp(): boolean {
    return !this.pulled && this.raw === 0 && this.signal.net?.driven === false;
  }

  /** Such as `I2C0_SCL on PTB2`. */
  get title(): string {
    const { name, net } = this.signal;
    return net ? `${name} on ${net.name}` : name;
  }

  /** Lets the line go, and starts or stops listening to it. */
  enable(enabled: boolean): void {
    this.signal.watch(false);
    this.signal.drive(enabled ? 1 : null);
    this.filter.cancel();
    this.signal.watch(enabled);
    this.state.level = this.raw;
  }

  put(level: Level): void {
    this.signal.drive(level);
    this.sense();
  }

  /** With no pin muxed to it, the module hears only itself. */
  private get raw(): Level {
    return this.pulled ? 0 : this.signal.level;
  }

  private sense(): void {
    const { raw, state, clock, filter } = this;
    if (raw === state.level) return filter.cancel();
    if (filter.armed) return;
    state.edgeTick = clock.ticks;
    const width = this.filterTicks();
    if (width > 0 && clock.running) filter.afterTicks(clock, width + 1);
    else this.accept(raw);
  }

  private accept(level: Level): void {
    if (level === this.state.level) return;
    this.state.level = level;
    this.changed(level);
  }
}
