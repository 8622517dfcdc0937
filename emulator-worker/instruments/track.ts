import { SUPPLY_VOLTS } from '../kernel';
import { justBefore, sameInstant } from './instant';
import type { Slope } from './protocol';

const DEFAULT_CAPACITY = 2 ** 18;
const THRESHOLD_VOLTS = SUPPLY_VOLTS / 2;
/** Stands for the voltage of a net that nothing drives. */
export const FLOATING = -1;

export type LogicValue = '0' | '1' | 'z' | 'x';

export interface VoltageRange {
  min: number;
  max: number;
}

/**
 * A voltage over time, in a ring. An entry is one step, or a whole train of pulses between the rails, so a steady PWM
 * signal takes no room. Times are picoseconds.
 */
export class Track {
  private readonly times: Float64Array;
  private readonly volts: Float32Array;
  /** Of a train: its first edge's distance from its second and its third. The next entry ends it. */
  private readonly widths: Float64Array;
  private readonly periods: Float64Array;
  private readonly mask: number;
  /** These count from the first entry ever. */
  private oldest = 0;
  private count = 0;
  private found = 0;

  constructor(readonly capacity = DEFAULT_CAPACITY) {
    this.times = new Float64Array(capacity);
    this.volts = new Float32Array(capacity);
    this.widths = new Float64Array(capacity);
    this.periods = new Float64Array(capacity);
    this.mask = capacity - 1;
  }

  get start(): number {
    return this.count > this.oldest ? this.timeOf(this.oldest) : Infinity;
  }

  get entries(): number {
    return this.count - this.oldest;
  }

  step(time: number, volts: number): void {
    this.dropInstant(time);
    const last = (this.count - 1) & this.mask;
    const same = this.entries > 0 && this.periods[last] === 0 && this.volts[last] === Math.fround(volts);
    if (!same) this.push(time, volts, 0, 0);
  }

  /** Pulses from an edge to `level` at `time`. A step at one of its edges must follow. */
  train(time: number, level: number, width: number, period: number): void {
    this.dropInstant(time);
    this.push(time, level * SUPPLY_VOLTS, width, period);
  }

  /** Forgets all that came after a time. */
  cut(time: number): void {
    const [edge, volts] = [this.previous(time), this.voltsAt(time)];
    this.count = this.find(time) + 1;
    if (this.entries > 0) this.step(edge, volts);
  }

  /** NaN before the record begins. */
  voltsAt(time: number): number {
    const index = this.find(time);
    if (index < this.oldest) return NaN;
    const slot = index & this.mask;
    if (this.periods[slot] === 0 || this.edgeAt(index, time) % 2 === 0) return this.volts[slot];
    return this.volts[slot] > 0 ? 0 : SUPPLY_VOLTS;
  }

  levelAt(time: number): number {
    return this.voltsAt(time) > THRESHOLD_VOLTS ? 1 : 0;
  }

  /** As a waveform file has it: `z` while the net floats, and `x` before the record begins. */
  logicAt(time: number): LogicValue {
    const volts = this.voltsAt(time);
    if (Number.isNaN(volts)) return 'x';
    if (volts === FLOATING) return 'z';
    return volts > THRESHOLD_VOLTS ? '1' : '0';
  }

  /** The first change after a time, or infinity. */
  next(time: number): number {
    const index = this.find(time);
    const following = index + 1 < this.count ? this.timeOf(index + 1) : Infinity;
    if (index < this.oldest || this.periods[index & this.mask] === 0) return following;
    const edge = this.edgeTime(index, this.edgeAt(index, time) + 1);
    return edge < following - sameInstant(edge) ? edge : following;
  }

  /** The last change at or before a time, or minus infinity. */
  previous(time: number): number {
    const index = this.find(time);
    if (index < this.oldest) return -Infinity;
    if (this.periods[index & this.mask] === 0) return this.timeOf(index);
    return this.edgeTime(index, this.edgeAt(index, time));
  }

  /** Whether there are more than this many changes after `from`, up to `to`. */
  changesExceed(most: number, from: number, to: number): boolean {
    const [first, last] = [this.find(from), this.find(to)];
    let changes = last - first;
    for (let index = Math.max(first, this.oldest); index <= last && changes <= most; index++) {
      if (this.periods[index & this.mask] !== 0) changes += this.trainEdges(index, from, to);
    }
    return changes > most;
  }

  /** The first crossing after `time`, up to `limit`, or infinity. */
  nextEdge(time: number, slope: Slope, limit: number, volts = THRESHOLD_VOLTS): number {
    for (let edge = this.next(time); edge <= limit && edge < Infinity; edge = this.next(edge))
      if (this.crosses(edge, slope, volts)) return edge;
    return Infinity;
  }

  /** The last crossing at or before `time`, or minus infinity. In a train that never crosses, it gives up. */
  previousEdge(time: number, slope: Slope, volts = THRESHOLD_VOLTS): number {
    for (let tries = 0; tries < 20_000; tries++) {
      const edge = this.previous(this.skipBack(time, volts));
      if (edge === -Infinity || this.crosses(edge, slope, volts)) return edge;
      time = justBefore(edge);
    }
    return -Infinity;
  }

