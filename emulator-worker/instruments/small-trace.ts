// The screen of a small scope, which chooses its own time base.
import type { Signal } from '../devices/generator/signal';
import { type Measurement, MICROSECOND, MILLISECOND, SECOND, SUPPLY_VOLTS } from '../kernel';
import type { SmallTrace } from './protocol';
import {
  columnsOf,
  type Edges,
  edgesBefore,
  lastTriggerTime,
  rangeOf,
  screenStart,
  timingOf,
} from './screen';
import { Track } from './track';

const DIVISIONS = 10;
const COLUMNS = 400;
const PERIODS_SHOWN = 2;
/** A slower signal rolls across the screen. */
const MAX_TRIGGERED_PERIOD = SECOND / 2;
/** What is shown of a pin that has no period. */
const IDLE_LOGIC_TIME = 10 * MILLISECOND;
const ANALOG_TIME = { min: 10 * MICROSECOND, max: 2 * SECOND };
const GENERATOR_VALUES = 200;
const REST_PERIODS = 4;
/** Holds the edges of a `Measurement`. */
const LOGIC_CAPACITY = 64;

/** The least span of ten 1-2-5 divisions that holds this time. */
function spanFor(time: number): number {
  const division = (time / DIVISIONS) * 0.999;
  const decade = 10 ** Math.floor(Math.log10(division));
  return ([1, 2, 5].find((step) => step * decade >= division) ?? 10) * decade * DIVISIONS;
}

function risesOf({ times, level }: Edges): number[] {
  return times.filter((_, index) => (times.length - index) % 2 === level);
}

/** Triggers on the latest rise that has a whole screen after it. Without a period, it shows the last `idleTime`. */
function sweep(
  track: Track,
  present: number,
  { rises, period, idleTime }: { rises: number[]; period: number | null; idleTime: number },
): Omit<SmallTrace, 'kind' | 'duty'> {
  const span = spanFor(period === null ? idleTime : PERIODS_SHOWN * period);
  const latest = lastTriggerTime(present, span);
  const rolls = period === null || period > MAX_TRIGGERED_PERIOD;
  const rise = rolls ? undefined : rises.findLast((time) => time <= latest);
  const start = screenStart(rise ?? latest, span);
  const volts = columnsOf(track, { start, span, columns: COLUMNS, present });
  return { volts, ...rangeOf(volts), period, span, triggered: rise !== undefined };
}

/** When the edges start again, the rest before them is no period. */
function followsRest({ times }: Edges, period: number): boolean {
  if (times.length < 8) return false;
  const [older, , , , newer] = times.slice(-8);
  return period > (REST_PERIODS * (newer - older)) / 2;
}

/** From the edges that every net keeps, which cost nothing and go back in time with the board. The present is time 0. */
export function logicTrace({ level, hz, edgeAges }: Measurement): SmallTrace {
  const edges = { times: edgeAges.map((age) => Math.round(-age * SECOND)), level };
  const track = new Track(LOGIC_CAPACITY);
  [-Infinity, ...edges.times].forEach((time, index) =>
    track.step(time, (level ^ ((edgeAges.length - index) % 2)) * SUPPLY_VOLTS),
  );
  const timing = timingOf(edges, 0);
  const period = timing.period !== null && followsRest(edges, timing.period) ? null : timing.period;
  const idleTime = hz === null ? IDLE_LOGIC_TIME : (PERIODS_SHOWN * SECOND) / hz;
  const duty = period === null ? level : timing.duty;
  return { kind: 'logic', ...sweep(track, 0, { rises: risesOf(edges), period, idleTime }), duty };
}

/** Noise crosses the middle too, but not at even intervals. */
function repeatsEvenly(rises: number[], period: number): boolean {
  const intervals = rises.slice(1).map((time, index) => time - rises[index]);
  return intervals.length >= 2 && intervals.every((interval) => Math.abs(interval - period) < period / 4);
}

export function analogTrace(track: Track, present: number): SmallTrace {
  const idleTime = Math.min(Math.max(present - track.start, ANALOG_TIME.min), ANALOG_TIME.max);
  const edges = edgesBefore(track, present, track.range(present - idleTime, present));
  const rises = risesOf(edges).filter((time) => time > present - idleTime);
  const timing = timingOf(edges, present);
  const period = timing.period !== null && repeatsEvenly(rises, timing.period) ? timing.period : null;
  return { kind: 'analog', ...sweep(track, present, { rises, period, idleTime }), duty: null };
}

/** A generator's voltage can be computed for any time, so its pin need not be watched. */
export function generatorTrace(signal: Signal, seconds: number): SmallTrace {
  const period = signal.period && signal.period * SECOND;
  const span = spanFor(period ? PERIODS_SHOWN * period : (GENERATOR_VALUES * SECOND) / signal.stepsPerSecond);
  const triggered = period !== null && period <= MAX_TRIGGERED_PERIOD;
  const start = triggered ? screenStart(0, span) : seconds * SECOND - span;
  const volts = new Float32Array(2 * COLUMNS);
  for (let column = 0; column < COLUMNS; column++) {
    const middle = start + (span * (column + 0.5)) / COLUMNS;
    volts[2 * column] = volts[2 * column + 1] = signal.voltsAt(middle / SECOND);
  }
  return { kind: 'analog', volts, ...rangeOf(volts), period, duty: null, span, triggered };
}
