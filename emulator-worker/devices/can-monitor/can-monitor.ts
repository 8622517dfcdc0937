import {
  type Clock,
  type Context,
  type Driver,
  hertz,
  type Level,
  MILLISECOND,
  type Net,
  Strength,
  type Timer,
} from '../../kernel';
import {
  type BitTiming,
  type CanError,
  type CanFrame,
  type CanHost,
  CanNode,
  type CanRole,
  DOMINANT,
  formatCanFrame,
  parseCanFrame,
  RECESSIVE,
} from '../../protocols/can';
import type { Device, DeviceType, Value, Values } from '../device';
import { bitsOf, bitTimeOf } from './rate-finder';

export interface CanMonitorEntry {
  /** When its start bit was sampled. */
  readonly seconds: number;
  /** In cansend's notation. Null if an error cut it short. */
  readonly frame: string | null;
  readonly from: 'bus' | 'monitor';
  /** `ack` is a frame that nobody acknowledged. */
  readonly error: CanError | null;
  /** The same failure, again and again, is one entry. */
  readonly times: number;
}

export interface CanMonitorView {
  /** Null while it has not been found. */
  bitRate: number | null;
  acknowledge: boolean;
  /** Frames that it has yet to send. */
  waiting: number;
  /** Entries ever made. `entries` has the latest of them, oldest first. */
  count: number;
  entries: readonly CanMonitorEntry[];
}

const MAX_ENTRIES = 200;
const MAX_WAITING = 1000;
const TICKS_PER_SECOND = 1e9;
const BIT_RATES = { min: 5e3, max: 2e6 };
/** More than a frame can have. */
const MAX_PULSES = 170;
/** Tried in turn when it must send before it has heard a frame. */
const COMMON_RATES = [500e3, 250e3, 125e3, 1e6, 800e3, 100e3, 50e3, 20e3, 10e3];
const PAUSE_BETWEEN_RATES = 2 * MILLISECOND;

function timingOf(bitTicks: number): BitTiming {
  const bit = Math.round(bitTicks);
  return { quantum: 1, bit, sample: Math.round(0.75 * bit), jump: Math.round(0.2 * bit) };
}

class CanMonitor implements Device<CanMonitorView>, CanHost {
  private readonly inputs: readonly Net[];
  private readonly outputs: readonly Driver[];
  private readonly clock: Clock;
  private readonly node: CanNode;
  private readonly nextRate: Timer;
  private readonly automatic: boolean;
  private readonly state;

  constructor(
    private readonly context: Context,
    { tx, rx, tx2, rx2 }: Readonly<Record<string, Net>>,
    { bitRate, acknowledge }: Values,
  ) {
    this.automatic = bitRate === null;
    this.state = context.keep(() => ({
      acknowledge: acknowledge === true,
      rateKnown: !this.automatic,
      bitTicks: TICKS_PER_SECOND / Number(bitRate ?? COMMON_RATES[0]),
      ratesTried: 0,
      /** The pulses since the start of a frame, while the rate is sought; null before that start. */
      pulses: null as number[] | null,
      lastEdge: 0,
      bus: RECESSIVE as Level,
      queue: [] as CanFrame[],
      startSeconds: 0,
      count: 0,
      entries: [] as CanMonitorEntry[],
    }));
    this.clock = context.clock('time base');
    this.clock.oscillate(hertz(TICKS_PER_SECOND));
    this.nextRate = context.timer('next rate', () => this.tryNextRate());
    this.node = new CanNode(
      context,
      this.clock,
      { level: () => this.state.bus, drive: () => this.resolveBus() },
      this,
    );
    this.inputs = [tx, tx2].filter(Boolean);
    this.outputs = [rx, rx2].filter(Boolean).map((net) => context.driver(net, Strength.Output));
    for (const output of this.outputs) output.drive(RECESSIVE);
    for (const net of this.inputs) context.driver(net, Strength.Resistor).drive(RECESSIVE);
    for (const net of this.inputs) context.watcher(net, () => this.resolveBus()).enable();
    this.resolveBus();
    this.node.start(timingOf(this.state.bitTicks));
  }

  view(): CanMonitorView {
    const { rateKnown, bitTicks, acknowledge, queue, count, entries } = this.state;
    const bitRate = rateKnown ? Math.round(TICKS_PER_SECOND / bitTicks) : null;
    return { bitRate, acknowledge, waiting: queue.length, count, entries: [...entries] };
  }

  setControl(name: string, value: Value): void {
    const { state } = this;
    if (name === 'acknowledge') state.acknowledge = value === true;
    if (name !== 'send') return;
    const frame = parseCanFrame(String(value));
    if (typeof frame === 'string') return;
    if (state.queue.length < MAX_WAITING) state.queue.push(frame);
    else
      this.context.notModelled(
        `a queue of more than ${MAX_WAITING} frames`,
        'Let the bus take some frames before sending more',
      );
    this.node.wake();
  }

