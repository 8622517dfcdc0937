// Turns tracks into one screen of the logic analyser, at a cost that goes by its pixels and not by its edges.
import { decode } from './decoders';
import type { Annotation, LogicRequest, LogicView } from './protocol';
import { lastTriggerTime, screenStart } from './screen';
import type { LogicValue, Track } from './track';

/** Changes looked at in one column, which is drawn as a band as soon as it holds two levels. */
const MAX_CHANGES = 3;
/** Of a moving view, the page lists this many of a decoder's words, however narrow they are drawn. */
export const LISTED_WORDS = 40;
const MIN_NOTE_COLUMNS = 3;
const CODES: Record<LogicValue, number> = { x: 0, 0: 1, 1: 2, z: 4 };

function fillRow(row: Uint8Array, track: Track, start: number, span: number, end: number): void {
  let [code, next] = [0, -Infinity];
  for (let column = 0; column < row.length; column++) {
    const left = start + (span * column) / row.length;
    if (left > end) return;
    const right = Math.min(start + (span * (column + 1)) / row.length, end);
    if (next <= left) [code, next] = [CODES[track.logicAt(left)], track.next(left)];
    row[column] = code;
    for (let changes = 0; changes < MAX_CHANGES && next <= right; changes++) {
      row[column] |= code = CODES[track.logicAt(next)];
      if (row[column] !== code) break;
      next = track.next(next);
    }
  }
}

/** Joins neighbours of one kind that are too narrow to tell apart, so that the page is not sent thousands. */
function joinNarrow(notes: Annotation[], columnTime: number): Annotation[] {
  const joined = notes.slice(0, LISTED_WORDS);
  let band: Annotation | null = null;
  for (const note of notes.slice(LISTED_WORDS)) {
    if (note.to - note.from >= MIN_NOTE_COLUMNS * columnTime) {
      joined.push(note);
      band = null;
    } else if (band?.kind === note.kind && note.from - band.to < columnTime) band.to = note.to;
    else joined.push((band = { ...note, texts: [] }));
  }
  return joined;
}

function findTrigger(
  { trigger, span }: LogicRequest,
  trackOf: (name: string) => Track,
  present: number,
): number {
  if (!trigger) return NaN;
  const track = trackOf(trigger.channel);
  const whole = lastTriggerTime(present, span);
  if (trigger.after !== null) return track.nextEdge(trigger.after, trigger.slope, whole);
  return track.previousEdge(whole, trigger.slope);
}

/** `end` is the latest moment recorded, which lies after `present` when the board has gone back. */
export function logicView(
  request: LogicRequest,
  trackOf: (name: string) => Track,
  present: number,
  end: number,
): LogicView {
  const { channels, decoders, columns, span } = request;
  const edge = request.start === null ? findTrigger(request, trackOf, present) : NaN;
  const triggeredAt = Number.isFinite(edge) ? edge : null;
  const rolling = Math.max(present - span * (present < end ? 0.5 : 1), 0);
  const start = request.start ?? (triggeredAt === null ? rolling : screenStart(triggeredAt, span));
  const levels = new Uint8Array(channels.length * columns);
  channels.forEach((name, row) =>
    fillRow(levels.subarray(row * columns, (row + 1) * columns), trackOf(name), start, span, end),
  );
  const annotations = decoders.map((spec) => {
    const notes = decode(spec, trackOf, start, start + span)?.filter(({ to }) => to >= start && to <= end);
    if (!notes) return null;
    return request.listsAll ? notes : joinNarrow(notes, span / columns);
  });
  return { start, span, present, triggeredAt, levels, annotations };
}
