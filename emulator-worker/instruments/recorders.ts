// Fill tracks from a running board. A replay records nothing, and a fork cuts what followed it.
import type { Board } from '../board';
import { pinName } from '../board/names';
import { exceptionName, FIRST_IRQ } from '../cpu';
import type { History } from '../debug/history';
import {
  edgesBy,
  edgeTick,
  type Net,
  type Scheduler,
  SECOND,
  SUPPLY_VOLTS,
  type Unsubscribe,
  Watcher,
  type Wave,
} from '../kernel';
import { IRQ_NUMBERS } from '../parts/interrupts';
import { sameInstant } from './instant';
import { FLOATING, Track, TRACK_ENTRIES } from './track';

const SYSTEM_EXCEPTIONS = [2, 3, 4, 5, 6, 11, 12, 14, 15];
/** Fewer edges than this are stored one by one. */
const MIN_TRAIN_EDGES = 6;

/** Exception numbers, by channel name. */
export const INTERRUPT_CHANNELS: ReadonlyMap<string, number> = new Map([
  ...SYSTEM_EXCEPTIONS.map((exception) => [`IRQ ${exceptionName(exception)}`, exception] as const),
  ...Object.entries(IRQ_NUMBERS).map(([name, irq]) => [`IRQ ${name}`, FIRST_IRQ + irq] as const),
]);

export abstract class Recorder {
  readonly track = new Track();
  protected readonly subscriptions: Unsubscribe[] = [];
  protected readonly scheduler: Scheduler;

  constructor(
    board: Board,
    protected readonly history: History,
  ) {
    this.scheduler = board.chip.fabric.kernel.scheduler;
    this.subscriptions.push(
      history.forked.on((moment) => {
        this.flush(Number(moment));
        this.track.cut(Number(moment));
        this.note();
      }),
    );
  }

  /** Brings the track up to the latest moment. */
  catchUp(): void {
    if (this.history.replaying) this.flush(Number(this.history.end));
    else this.note();
  }

  stop(): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
  }

  protected get now(): number {
    return this.sinceMade(this.scheduler.now);
  }

  /** From the scheduler's time, which starts again in each epoch. */
  protected sinceMade(time: number): number {
    return this.scheduler.secondsAt(0) * SECOND + time;
  }

  protected abstract note(): void;
  /** Writes what has happened without notice, up to a time. */
  protected abstract flush(time: number): void;
}

/** High from a handler's first instruction to its return, also while a more urgent one interrupts it. */
class InterruptRecorder extends Recorder {
  private readonly active: () => boolean;

  constructor(board: Board, history: History, exception: number) {
    super(board, history);
    const { hooks, nvic, state } = board.chip.core;
    // The scheduler's time lags behind a running core.
    const coreTime = (): number => this.sinceMade(board.chip.fabric.clocks.core.timeOf(state.cycles));
    this.active = () => nvic.is('active', exception);
    this.subscriptions.push(
      hooks.entered.on((entered) => entered === exception && this.write(coreTime(), true)),
      hooks.leaving.on((left) => left === exception && this.write(coreTime(), false)),
      board.chip.resets.happened.on(() => this.note()),
    );
    this.note();
  }

  protected note(): void {
    const active = this.active();
    if (this.track.voltsAt(Infinity) !== Math.fround(active ? SUPPLY_VOLTS : 0)) this.write(this.now, active);
  }

  protected flush(): void {}

  private write(time: number, active: boolean): void {
    if (!this.history.replaying) this.track.step(time, active ? SUPPLY_VOLTS : 0);
  }
}

class PinRecorder extends Recorder {
  private readonly net: Net;
  /** For what no single wave describes: several waves at once, a generator, the FlexBus. */
  private readonly watcher: Watcher;
  private readonly onFlexBus: () => boolean;
  /** The wave under way, tied to time so that it can be written out after its clock has changed or gone back. */
  private wave: Wave | null = null;
  private originTick = 0;
  private originTime = 0;
  private tickTime = 0;
  private writtenEdges = 0;

  constructor(board: Board, history: History, pin: string) {
    super(board, history);
    const { pins, kernel, revision } = board.chip.fabric;
    const pad = board.chip.pads.get(pin);
    const { functions } = revision.pins.find(({ name }) => name === pin) ?? { functions: [] };
    const flexBus = functions.map((names) => names.some((name) => name.startsWith('FB_')));
    this.onFlexBus = () => pad !== undefined && flexBus[pad.pcr.MUX] === true;
    const note = (): void => this.note();
    this.net = pins.net(pin);
    this.watcher = new Watcher(this.net, note);
    this.subscriptions.push(
      this.net.addWatcher(this.watcher),
      this.net.changed.on(note),
      kernel.clocks.changed.on(note),
    );
    this.note();
  }

  protected note(): void {
    if (this.history.replaying) return;
    const { net, now } = this;
    this.flush(now);
    const wave = (this.wave = net.wave);
    if (wave) {
      const { clock } = wave;
      this.originTick = clock.ticks;
      this.originTime = this.sinceMade(clock.timeOf(this.originTick));
      this.tickTime = SECOND / clock.hz;
      this.writtenEdges = edgesBy(wave, this.originTick);
      if (!clock.running) this.wave = null;
      this.track.step(now, net.level * SUPPLY_VOLTS);
    } else {
      const { volts } = net;
      this.track.step(now, volts === 0 && net.floating ? FLOATING : volts);
    }
    this.watcher.enable(this.onFlexBus() || (!wave && net.nextEdgeTime < Infinity));
  }

  protected flush(time: number): void {
    const { wave, track, originTick, originTime, tickTime } = this;
    if (!wave) return;
    const end = edgesBy(
      wave,
      originTick + Math.floor((time + sameInstant(time) / 2 - originTime) / tickTime),
    );
    const timeOf = (edge: number): number =>
      Math.min(originTime + Math.round((edgeTick(wave, edge) - originTick) * tickTime), time);
    const levelAfter = (edge: number): number => wave.first ^ ((edge + 1) % 2);
    let edge = this.writtenEdges;
    if (end - edge >= MIN_TRAIN_EDGES && wave.period > 0 && isPulseTrain(wave)) {
      const width = (edgeTick(wave, edge + 1) - edgeTick(wave, edge)) * tickTime;
      track.train(timeOf(edge), levelAfter(edge), width, wave.period * tickTime);
      edge = end - 1;
    }
    for (edge = Math.max(edge, end - TRACK_ENTRIES); edge < end; edge++)
      track.step(timeOf(edge), levelAfter(edge) * SUPPLY_VOLTS);
    this.writtenEdges = Math.max(this.writtenEdges, end);
  }
}

function isPulseTrain({ edges, period }: Wave): boolean {
  return edges.length === 2 && edges[1] - edges[0] < period;
}

export function recorderFor(channel: string, board: Board, history: History): Recorder {
  const exception = INTERRUPT_CHANNELS.get(channel);
  if (exception !== undefined) return new InterruptRecorder(board, history, exception);
  return new PinRecorder(board, history, pinName(channel));
}
