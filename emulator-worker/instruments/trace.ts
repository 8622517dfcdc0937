// Turns a pin's recent past into one screen of an oscilloscope.
import type { Measurement } from '../kernel';
import type { Trace } from './protocol';

const DIVISIONS = 10;
const TRIGGER_POSITION = 0.1;
const COLUMNS = 400;
const PERIODS_SHOWN = 2;
/** A signal this slow rolls across the screen instead. */
const MAX_TRIGGERED_PERIOD = 0.5;
const REST_PERIODS = 4;
const IDLE_SPAN = 0.01;
const MAX_ROLLING_SPAN = 2;

/** A voltage that changes in steps. Times are seconds from now, so none is positive; they ascend. */
export interface Steps {
  times: ArrayLike<number>;
  volts: ArrayLike<number>;
}

/** The least span of ten 1-2-5 divisions that holds this time. */
function spanFor(seconds: number): number {
  const division = (seconds / DIVISIONS) * 0.999;
  const decade = 10 ** Math.floor(Math.log10(division));
  return ([1, 2, 5].find((step) => step * decade >= division) ?? 10) * decade * DIVISIONS;
}

/** Keeps at most three points for each column: its lowest, its highest and its last. */
function pointsOf({ times, volts }: Steps, start: number, span: number): Float32Array {
  const points: number[] = [];
  let index = 0;
  while (index + 1 < times.length && times[index + 1] <= start) index++;
  points.push(Math.max(0, (times[index] - start) / span), volts[index++]);
  while (index < times.length && times[index] <= start + span) {
    const position = (times[index] - start) / span;
    const first = index;
    let [low, high] = [Infinity, -Infinity];
    do {
      low = Math.min(low, volts[index]);
      high = Math.max(high, volts[index++]);
    } while (index < times.length && (times[index] - times[first]) / span < 1 / COLUMNS);
    if (index - first > 1) points.push(position, low, position, high);
    points.push(position, volts[index - 1]);
  }
  return Float32Array.from(points);
}

function rangeOf(points: Float32Array): Pick<Trace, 'minVolts' | 'maxVolts'> {
  const volts = points.filter((_, index) => index % 2 === 1);
  return { minVolts: Math.min(...volts), maxVolts: Math.max(...volts) };
}

/** Triggers on the latest rise that has a whole screen after it. */
function sweep(
  steps: Steps,
  rises: number[],
  period: number | null,
  idleSpan: number,
): Omit<Trace, 'kind' | 'duty'> {
  const span = period === null ? idleSpan : spanFor(PERIODS_SHOWN * period);
  const triggered = period !== null && period <= MAX_TRIGGERED_PERIOD;
  const rise = triggered ? rises.findLast((time) => time <= -span * (1 - TRIGGER_POSITION)) : undefined;
  const points = pointsOf(steps, rise === undefined ? -span : rise - span * TRIGGER_POSITION, span);
  const trigger = rise === undefined ? null : TRIGGER_POSITION;
  return { span, trigger, points, hz: period && 1 / period, ...rangeOf(points) };
}

/** When the edges start again, the rest before them is no period. */
function followsRest(edgeAges: number[], hz: number): boolean {
  if (edgeAges.length < 8) return false;
  const [older, , , , newer] = edgeAges.slice(-8);
  return 1 / hz > (REST_PERIODS * (older - newer)) / 2;
}

export function logicTrace({ level, hz, duty, edgeAges }: Measurement, highVolts: number): Trace {
  const levelBefore = (edge: number): number => level ^ ((edgeAges.length - edge) & 1);
  const times = [-Infinity, ...edgeAges.map((age) => -age)];
  const steps = { times, volts: times.map((_, edge) => levelBefore(edge) * highVolts) };
  const rises = times.filter((_, edge) => edge > 0 && levelBefore(edge) === 1);
  // At 0 % and 100 % the edges end, and the last period's figures no longer hold.
  const goesOn = hz !== null && (edgeAges.at(-1) ?? Infinity) <= 2 / hz;
  const period = goesOn && !followsRest(edgeAges, hz) ? 1 / hz : null;
  const idleSpan = hz === null ? IDLE_SPAN : spanFor(PERIODS_SHOWN / hz);
  return { kind: 'logic', ...sweep(steps, rises, period, idleSpan), duty: period === null ? level : duty };
}

/** Upward crossings of the middle of the range. Each follows a visit to its lowest quarter, so ripple makes none. */
function risesOf({ times, volts }: Steps): number[] {
  let first = times.length - 1;
  while (first > 0 && times[first] > -MAX_ROLLING_SPAN) first--;
  let [low, high] = [Infinity, -Infinity];
  for (let index = first; index < times.length; index++) {
    low = Math.min(low, volts[index]);
    high = Math.max(high, volts[index]);
  }
  const rises: number[] = [];
  for (let index = first, armed = false; index < times.length; index++) {
    if (volts[index] < low + (high - low) / 4) armed = true;
    else if (armed && volts[index] >= (low + high) / 2) {
      armed = false;
      rises.push(times[index]);
    }
  }
  return rises;
}

/** The mean of the last few intervals, if they agree and the signal goes on. */
function periodOf(rises: number[]): number | null {
  const recent = rises.slice(-6);
  if (recent.length < 3) return null;
  const last = recent[recent.length - 1];
  const period = (last - recent[0]) / (recent.length - 1);
  const regular = recent
    .slice(1)
    .every((time, index) => Math.abs(time - recent[index] - period) < period / 4);
  return regular && -last <= 2 * period ? period : null;
}

export function analogTrace(steps: Steps): Trace {
  const rises = risesOf(steps);
  const known = Math.min(Math.max(-steps.times[0], IDLE_SPAN / 1000), MAX_ROLLING_SPAN);
  return { kind: 'analog', ...sweep(steps, rises, periodOf(rises), spanFor(known)), duty: null };
}

/** For a source whose voltage at any time can be computed. `period` is null if it does not repeat. */
export function curveTrace(
  voltsAt: (seconds: number) => number,
  now: number,
  period: number | null,
  idleSpan: number,
): Trace {
  const span = spanFor(period === null ? idleSpan : PERIODS_SHOWN * period);
  const triggered = period !== null && period <= MAX_TRIGGERED_PERIOD;
  const start = triggered ? Math.floor(now / period) * period - span * TRIGGER_POSITION : now - span;
  const points = new Float32Array(2 * COLUMNS);
  for (let column = 0; column < COLUMNS; column++) {
    points[2 * column] = column / COLUMNS;
    points[2 * column + 1] = voltsAt(start + (span * (column + 0.5)) / COLUMNS);
  }
  const trigger = triggered ? TRIGGER_POSITION : null;
  return { kind: 'analog', span, trigger, points, hz: period && 1 / period, duty: null, ...rangeOf(points) };
}
