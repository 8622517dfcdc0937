// Chapter 45, UART: data sampling. Samples are worked out from the line's edges, not taken one by one.
import type { Context, Level, Net, Timer } from '../../kernel';
import { sampleOffset } from './frame';
import type { Receiver } from './receiver';
import type { Settings } from './settings';

const START_SAMPLES = [3, 5, 7, 8, 9, 10];
const BIT_SAMPLES = [8, 9, 10];
/** About what the receiver tolerates. */
const BAUD_TOLERANCE = 0.04;

export class Sampler {
  private readonly state;
  private readonly stopTimer: Timer;
  private readonly breakTimer: Timer;

  constructor(
    private readonly context: Context,
    private readonly settings: Settings,
    private readonly receiver: Receiver,
    private readonly source: () => Net | null,
  ) {
    this.state = context.keep(() => ({
      level: 1 as Level,
      lastEdge: null as number | null,
      inFrame: false,
      divisor: 0,
      stopBit: 0,
      origin: 0,
      /** How far a falling edge has moved the present bit from where it was expected. */
      slip: 0,
      bit: 0,
      sample: 0,
      highSamples: 0,
      bits: 0,
      noisy: false,
      wrongRate: false,
      shortestPulse: 0,
    }));
    this.stopTimer = context.timer('stop bit', () => this.catchUp(settings.clock.ticks));
    this.breakTimer = context.timer('LIN break', () => receiver.detectBreak());
  }

  get busy(): boolean {
    return this.state.inFrame;
  }

  abort(): void {
    this.state.inFrame = false;
    this.state.lastEdge = null;
    this.stopTimer.cancel();
    this.breakTimer.cancel();
  }

  edge(level: Level): void {
    const { state, settings } = this;
    if (!settings.receiving) return;
    const now = settings.clock.ticks;
    this.catchUp(now - 1);
    const pulse = state.lastEdge === null ? Infinity : now - state.lastEdge;
    state.level = level;
    state.lastEdge = now;
    this.timeBreak(level, now);
    if (state.inFrame) {
      state.shortestPulse = Math.min(state.shortestPulse || pulse, pulse);
      this.resynchronise(level, now);
    } else if (level === 1) {
      this.receiver.countIdleFrom(now);
    } else if (pulse >= sampleOffset(settings.divisor, 0, 3)) {
      this.startFrame(now);
    }
  }

  private timeBreak(level: Level, now: number): void {
    const { clock, divisor, registers } = this.settings;
    if (level === 1 || registers.S2.LBKDE === 0) this.breakTimer.cancel();
    else this.breakTimer.at(clock, now + sampleOffset(divisor, 10 + registers.C1.M, 10));
  }

  private startFrame(now: number): void {
    const { state, settings } = this;
    if (!this.receiver.startFrame(now)) return;
    state.inFrame = true;
    state.divisor = settings.divisor;
    state.stopBit = settings.payloadBits + 1;
    state.origin = now;
    state.slip = state.bit = state.sample = state.highSamples = state.bits = state.shortestPulse = 0;
    state.noisy = state.wrongRate = false;
    this.compareWithSender();
    this.armStopTimer();
  }

  /** A change from 1 to 0 restarts the RT clock, unless it proves to be a glitch. */
  private resynchronise(level: Level, now: number): void {
    const { state } = this;
    if (state.sample > 0 || state.bit === 0 || state.bits >> (state.bit - 1) === 0) return;
    state.slip = level ? 0 : now - state.origin - Math.floor((state.bit * state.divisor) / 2);
    this.armStopTimer();
  }

  private armStopTimer(): void {
    const { origin, slip, divisor, stopBit } = this.state;
    this.stopTimer.at(this.settings.clock, origin + slip + sampleOffset(divisor, stopBit, 10));
  }

  /** Takes every sample up to this tick. */
  private catchUp(tick: number): void {
    const { state } = this;
    while (state.inFrame) {
      const samples = state.bit === 0 ? START_SAMPLES : BIT_SAMPLES;
      if (state.origin + state.slip + sampleOffset(state.divisor, state.bit, samples[state.sample]) > tick)
        return;
      state.highSamples += state.level;
      if (++state.sample % 3 === 0) this.vote();
    }
  }

  private vote(): void {
    const { state } = this;
    const { highSamples } = state;
    const majority = highSamples >> 1;
    state.highSamples = 0;
    state.noisy ||= highSamples > 0 && (highSamples < 3 || state.bit === 0);
    if (state.bit === 0 && state.sample === 3) {
      if (majority === 1) this.rejectStart();
      return;
    }
    if (state.bit > 0) state.bits |= majority << state.bit;
    state.origin += state.slip;
    state.slip = state.sample = 0;
    if (state.bit++ === state.stopBit) this.finishFrame(majority === 0);
  }

  private rejectStart(): void {
    this.state.inFrame = false;
    this.stopTimer.cancel();
    this.receiver.countIdleFrom(this.state.lastEdge ?? this.state.origin);
  }

  private finishFrame(framingError: boolean): void {
    const { state } = this;
    const payload = (state.bits & ~(1 << state.stopBit)) >> 1;
    state.inFrame = false;
    this.stopTimer.cancel();
    if (framingError && payload !== 0) this.checkBaud();
    const { origin: start, noisy, wrongRate } = state;
    this.receiver.finishFrame({ start, payload, framingError, noisy, wrongRate });
    if (framingError && state.level === 1) this.receiver.countIdleFrom(this.settings.clock.ticks);
  }

  private compareWithSender(): void {
    const net = this.source();
    if (!net?.wave?.bitTicks) return;
    const [sent, own] = [net.wave.clock.hz / net.wave.bitTicks, this.settings.baud];
    if (Math.abs(sent / own - 1) <= BAUD_TOLERANCE) return;
    const { name } = this.context;
    this.state.wrongRate = true;
    this.context.report(
      'baud-mismatch',
      `${name} is set to ${Math.round(own)} baud, but frames reach ${net.name} at ${Math.round(sent)} baud. ` +
        `Bring ${name}_BDH, BDL and C4[BRFA], or the sender, to within ${100 * BAUD_TOLERANCE} % of the other end.`,
    );
  }

  /** For a sender that only makes edges. */
  private checkBaud(): void {
    if (this.source()?.wave?.bitTicks) return;
    const bits = (2 * this.state.shortestPulse) / this.state.divisor;
    if (bits === 0 || Math.abs(bits / Math.max(1, Math.round(bits)) - 1) < BAUD_TOLERANCE) return;
    this.state.wrongRate = true;
    this.context.report(
      'baud-mismatch',
      `${this.context.name} is set to ${Math.round(this.settings.baud)} baud, but a frame with no stop bit ` +
        `came in whose pulses do not fit that rate. Set both ends of the line to the same baud rate.`,
    );
  }
}
