// Chapter 37.4.5 to 37.4.8, FTM: one channel's matches, and the signal that they generate.
import { type Level, signedHalf } from '../../kernel';
import type { Counter } from './counter';
import { type FtmParts, type FtmRegisters, Pair, pairHas } from './parts';
import { inverse, levelOf, pulses, type Signal } from './signal';

/** Table 37-67. The modes from `Compare` on drive the pin. */
export enum Mode {
  Off,
  Capture,
  DualCapture,
  Compare,
  EdgePwm,
  CenterPwm,
  Combine,
}

const TOGGLE = 1;

/**
 * The output is a latch that matches set and clear. Once it agrees with the steady pattern, that pattern
 * describes it for good; until then it holds a level, and `holdsUntil` tells when to look again.
 */
export class Channel {
  readonly CnSC: FtmRegisters['CnSC'][number];
  readonly CnV: FtmRegisters['CnV'][number];
  readonly flag: number;
  private readonly counter: Counter;
  private readonly state;

  constructor(
    private readonly parts: FtmParts,
    readonly index: number,
  ) {
    this.CnSC = parts.registers.CnSC[index];
    this.CnV = parts.registers.CnV[index];
    this.flag = 1 << index;
    this.counter = parts.counter;
    this.state = parts.context.keep(() => ({
      mode: Mode.Capture,
      matchAt: Infinity,
      signal: 0 as Signal,
      holdsUntil: Infinity,
      levelAfterHold: 0 as Level,
    }));
  }

  get mode(): Mode {
    return this.state.mode;
  }

  /** ELSB:ELSA. */
  get edgeOrLevel(): number {
    return (this.CnSC.value >> 2) & 3;
  }

  get generating(): boolean {
    return this.state.mode >= Mode.Compare;
  }

  /** The counter tick of the next match that sets CHF. */
  get matchAt(): number {
    return this.state.matchAt;
  }

  /** In counter ticks. */
  get signal(): Signal {
    return this.state.signal;
  }

  get holdsUntil(): number {
    return this.state.holdsUntil;
  }

  selectMode(decodingQuadrature: boolean): void {
    this.state.mode = decodingQuadrature ? Mode.Off : this.selectedMode();
  }

  /** The counter has moved on. */
  catchUp(): void {
    if (this.state.matchAt > this.counter.tick) return;
    this.parts.flags.raise(this.flag);
    this.state.matchAt = this.counter.nextMatch(this.CnV.value);
  }

  force(level: Level): void {
    this.state.signal = level;
    this.state.holdsUntil = Infinity;
  }

  /** Gives a PWM output the level that belongs to the present count. */
  align(): void {
    if (this.state.mode > Mode.Compare) this.force(this.pwmLevelAt(this.counter.tick));
  }

  /** CnV took a new value as the counter stepped, and may match at once. */
  loaded(): void {
    if (this.CnV.value !== this.counter.value || !this.flagsMatches) return;
    this.parts.flags.raise(this.flag);
    if (this.state.mode === Mode.Compare) this.force(this.levelAfterCompare(this.level));
  }

  /** Looks ahead from the present count. Without `periodic`, the signal is described one level at a time. */
  plan(periodic: boolean): void {
    const { counter, state, level } = this;
    state.matchAt = this.flagsMatches ? counter.nextMatch(this.CnV.value) : Infinity;
    this.force(level);
    if (state.mode === Mode.Compare) this.planCompare(level, periodic && !counter.leadingIn);
    else if (state.mode > Mode.Compare) this.planPwm(level, periodic);
  }

  private get level(): Level {
    const { signal, holdsUntil, levelAfterHold } = this.state;
    return this.counter.tick >= holdsUntil ? levelAfterHold : levelOf(signal, this.counter.tick);
  }

  /** PWM of 0 % or 100 % sets no flag. */
  private get flagsMatches(): boolean {
    if (this.state.mode === Mode.EdgePwm) return this.CnV.value !== this.counter.first;
    if (this.state.mode === Mode.CenterPwm) return typeof this.highTruePwm() !== 'number';
    return this.generating;
  }

  private selectedMode(): Mode {
    const { registers } = this.parts;
    if (registers.MODE.FTMEN && pairHas(registers, this.index, Pair.DECAPEN)) return Mode.DualCapture;
    if (registers.SC.CPWMS) return Mode.CenterPwm;
    if (pairHas(registers, this.index, Pair.COMBINE)) return Mode.Combine;
    if (this.CnSC.MSB) return Mode.EdgePwm;
    return this.CnSC.MSA ? Mode.Compare : Mode.Capture;
  }

  private levelAfterCompare(level: Level): Level {
    if (this.edgeOrLevel === 0) return level;
    return (this.edgeOrLevel === TOGGLE ? level ^ 1 : this.edgeOrLevel & 1) as Level;
  }

  private planCompare(level: Level, periodic: boolean): void {
    const { state } = this;
    const { period } = this.counter;
    state.levelAfterHold = this.levelAfterCompare(level);
    if (state.levelAfterHold === level || state.matchAt === Infinity) return;
    if (this.edgeOrLevel !== TOGGLE || !periodic) state.holdsUntil = state.matchAt;
    else state.signal = pulses(state.matchAt - level * period, period, 2 * period);
  }

  private planPwm(level: Level, periodic: boolean): void {
    const { counter, state } = this;
    const steady = this.pwm();
    const describable = periodic || typeof steady === 'number';
    if (describable && !counter.leadingIn && levelOf(steady, counter.tick) === level) {
      state.signal = steady;
      return;
    }
    const partner = this.parts.registers.CnV[this.index ^ 1];
    const partnerMatch = state.mode === Mode.Combine ? counter.nextMatch(partner.value) : Infinity;
    state.holdsUntil = Math.min(counter.nextStart(), state.matchAt, partnerMatch);
    state.levelAfterHold = this.pwmLevelAt(state.holdsUntil);
  }

  private pwmLevelAt(tick: number): Level {
    return levelOf(this.pwm(), this.counter.origin + this.counter.positionAt(tick));
  }

  private pwm(): Signal {
    const { CnSC } = this.parts.registers;
    const lowTrue = CnSC[this.state.mode === Mode.Combine ? this.index & ~1 : this.index].ELSA;
    return lowTrue ? inverse(this.highTruePwm()) : this.highTruePwm();
  }

  private highTruePwm(): Signal {
    const { counter } = this;
    const { origin, period } = counter;
    const offset = counter.offsetOf(this.CnV.value);
    if (this.state.mode === Mode.EdgePwm) return pulses(origin, offset, period);
    if (this.state.mode === Mode.CenterPwm) {
      return signedHalf(this.CnV.value) < signedHalf(counter.first)
        ? 0
        : pulses(origin - offset, 2 * offset, period);
    }
    const { CnV } = this.parts.registers;
    const rise = counter.offsetOf(CnV[this.index & ~1].value);
    const fall = Math.min(counter.offsetOf(CnV[this.index | 1].value), period);
    return pulses(origin + rise, fall - rise, period);
  }
}
