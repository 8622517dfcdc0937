import { justBefore } from '../instant';
import type { Annotation } from '../protocol';
import type { Track } from '../track';
import { annotation, upperHex } from './annotation';

/** How far back a start or a stop is looked for, in edges of SDA. */
const MAX_LEAD_EDGES = 8192;

/** Seven-bit addresses. */
export function decodeI2c({ scl, sda }: { scl: Track; sda: Track }, from: number, to: number): Annotation[] {
  const isCondition = (edge: number): boolean =>
    scl.levelAt(justBefore(edge)) === 1 && scl.levelAt(edge) === 1;
  let time = from;
  for (let lead = 0; lead < MAX_LEAD_EDGES; lead++) {
    const edge = sda.previousEdge(time, 'either');
    if (edge === -Infinity) break;
    time = justBefore(edge);
    if (isCondition(edge)) break;
  }
  const found: Annotation[] = [];
  let [busy, addressed, count, byte, start] = [false, false, 0, 0, 0];
  for (;;) {
    const limit = busy && count > 0 ? Infinity : to;
    const clock = scl.nextEdge(time, 'rise', limit);
    const change = sda.nextEdge(time, 'either', Math.min(clock, limit));
    time = Math.min(clock, change);
    if (time === Infinity) return found;
    if (change < clock) {
      if (!isCondition(change)) continue;
      const starts = sda.levelAt(change) === 0;
      const texts = !starts ? ['Stop', 'P'] : busy ? ['Restart', 'Sr'] : ['Start', 'S'];
      const begin = Math.max(scl.previous(change), change - (Math.min(scl.next(change), to) - change));
      const end = starts ? Math.min(scl.next(change), to) : 2 * change - begin;
      found.push(annotation('control', starts ? change : begin, end, ...texts));
      [busy, addressed, count] = [starts, false, 0];
    } else if (busy && count < 8) {
      if (count++ === 0) [byte, start] = [0, clock];
      byte = 2 * byte + sda.levelAt(clock);
    } else if (busy) {
      const address = `${upperHex(byte >> 1)} ${byte & 1 ? 'read' : 'write'}`;
      const texts = addressed
        ? [upperHex(byte)]
        : [`Address ${address}`, address, address.slice(0, 4).toUpperCase()];
      found.push(annotation('data', start, clock, ...texts));
      const answer = sda.levelAt(clock) === 0 ? ['ACK', 'A'] : ['NACK', 'N'];
      found.push(annotation('control', clock, clock + (clock - start) / 8, ...answer));
      [addressed, count] = [true, 0];
    }
  }
}
