// One screen of the oscilloscope. To what all scopes do, it adds filters and dead times.
import { SUPPLY_VOLTS } from '../kernel';
import { justBefore } from './instant';
import type { DeadTime, ScopeChannel, ScopeRequest, ScopeTrace, ScopeView } from './protocol';
import {
  columnsOf,
  edgesBefore,
  lastTriggerTime,
  rangeOf,
  type Screen,
  screenStart,
  timingOf,
} from './screen';
import type { Track } from './track';

/** A filter starts this many time constants before the screen, by when its first value weighs 0.005 %. */
const SETTLING = 10;
const SETTLING_STEPS = 1000;
const MAX_STEPS_PER_COLUMN = 16;
const DEAD_TIME_EDGES = 16;
/** Where the edges of a trace are looked for, if it is flat on the screen. */
const MID_SUPPLY = { min: SUPPLY_VOLTS / 2, max: SUPPLY_VOLTS / 2 };

/** Steps the capacitor's voltage towards the mean of each short interval. It does not load the pin. */
function filteredColumns(track: Track, constant: number, screen: Screen): Float32Array {
  const { start, span, columns, present } = screen;
  const volts = new Float32Array(2 * columns).fill(NaN);
  let time = Math.max(start - SETTLING * constant, track.start);
  let value = Math.max(track.voltsAt(time), 0);
  const chargeUntil = (end: number): void => {
    if (end <= time) return;
    value -= (track.mean(time, end) - value) * Math.expm1((time - end) / constant);
    time = end;
  };
  for (let step = SETTLING_STEPS - 1; step >= 0; step--)
    chargeUntil(start - SETTLING * constant * (step / SETTLING_STEPS) ** 2);
  const steps = Math.min(Math.ceil((20 * span) / columns / constant), MAX_STEPS_PER_COLUMN);
  for (let column = 0; column < columns; column++) {
    const right = start + (span * (column + 1)) / columns;
    if (right <= time || right > present + 1) continue;
    let [low, high] = [value, value];
    for (let step = steps - 1; step >= 0; step--) {
      chargeUntil(right - (span * step) / columns / steps);
      [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
    [volts[2 * column], volts[2 * column + 1]] = [low, high];
  }
  return volts;
}

function meanOf(volts: Float32Array): number {
  const known = volts.filter((value) => !Number.isNaN(value));
  return known.reduce((sum, value) => sum + value, 0) / known.length;
}

/** The timing is that of the last whole period before the screen's right edge, at the middle of the range shown. */
function traceOf(track: Track, { filter }: ScopeChannel, screen: Screen): ScopeTrace {
  const plain = columnsOf(track, screen);
  const range = rangeOf(plain);
  const end = Math.min(screen.start + screen.span, screen.present);
  const timing = timingOf(edgesBefore(track, end, range.min < range.max ? range : MID_SUPPLY), end);
  if (filter === 0) return { volts: plain, ...range, mean: track.mean(screen.start, end), ...timing };
  const volts = filteredColumns(track, filter, screen);
  return { volts, ...rangeOf(volts), mean: meanOf(volts), ...timing };
}

/** The shortest of the latest gaps from `first` going idle to `second` leaving idle. NaN unless they take turns. */
function shortestGap(first: Track, second: Track, idle: number, end: number): number {
  const [on, off] = idle === 0 ? (['rise', 'fall'] as const) : (['fall', 'rise'] as const);
  let shortest = Infinity;
  for (let count = 0, time = end; count < DEAD_TIME_EDGES; count++) {
    const edge = second.previousEdge(time, on);
    const released = first.previousEdge(edge, off);
    if (edge === -Infinity || released === -Infinity) break;
    if (first.levelAt(edge) !== idle || second.previousEdge(justBefore(edge), on) > released) return NaN;
    shortest = Math.min(shortest, edge - released);
    time = justBefore(edge);
  }
  return shortest;
}

/** For each two neighbouring channels that take turns, as the switches of a half bridge do. */
function deadTimesOf(pins: string[], trackOf: (pin: string) => Track, end: number): DeadTime[] {
  const found: DeadTime[] = [];
  for (let index = 0; index + 1 < pins.length; index++) {
    const [first, second] = [trackOf(pins[index]), trackOf(pins[index + 1])];
    for (const idle of [0, 1]) {
      const gaps: [number, number] = [
        shortestGap(first, second, idle, end),
        shortestGap(second, first, idle, end),
      ];
      if (!gaps.every(Number.isFinite)) continue;
      found.push({ pins: [pins[index], pins[++index]], idle: idle === 0 ? 'low' : 'high', gaps });
      break;
    }
  }
  return found;
}

export function scopeView(
  request: ScopeRequest,
  trackOf: (pin: string) => Track,
  present: number,
): ScopeView {
  const { channels, columns, span, heldAt, trigger } = request;
  const latest = lastTriggerTime(present, span);
  const edge = trigger ? trackOf(trigger.pin).previousEdge(latest, trigger.slope, trigger.volts) : -Infinity;
  // As on a scope's Auto setting, the trace runs free once triggers have stopped coming.
  const triggered = latest - edge < Math.max(2 * span, 1e11);
  const anchor = heldAt ?? (triggered ? edge : latest);
  const screen = { start: screenStart(anchor, span), span, columns, present };
  const traces = channels.map((channel) => traceOf(trackOf(channel.pin), channel, screen));
  const running = channels.filter((_, index) => traces[index].period !== null).map(({ pin }) => pin);
  const deadTimes = deadTimesOf([...new Set(running)], trackOf, Math.min(screen.start + span, present));
  return { anchor, triggered, traces, deadTimes };
}
