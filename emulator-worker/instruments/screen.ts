// What all scopes do with a track: place the trigger, reduce it to columns, and time its last period.
import type { Level } from '../kernel';
import { lastPeriod, TIMED_EDGES } from '../kernel/last-period';
import { justBefore } from './instant';
import type { Trace } from './protocol';
import type { Track, VoltageRange } from './track';

/** As a share of the screen's width. */
const TRIGGER_POSITION = 0.1;
/** The search for edges gives up after this many crossings, ripple included. */
const MAX_CROSSINGS = 1000;

export interface Screen {
  start: number;
  span: number;
  columns: number;
  /** Nothing is drawn after this time. */
  present: number;
}

/** The latest edges of a signal, oldest first. The last one led to `level`. */
export interface Edges {
  times: number[];
  level: Level;
}

export function screenStart(triggerTime: number, span: number): number {
  return triggerTime - span * TRIGGER_POSITION;
}

/** A later trigger would leave the right end of the screen empty. */
export function lastTriggerTime(present: number, span: number): number {
  return present - span * (1 - TRIGGER_POSITION);
}

export function columnsOf(track: Track, { start, span, columns, present }: Screen): Float32Array {
  const volts = new Float32Array(2 * columns).fill(NaN);
  for (let column = 0, left = Math.round(start); column < columns && left <= present; column++) {
    const right = Math.round(start + (span * (column + 1)) / columns);
    const { min, max } = track.range(left, Math.min(right, present));
    left = right;
    if (min > max) continue;
    volts[2 * column] = min;
    volts[2 * column + 1] = max;
  }
  return volts;
}

export function rangeOf(columns: Float32Array): VoltageRange {
  const range = { min: Infinity, max: -Infinity };
  for (let index = 0; index < columns.length; index += 2) {
    if (columns[index] < range.min) range.min = columns[index];
    if (columns[index + 1] > range.max) range.max = columns[index + 1];
  }
  return range;
}

/** Crossings of the middle of a range. A dip that stays above the range's lowest quarter is ripple, and makes none. */
export function edgesBefore(track: Track, end: number, { min, max }: VoltageRange): Edges {
  const [middle, quarter] = [(min + max) / 2, min + (max - min) / 4];
  const times: number[] = [];
  let time = end;
  // It takes one edge more to tell whether the oldest ends a ripple.
  for (let crossings = 0; crossings < MAX_CROSSINGS && times.length <= TIMED_EDGES; crossings++) {
    const edge = track.previousEdge(time, 'either', middle);
    if (edge === -Infinity) break;
    const startsRipple =
      times.length > 0 && track.voltsAt(edge) <= middle && track.range(edge, times[0]).min > quarter;
    if (startsRipple) times.shift();
    else times.unshift(edge);
    time = justBefore(edge);
  }
  return { times: times.slice(-TIMED_EDGES), level: track.voltsAt(end) > middle ? 1 : 0 };
}

/** Of the last whole period. Once the edges have ended, as at a duty of 0 % or 100 %, there is none. */
export function timingOf({ times, level }: Edges, end: number): Pick<Trace, 'period' | 'duty'> {
  const timing = lastPeriod(times, level);
  return timing && end - times[times.length - 1] <= 2 * timing.period ? timing : { period: null, duty: null };
}
