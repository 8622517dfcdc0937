import { BoardError } from '../../board';
import { quoted } from '../../board/errors';
import { matchName } from '../../board/names';
import { type DeviceTypeName, type Picture, type ViewOf } from '../../devices';
import { decodePng, encodePng, pngSize } from '../../formats/png';
import { timeText } from '../../formats/scenario/fields';
import type { StepOf } from '../../formats/scenario/steps';
import { compare, type Reading, rounded } from '../compare';
import { type Session, StepFailure } from '../session';
import { fromWokwi } from './wokwi-controls';

const SHOWN_FRAMES = 5;

function deviceOf({ board }: Session, id: string): { type: DeviceTypeName; view: unknown } {
  return board.devices().filter((device) => device.id === id)[0];
}

export function setControl(session: Session, step: StepOf<'set-control'>): void {
  const id = session.deviceId(step['part-id'], 'device', () => true);
  const { control, value } = fromWokwi(deviceOf(session, id).type, step);
  session.board.setControl(id, control, value);
}

/** Follows a path such as `lines[0]`. */
function readingOf(view: unknown, path: string, id: string): Reading {
  let value = view;
  for (const key of path.split(/[.[\]]+/).filter(Boolean)) {
    const members: Record<string, unknown> = typeof value === 'object' ? { ...value } : {};
    value = members[matchName(key, Object.keys(members), `reading of ${id}`)];
  }
  if (typeof value === 'number')
    return { text: String(Number.isInteger(value) ? value : rounded(value)), number: value };
  if (typeof value === 'string') return { text: `"${value}"`, number: null, string: value };
  if (typeof value === 'object' && value !== null)
    throw new BoardError(
      `The reading ${quoted(path)} has parts. Name one, such as ${Object.keys(value)[0] ?? 0}.`,
    );
  return { text: String(value), number: typeof value === 'boolean' ? Number(value) : null };
}

export function expectDevice(session: Session, step: StepOf<'expect-device'>): void {
  const id = session.deviceId(step['part-id'], 'device', () => true);
  session.expect(() => compare(readingOf(deviceOf(session, id).view, step.reading, id), step), step.timeout);
}

function monitorOf(session: Session, given: string | undefined): string {
  return session.deviceId(given, 'can-monitor', (_, type) => type === 'can-monitor');
}

export function sendCan(session: Session, step: StepOf<'send-can'>): void {
  session.board.setControl(monitorOf(session, step['part-id']), 'send', step.frame);
}

export function expectCan(session: Session, step: StepOf<'expect-can'>): void {
  const { frame: wanted } = step;
  const id = monitorOf(session, step['part-id']);
  const timeout = session.timeoutOf(step);
  const others: string[] = [];
  const look = (): boolean => {
    const { count, entries } = deviceOf(session, id).view as ViewOf<'can-monitor'>;
    const first = count - entries.length;
    for (let next = Math.max(session.framesRead.get(id) ?? 0, first); next < count; next++) {
      session.framesRead.set(id, next + 1);
      const { frame, from, error } = entries[next - first];
      if (from !== 'bus') continue;
      const alike = wanted.endsWith('*') ? frame?.startsWith(wanted.slice(0, -1)) : frame === wanted;
      if (alike && !error) return true;
      if (others.push(`${frame ?? 'a frame'}${error ? ` (${error} error)` : ''}`) > SHOWN_FRAMES)
        others.shift();
    }
    return false;
  };
  if (session.wait(timeout, look)) return;
  throw new StepFailure({
    expected: `${wanted} within ${timeText(timeout)}`,
    actual: others.join(', ') || 'no new frame',
  });
}

/** Null if there is none. */
function differenceOf(shown: Picture, file: Uint8Array): string | null {
  const { width, height } = pngSize(file);
  if (width !== shown.width || height !== shown.height)
    return `${shown.width} by ${shown.height} pixels, not ${width} by ${height}`;
  const [actual, expected] = [shown, decodePng(file)].map(({ rgba }) => new Uint32Array(rgba.slice().buffer));
  const first = actual.findIndex((pixel, at) => pixel !== expected[at]);
  if (first < 0) return null;
  const count = actual.filter((pixel, at) => pixel !== expected[at]).length;
  return `${count} of ${actual.length} pixels differ, the first at x ${first % width}, y ${Math.floor(first / width)}`;
}

export function takeScreenshot(session: Session, step: StepOf<'take-screenshot'>): void {
  const { board, files } = session;
  const { 'save-to': saveTo, 'compare-with': reference } = step;
  const picture = board.picture(session.deviceId(step['part-id'], 'display', (id) => board.isDisplay(id)));
  if (saveTo !== undefined && reference !== undefined && files.same(saveTo, reference))
    throw new BoardError(
      'save-to and compare-with name one file, so the picture would be compared with itself.',
    );
  if (saveTo !== undefined) files.write(saveTo, encodePng(picture));
  const actual = reference === undefined ? null : differenceOf(picture, files.read(reference));
  if (actual !== null) throw new StepFailure({ expected: `the picture in ${reference}`, actual });
}
