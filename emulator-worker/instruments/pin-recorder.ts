import type { Board } from '../board';
import { edgesBy, edgeTick, type Net, SECOND, SUPPLY_VOLTS, Watcher, type Wave } from '../kernel';
import { sameInstant } from './instant';
import { Recorder, type RecorderOptions } from './recorder';
import { FLOATING } from './track';

/** Fewer edges than this are stored one by one. */
const MIN_TRAIN_EDGES = 6;

interface PinRecorderOptions extends RecorderOptions {
  /** Adds no event to the run, and so misses the edges that are made only while a pin is watched. */
  readonly passive?: boolean;
}

export class PinRecorder extends Recorder {
  private readonly net: Net;
  private readonly passive: boolean;
  /** For what no single wave describes: several waves at once, a generator, the FlexBus. */
  private readonly watcher: Watcher;
  private readonly onFlexBus: () => boolean;
  /** The wave under way, tied to time so that it can be written out after its clock has changed or gone back. */
  private wave: Wave | null = null;
  private originTick = 0;
  private originTime = 0;
  private tickTime = 0;
  private writtenEdges = 0;

  constructor(board: Board, pin: string, options: PinRecorderOptions) {
    super(board, options);
    this.passive = options.passive ?? false;
    this.net = board.net(pin);
    const { name } = this.net;
    const functions = board.part.pins.find((other) => other.name === name)?.functions ?? [];
    const flexBus = functions.map((names) => names.some((use) => use.startsWith('FB_')));
    this.onFlexBus = () => flexBus[board.muxOf(name) ?? 0] === true;
    const note = (): void => this.note();
    this.watcher = new Watcher(this.net, note);
    this.subscriptions.push(
      this.net.addWatcher(this.watcher),
      this.net.changed.on(note),
      board.clocks.changed.on(note),
    );
    this.note();
  }

  protected note(): void {
    if (this.replaying) return;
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
    if (!this.passive) this.watcher.enable(this.onFlexBus() || (!wave && net.nextEdgeTime < Infinity));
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
    for (edge = Math.max(edge, end - track.capacity); edge < end; edge++)
      track.step(timeOf(edge), levelAfter(edge) * SUPPLY_VOLTS);
    this.writtenEdges = Math.max(this.writtenEdges, end);
  }
}

function isPulseTrain({ edges, period }: Wave): boolean {
  return edges.length === 2 && edges[1] - edges[0] < period;
}
