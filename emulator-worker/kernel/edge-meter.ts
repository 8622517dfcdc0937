import { lastPeriod } from './last-period';
import { assignState } from './store';
import { EPOCH, SECOND } from './time';
import { edgesBy, edgeTick, highTicksBetween, type Level, type Wave } from './wave';

const RECENT_EDGES = 32;
const RING_MASK = RECENT_EDGES - 1;

/** What an instrument on a net would show. */
export interface Measurement {
  level: Level;
  edges: number;
  /** Time spent high in all. Its growth between two readings gives the mean duty. */
  highSeconds: number;
  /** Of the last full period, or null before there has been one. */
  hz: number | null;
  duty: number | null;
  /** Seconds before now of the latest edges, oldest first. The last one led to `level`. */
  edgeAges: number[];
}

/** The history of one net, up to `time`. Plain data but for its methods. */
export class EdgeMeter {
  level: Level = 0;
  time = 0;
  edges = 0;
  /** Of this epoch. A sum over all of them would grow too large to take in a short pulse. */
  highTime = 0;
  earlierHighSeconds = 0;
  /** A ring indexed by edge number. */
  readonly recent = new Float64Array(RECENT_EDGES);

  /** Holds the level until `time`, then takes a new one. */
  record(time: number, level: Level): void {
    if (this.level === 1) this.highTime += time - this.time;
    this.time = time;
    if (level === this.level) return;
    this.level = level;
    // Two flips in one instant are no pulse.
    const slot = this.edges & RING_MASK;
    const previous = (slot - 1) & RING_MASK;
    if (this.recent[previous] === time && this.edges > 0) {
      this.edges--;
      this.recent[previous] = NaN;
    } else {
      this.edges++;
      this.recent[slot] = time;
    }
  }

  /** Takes in a wave's edges after `fromTick`, up to `time`, at a cost that does not grow with their number. */
  follow(wave: Wave, fromTick: number, time: number): void {
    const { clock } = wave;
    const end = edgesBy(wave, clock.ticksAt(time));
    for (let index = edgesBy(wave, fromTick); index < end; index++) {
      this.record(clock.timeOf(edgeTick(wave, index)), (this.level ^ 1) as Level);
      if (end - index <= 2 * RECENT_EDGES) continue;
      const skipped = 2 * Math.floor((end - index - RECENT_EDGES - 1) / 2);
      this.highTime += (highTicksBetween(wave, index, index + skipped) * SECOND) / clock.hz;
      this.edges += skipped;
      index += skipped;
      this.time = clock.timeOf(edgeTick(wave, index));
    }
    this.record(time, this.level);
  }

  /** Forgets all edges, and starts again at this level. */
  clear(time: number, level: Level): void {
    Object.assign(this, { time, level, edges: 0, highTime: 0, earlierHighSeconds: 0 });
  }

  rebase(): void {
    this.record(EPOCH, this.level);
    this.earlierHighSeconds += this.highTime / SECOND;
    this.highTime = 0;
    this.time -= EPOCH;
    this.recent.forEach((time, index) => (this.recent[index] = time - EPOCH));
  }

  copy(): EdgeMeter {
    const copy = new EdgeMeter();
    assignState<EdgeMeter>(copy, this);
    return copy;
  }

  measure(): Measurement {
    const { level, edges } = this;
    const times: number[] = [];
    for (let index = Math.max(0, edges - RECENT_EDGES); index < edges; index++) {
      const time = this.recent[index % RECENT_EDGES];
      if (!Number.isNaN(time)) times.push(time);
    }
    const timing = lastPeriod(times, level);
    return {
      level,
      edges,
      highSeconds: this.earlierHighSeconds + this.highTime / SECOND,
      hz: timing && SECOND / timing.period,
      duty: timing && timing.duty,
      edgeAges: times.map((time) => (this.time - time) / SECOND),
    };
  }
}
