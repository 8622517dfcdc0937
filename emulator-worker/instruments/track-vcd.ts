// Recorded tracks as a value change dump, IEEE 1364.
import { FLOATING, THRESHOLD_VOLTS, type Track } from './track';

export const MAX_VCD_CHANGES = 2_000_000;
const STEP = 1000;

function valueOf(volts: number): string {
  if (Number.isNaN(volts)) return 'x';
  return volts === FLOATING ? 'z' : volts > THRESHOLD_VOLTS ? '1' : '0';
}

/** To the nanosecond. */
export function tracksToVcd(part: string, tracks: Map<string, Track>, from: number, to: number): string {
  const signals = [...tracks].map(([name, track], index) => ({
    name,
    track,
    code: `p${index}`,
    next: from,
    written: '',
  }));
  const lines = [
    '$version K10 Board $end',
    '$timescale 1 ns $end',
    `$scope module ${part} $end`,
    ...signals.map(({ name, code }) => `$var wire 1 ${code} ${name.replaceAll(' ', '_')} $end`),
    '$upscope $end',
    '$enddefinitions $end',
  ];
  let stamped = -1;
  const stamp = (time: number): void => {
    const step = Math.round(time / STEP);
    if (step !== stamped) lines.push(`#${(stamped = step)}`);
  };
  for (let changes = 0; signals.length > 0; changes++) {
    const signal = signals.reduce((first, other) => (other.next < first.next ? other : first));
    const time = signal.next;
    if (time > to) break;
    if (changes > MAX_VCD_CHANGES)
      throw new Error(
        `The view holds more than ${MAX_VCD_CHANGES / 1e6} million edges. Zoom in, or remove a fast channel.`,
      );
    signal.next = signal.track.next(time);
    const value = valueOf(signal.track.voltsAt(time));
    if (value === signal.written) continue;
    stamp(time);
    lines.push((signal.written = value) + signal.code);
  }
  stamp(to);
  return `${lines.join('\n')}\n`;
}