  /** A floating net counts as 0 V. It costs one pass for each entry, however many edges they hold. */
  mean(from: number, to: number): number {
    let sum = 0;
    const begin = Math.max(from, this.start);
    for (let index = this.find(begin), time = begin; time < to; index++) {
      const end = index + 1 < this.count ? Math.min(this.timeOf(index + 1), to) : to;
      sum += this.area(index, end) - this.area(index, time);
      time = end;
    }
    return begin < to ? sum / (to - begin) : NaN;
  }

  /** As for `mean`, a floating net counts as 0 V. Where nothing is recorded, `min` lies above `max`. */
  range(from: number, to: number): VoltageRange {
    let min = Infinity;
    let max = -Infinity;
    const first = Math.max(this.find(from), this.oldest);
    const last = this.find(to);
    for (let index = first; index <= last; index++) {
      let volts = Math.max(this.volts[index & this.mask], 0);
      if (this.periods[index & this.mask] !== 0) {
        if (this.trainEdges(index, from, to) > 0) [min, max] = [0, Math.max(max, SUPPLY_VOLTS)];
        volts = this.voltsAt(Math.max(from, this.timeOf(index)));
      }
      min = Math.min(min, volts);
      max = Math.max(max, volts);
    }
    return { min, max };
  }

  /** How many edges a train has after `from` and up to `to`, without its first. */
  private trainEdges(index: number, from: number, to: number): number {
    return this.edgeAt(index, to) - Math.max(this.edgeAt(index, from), 0);
  }

  /** Goes back over the steps that stay on one side of a voltage, of which an analog signal has thousands. */
  private skipBack(time: number, volts: number): number {
    const { mask, periods } = this;
    for (let index = this.find(time); index > this.oldest; time = this.timeOf(--index)) {
      const [slot, before] = [index & mask, (index - 1) & mask];
      if (periods[slot] !== 0 || periods[before] !== 0) break;
      if (this.volts[slot] > volts !== this.volts[before] > volts) break;
    }
    return time;
  }

  private crosses(edge: number, slope: Slope, volts: number): boolean {
    const high = this.voltsAt(edge) > volts;
    const before = this.voltsAt(justBefore(edge));
    if (Number.isNaN(before) || before > volts === high) return false;
    return slope === 'either' || high === (slope === 'rise');
  }

  /** Volts times picoseconds, from an entry's start. */
  private area(index: number, time: number): number {
    const slot = index & this.mask;
    const [elapsed, period, width] = [time - this.times[slot], this.periods[slot], this.widths[slot]];
    if (period === 0) return elapsed * Math.max(this.volts[slot], 0);
    const periods = Math.floor(elapsed / period);
    const first = periods * width + Math.min(elapsed - periods * period, width);
    return SUPPLY_VOLTS * (this.volts[slot] > 0 ? first : elapsed - first);
  }

  private timeOf(index: number): number {
    return this.times[index & this.mask];
  }

  private edgeTime(index: number, edge: number): number {
    const slot = index & this.mask;
    const offset = Math.floor(edge / 2) * this.periods[slot] + (edge % 2) * this.widths[slot];
    return this.times[slot] + Math.round(offset);
  }

  /** The number of a train's last edge at or before a time. */
  private edgeAt(index: number, time: number): number {
    const following = index + 1 < this.count ? this.timeOf(index + 1) : Infinity;
    const until = Math.min(time, justBefore(following - sameInstant(following)));
    let edge = 2 * Math.floor((until - this.timeOf(index)) / this.periods[index & this.mask]) + 2;
    while (edge > 0 && this.edgeTime(index, edge) > until) edge--;
    return edge;
  }

  /** The last entry at or before a time. Most look-ups are close to the one before, so the search widens from there. */
  private find(time: number): number {
    const { oldest, count } = this;
    let low = Math.max(Math.min(this.found, count - 1), oldest - 1);
    let high = low + 1;
    for (let reach = 1; high < count && this.timeOf(high) <= time; reach *= 2) {
      low = high;
      high = Math.min(high + reach, count);
    }
    for (let reach = 1; low >= oldest && !(this.timeOf(low) <= time); reach *= 2) {
      high = low;
      low = Math.max(low - reach, oldest - 1);
    }
    while (low + 1 < high) {
      const middle = Math.floor((low + high) / 2);
      if (this.timeOf(middle) <= time) low = middle;
      else high = middle;
    }
    return (this.found = low);
  }

  private dropInstant(time: number): void {
    if (this.entries > 0 && this.timeOf(this.count - 1) >= time - sameInstant(time)) this.count--;
  }

  private push(time: number, volts: number, width: number, period: number): void {
    const slot = this.count++ & this.mask;
    this.oldest = Math.max(this.oldest, this.count - this.capacity);
    this.times[slot] = time;
    this.volts[slot] = volts;
    this.widths[slot] = width;
    this.periods[slot] = period;
  }
}
