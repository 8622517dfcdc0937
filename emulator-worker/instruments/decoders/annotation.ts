import { hexDigits } from '../../kernel';
import { justBefore } from '../instant';
import type { Annotation } from '../protocol';
import type { Track } from '../track';

export const upperHex = (value: number, digits = 2): string => hexDigits(value, digits).toUpperCase();

export function annotation(
  kind: Annotation['kind'],
  from: number,
  to: number,
  ...texts: string[]
): Annotation {
  return { kind, from, to, texts };
}

/** Where to start for a view that begins at `time`: in the last rest of this length, or some changes back. */
export function restBefore(track: Track, time: number, rest: number, maxChanges: number): number {
  let later = time;
  for (let changes = 0; changes < maxChanges; changes++) {
    const change = track.previous(later);
    if (later - change >= rest) break;
    later = justBefore(change);
  }
  return later;
}
