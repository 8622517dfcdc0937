import type { Board, DeviceSpec } from '../board';
import { pinName } from '../board/names';
import type { History } from '../debug/history';
import type { Values } from '../devices';
import { type Signal, signalOf } from '../devices/generator/signal';
import { PinRecorder } from './pin-recorder';
import type { SmallTrace } from './protocol';
import { analogTrace, generatorTrace, logicTrace } from './small-trace';
import type { Track } from './track';

const DAC_PINS = ['DAC0_OUT', 'DAC1_OUT'];
const RECORDED_CHANGES = 16_384;

/** The pins that have a small scope on them. */
export class SmallScopes {
  private readonly shown = new Set<string>();
  /** Only of the analog pins, so that a digital one costs the board nothing. */
  private readonly recorders = new Map<string, PinRecorder>();
  /** Taken off by hand, and so not put back by `offer`. */
  private readonly closed = new Set<string>();
  private readonly signals = new WeakMap<DeviceSpec, Signal>();

  constructor(
    private readonly board: Board,
    history: History,
  ) {
    // So short a track would not reach back far. It follows the board into the past, where a replay fills it again.
    history.jumped.on((from) => {
      const known = board.picoseconds > from ? -Infinity : Number(board.picoseconds);
      for (const recorder of this.recorders.values()) recorder.forgetAfter(known);
    });
  }

  get pins(): string[] {
    return [...this.shown];
  }

  set(name: string, shown: boolean): void {
    const pin = pinName(name);
    if (shown) {
      this.shown.add(pin);
      if (!this.isDigital(pin)) this.record(pin);
    } else {
      this.shown.delete(pin);
      this.closed.add(pin);
      this.stopRecording(pin);
    }
  }

  /** Adds these pins, and each DAC output that is driven by the chip alone. */
  offer(pins: string[], drivenFromOutside: (pin: string) => boolean): void {
    const dacs = DAC_PINS.filter((pin) => !this.board.net(pin).floating && !drivenFromOutside(pin));
    for (const pin of [...pins, ...dacs]) if (!this.closed.has(pin)) this.set(pin, true);
  }

  traces(): Map<string, SmallTrace> {
    return new Map(this.pins.map((pin) => [pin, this.trace(pin)]));
  }

  private trace(pin: string): SmallTrace {
    const { board } = this;
    const generator = board.wiring.devices.find(({ type, pins }) => type === 'generator' && pins.pin === pin);
    if (generator) {
      const signal = this.signals.get(generator) ?? signalOf(generator as Values);
      this.signals.set(generator, signal);
      return generatorTrace(signal, board.seconds);
    }
    if (!this.isDigital(pin)) return analogTrace(this.record(pin), Number(board.picoseconds));
    this.stopRecording(pin);
    return logicTrace(board.measure(pin));
  }

  private isDigital(pin: string): boolean {
    return (this.board.muxOf(pin) ?? 0) > 0;
  }

  /** Starts a recorder if the pin has none, and returns its track up to now. */
  private record(pin: string): Track {
    const recorder =
      this.recorders.get(pin) ??
      new PinRecorder(this.board, pin, { capacity: RECORDED_CHANGES, passive: true });
    this.recorders.set(pin, recorder);
    recorder.catchUp();
    return recorder.track;
  }

  private stopRecording(pin: string): void {
    this.recorders.get(pin)?.stop();
    this.recorders.delete(pin);
  }
}
