import type { Level } from './wave';

/** No earlier edge counts. */
export const TIMED_EDGES = 12;
/** As many as those edges hold of each kind of mark. */
const ENOUGH_REPEATS = 3;
/** Periods that differ by less than this share are equal. */
const TOLERANCE = 1e-4;

/** A period runs between like edges, or between the middles of like pulses. */
function periodEndingAt(edges: readonly number[], end: number, byMiddles: boolean): number {
  const period = edges[end] - edges[end - 2];
  return byMiddles ? (period + (edges[end - 1] - edges[end - 3])) / 2 : period;
}

/** How many periods before the one that ends at this edge are as long as it. */
function repeats(edges: readonly number[], end: number, byMiddles: boolean): number {
  const period = periodEndingAt(edges, end, byMiddles);
  const first = Math.max(edges.length - TIMED_EDGES, 0) + (byMiddles ? 3 : 2);
  let count = 0;
  for (let index = end - 2; index >= first; index -= 2, count++)
    if (Math.abs(periodEndingAt(edges, index, byMiddles) - period) > TOLERANCE * period) break;
  return count;
}

/**
 * From the times of a signal's edges, of which the last led to `level`. A change of duty moves the falling edges,
 * the rising ones or both, so the period is taken between the marks that have kept their beat longest.
 */
export function lastPeriod(edges: readonly number[], level: Level): { period: number; duty: number } | null {
  const last = edges.length - 1;
  if (last < 2) return null;
  const [rise, fall] = level === 1 ? [last, last - 1] : [last - 1, last];
  let best = { end: last, byMiddles: false, count: 0 };
  for (const byMiddles of [false, true]) {
    for (const end of [rise, fall]) {
      const count = Math.min(repeats(edges, end, byMiddles), ENOUGH_REPEATS);
      // A rest lies in two periods between middles, and makes them equal.
      if (count > Math.max(best.count, Number(byMiddles))) best = { end, byMiddles, count };
    }
  }
  const period = periodEndingAt(edges, best.end, best.byMiddles);
  const pulse = Math.min(edges[best.end] - edges[best.end - 1], period);
  return { period, duty: (best.end === fall ? pulse : period - pulse) / period };
}
