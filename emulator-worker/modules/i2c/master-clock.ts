// Chapter 44, I2C: the master's start, stop and clock pulses, with clock synchronisation and stretching.
import type { Clock, Context, Level, Timer } from '../../kernel';
import type { Line } from './line';
import type { BitTiming } from './timing';

/** `held` keeps SCL low until the next pulse is asked for. `rising` waits for others to let SCL go. */
type Stage =
  'idle' | 'starting' | 'start-hold' | 'held' | 'data-hold' | 'low' | 'rising' | 'high' | 'stopped';

/** What ends a pulse's high time. */
export type PulseEnd = 'bit' | 'restart' | 'stop';

interface MasterEvents {
  stopped(): void;
  /** It has let SCL go, and nothing pulls it up. */
  unpulled(): void;
}

export class MasterClock {
  private readonly state;
  private readonly timer: Timer;

  constructor(
    context: Context,
    private readonly clock: Clock,
    private readonly scl: Line,
    private readonly sda: Line,
    private readonly timing: () => BitTiming,
    private readonly events: MasterEvents,
  ) {
    this.state = context.keep(() => ({ stage: 'idle' as Stage, end: 'bit' as PulseEnd, data: 1 as Level }));
    this.timer = context.timer('clock', () => this.advance());
  }

  /** From its start condition to its stop condition. */
  get active(): boolean {
    return this.state.stage !== 'idle' && this.state.stage !== 'stopped';
  }

  get held(): boolean {
    return this.state.stage === 'held';
  }

  /** A start condition on the bus now is its own, or one made at the same moment. */
  get starting(): boolean {
    const { stage, end } = this.state;
    return stage === 'starting' || stage === 'start-hold' || (stage === 'high' && end === 'restart');
  }

  /** It sends a one, so a low SDA is another master's. */
  get sendsOne(): boolean {
    return this.state.data === 1;
  }

  get restarting(): boolean {
    return this.state.end === 'restart';
  }

  /** Leaves the bus free for half a period after its own stop. */
  start(): void {
    const free = this.state.stage === 'stopped' ? this.sda.edgeTick + this.timing().halfPeriod : 0;
    this.state.end = 'bit';
    this.enter('starting', Math.max(this.clock.ticks + 1, free));
  }

  /** While `held`: puts `data` on SDA, and lets SCL rise. */
  pulse(data: Level, end: PulseEnd = 'bit'): void {
    this.state.data = data;
    this.state.end = end;
    this.enter('data-hold', Math.max(this.clock.ticks + 1, this.scl.edgeTick + this.timing().sdaHold));
  }

  abandon(): void {
    this.state.stage = 'idle';
    this.timer.cancel();
  }

  sclRose(): void {
    if (this.state.stage !== 'rising') return;
    const { halfPeriod, stopHold } = this.timing();
    this.enter('high', this.scl.edgeTick + (this.state.end === 'stop' ? stopHold : halfPeriod));
  }

  /** Whoever pulled it, the low time starts now. */
  sclFell(): void {
    const { stage } = this.state;
    if (stage !== 'high' && stage !== 'start-hold') return;
    this.timer.cancel();
    this.state.stage = 'held';
    this.scl.put(0);
  }

  private enter(stage: Stage, tick: number): void {
    this.state.stage = stage;
    this.timer.at(this.clock, tick);
  }

  private advance(): void {
    const { state, scl, sda } = this;
    const { halfPeriod, sdaHold, startHold } = this.timing();
    const now = this.clock.ticks;
    const end = state.stage === 'high' ? state.end : 'bit';
    if (state.stage === 'data-hold') {
      this.enter('low', now + halfPeriod - sdaHold);
      sda.put(state.data);
    } else if (state.stage === 'low') {
      state.stage = 'rising';
      scl.put(1);
      if (!scl.level && scl.lacksPullUp) this.events.unpulled();
    } else if (state.stage === 'starting' || end === 'restart') {
      this.enter('start-hold', now + startHold);
      sda.put(0);
    } else if (end === 'stop') {
      state.stage = 'stopped';
      sda.put(1);
      this.events.stopped();
    } else scl.put(0);
  }
}