  role(): CanRole {
    const { acknowledge, rateKnown } = this.state;
    return { acknowledges: acknowledge, signalsErrors: acknowledge && rateKnown, needsAcknowledge: true };
  }

  hasFrame(): boolean {
    return this.state.queue.length > 0 && !this.nextRate.armed;
  }

  takeFrame(): CanFrame {
    return this.state.queue[0];
  }

  frameStarted(): void {
    const { pulses, rateKnown, bitTicks } = this.state;
    const late =
      !rateKnown && pulses?.length ? pulses.reduce((a, b) => a + b) - timingOf(bitTicks).sample : 0;
    this.state.startSeconds = this.context.seconds - late / TICKS_PER_SECOND;
  }

  sent(frame: CanFrame): void {
    this.state.queue.shift();
    this.list(frame, null);
  }

  notSent(): void {}

  received(frame: CanFrame, acknowledged: boolean): void {
    this.list(frame, acknowledged ? null : 'ack');
  }

  failed(error: CanError, frame: CanFrame | null): void {
    const { state } = this;
    const { transmitter, acknowledged } = this.node.link;
    if (!state.rateKnown && transmitter) this.nextRate.after(PAUSE_BETWEEN_RATES);
    else if (frame || state.rateKnown) this.list(frame, frame && !acknowledged ? 'ack' : error);
    // A garbled frame may mean that the firmware has changed its rate.
    if (this.automatic && !frame)
      Object.assign(state, { rateKnown: false, pulses: state.rateKnown ? null : state.pulses });
  }

  statusChanged(): void {}

  mayLeaveBusOff(): boolean {
    return true;
  }

  private list(seen: CanFrame | null, error: CanError | null): void {
    const { state } = this;
    const { entries } = state;
    const frame = seen && formatCanFrame(seen);
    const from = this.node.link.transmitter ? 'monitor' : 'bus';
    const last = entries.at(-1);
    state.rateKnown = true;
    if (error && last?.error === error && last.frame === frame && last.from === from) {
      entries[entries.length - 1] = { ...last, times: last.times + 1 };
      return;
    }
    state.count++;
    if (entries.push({ seconds: state.startSeconds, frame, from, error, times: 1 }) > MAX_ENTRIES)
      entries.shift();
  }

  /** The transceivers: any dominant input makes every output dominant. */
  private resolveBus(): void {
    const { state, node } = this;
    const bus = this.inputs.every((net) => net.level === RECESSIVE) ? node.output : DOMINANT;
    if (bus === state.bus) return;
    state.bus = bus;
    if (!state.rateKnown) this.seekRate();
    node.sense();
    for (const output of this.outputs) output.drive(state.bus);
  }

  /** Each better guess replays the frame so far, so that even the first can be acknowledged once its CRC fits. */
  private seekRate(): void {
    const { state, node } = this;
    const pulse = this.clock.ticks - state.lastEdge;
    state.lastEdge += pulse;
    const pulses =
      state.pulses && !node.link.transmitter && state.pulses.length < MAX_PULSES
        ? [...state.pulses, pulse]
        : [];
    const bitTicks = pulses.length > 0 ? bitTimeOf(pulses) : null;
    const rate = bitTicks ? TICKS_PER_SECOND / bitTicks : 0;
    if (!bitTicks || rate < BIT_RATES.min / 5 || rate > BIT_RATES.max) {
      state.pulses = state.bus === DOMINANT ? [] : null;
      return;
    }
    state.pulses = pulses;
    state.bitTicks = bitTicks;
    node.start(timingOf(bitTicks), bitsOf(pulses, bitTicks));
  }

  private tryNextRate(): void {
    const { state, node } = this;
    if (state.rateKnown) return node.wake();
    state.bitTicks = TICKS_PER_SECOND / COMMON_RATES[++state.ratesTried % COMMON_RATES.length];
    node.link.setErrorCounts(0, 0);
    node.start(timingOf(state.bitTicks));
  }
}

/** A transceiver for each pair of pins, and one more node on their bus. The pins are named as the chip's are. */
export const CAN_MONITOR: DeviceType<CanMonitorView> = {
  title: 'CAN monitor',
  pins: ['tx', 'rx', 'tx2', 'rx2'],
  optionalPins: ['tx2', 'rx2'],
  suits: { tx: '^CAN\\d_TX$', rx: '^CAN\\d_RX$', tx2: '^CAN\\d_TX$', rx2: '^CAN\\d_RX$' },
  settings: {
    bitRate: { kind: 'number', initial: null, ...BIT_RATES, unit: 'bit/s' },
    acknowledge: { kind: 'boolean', initial: true },
  },
  controls: {
    send: {
      kind: 'text',
      initial: '',
      maxLength: 64,
      problem(text) {
        const frame = parseCanFrame(text);
        return typeof frame === 'string' ? frame : null;
      },
    },
    acknowledge: { kind: 'boolean', initial: true },
  },
  create: (context, nets, settings) => new CanMonitor(context, nets, settings),
};
