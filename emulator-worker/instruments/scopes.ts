import type { Board, DeviceSpec } from '../board';
import { pinName } from '../board/names';
import type { History } from '../debug/history';
import type { Values } from '../devices';
import { type Signal, signalOf } from '../devices/generator/signal';
import { SUPPLY_VOLTS } from '../kernel';
import { MUX_ANALOG } from '../modules/port/pad';
import type { Trace } from './protocol';
import { analogTrace, curveTrace, logicTrace } from './trace';
import { VoltageRecorder } from './voltage-recorder';

const DAC_PINS = ['DAC0_OUT', 'DAC1_OUT'];
/** Of a generator's signal that does not repeat, a screen shows about this many values. */
const VALUES_SHOWN = 200;

/** The pins that have a scope on them. */
export class Scopes {
  private readonly recorders = new Map<string, VoltageRecorder>();
  /** Taken off by hand, and so not put back by `offer`. */
  private readonly closed = new Set<string>();
  private readonly signals = new WeakMap<DeviceSpec, Signal>();

  constructor(
    private readonly board: Board,
    history: History,
  ) {
    history.jumped.on((from) =>
      this.recorders.forEach((recorder) => recorder.jump(board.picoseconds > from)),
    );
  }

  get pins(): string[] {
    return [...this.recorders.keys()];
  }

  set(name: string, shown: boolean): void {
    const pin = pinName(name);
    const { board } = this;
    if (!shown) {
      this.recorders.get(pin)?.stop();
      this.recorders.delete(pin);
      this.closed.add(pin);
    } else if (!this.recorders.has(pin)) {
      this.recorders.set(pin, new VoltageRecorder(board.chip.fabric.pins.net(pin), () => board.seconds));
    }
  }

  /** Adds these pins, and each DAC output that is driven by the chip alone. */
  offer(pins: string[], drivenFromOutside: (pin: string) => boolean): void {
    const dacs = DAC_PINS.filter(
      (pin) => !this.board.chip.fabric.pins.net(pin).floating && !drivenFromOutside(pin),
    );
    for (const pin of [...pins, ...dacs]) if (!this.closed.has(pin)) this.set(pin, true);
  }

  traces(): Map<string, Trace> {
    return new Map([...this.recorders].map(([pin, recorder]) => [pin, this.trace(pin, recorder)]));
  }

  private trace(pin: string, recorder: VoltageRecorder): Trace {
    const { board } = this;
    const generator = board.wiring.devices.find(({ type, pins }) => type === 'generator' && pins.pin === pin);
    if (generator) {
      const signal = this.signals.get(generator) ?? signalOf(generator as Values);
      this.signals.set(generator, signal);
      return curveTrace(signal.voltsAt, board.seconds, signal.period, VALUES_SHOWN / signal.stepsPerSecond);
    }
    const digital = (board.chip.pads.get(pin)?.pcr.MUX ?? MUX_ANALOG) !== MUX_ANALOG;
    return digital ? logicTrace(board.measure(pin), SUPPLY_VOLTS) : analogTrace(recorder.steps());
  }
}
