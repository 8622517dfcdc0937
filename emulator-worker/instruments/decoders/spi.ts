import { justBefore } from '../instant';
import type { Annotation } from '../protocol';
import type { Track } from '../track';
import { annotation, upperHex } from './annotation';

/** How far back the start of a transfer is looked for, in clock periods. */
const MAX_LEAD_BITS = 16_384;
/** With no select line, a gap this many times the period before it ends a word. */
const GAP_FACTOR = 2.5;

/** The highest bit comes first, and the select line is active low. */
export function decodeSpi(
  { clock, data, select }: { clock: Track; data: Track; select?: Track },
  { mode, bits }: { mode: number; bits: number },
  from: number,
  to: number,
): Annotation[] {
  const slope = mode === 0 || mode === 3 ? 'rise' : 'fall';
  const selected = select?.previousEdge(from, 'either') ?? -Infinity;
  let time = from;
  for (let lead = 0, gap = Infinity; lead < MAX_LEAD_BITS && time > selected; lead++) {
    const edge = clock.previousEdge(time, slope);
    if (edge === -Infinity || (!select && time - edge > GAP_FACTOR * gap)) break;
    if (lead > 0) gap = time - edge;
    time = Math.max(justBefore(edge), selected);
  }
  const found: Annotation[] = [];
  let [count, word, start, period] = [0, 0, 0, Infinity];
  for (;;) {
    const edge = clock.nextEdge(time, slope, count > 0 ? Infinity : to);
    if (edge === Infinity) return found;
    if (select ? select.nextEdge(time, 'either', edge) <= edge : edge - time > GAP_FACTOR * period) count = 0;
    period = count > 0 ? edge - time : Infinity;
    time = edge;
    if (select?.levelAt(edge) === 1) continue;
    if (count === 0) [word, start] = [0, edge];
    word = 2 * word + data.levelAt(justBefore(edge));
    if (++count < bits) continue;
    count = 0;
    if (edge + period < from) continue;
    found.push(
      annotation('data', start - period / 2, edge + period / 2, upperHex(word, Math.ceil(bits / 4))),
    );
  }
}
