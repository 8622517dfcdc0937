// Value change dumps, IEEE 1364, to the nanosecond.
import type { Board } from '../board';
import { NANOSECOND, type Net } from '../kernel';
import type { LogicValue, Track } from './track';

const CHUNK_CHARACTERS = 64 * 1024;
const MAX_EXPORTED_CHANGES = 2_000_000;

/** Takes changes in the order of their times, in nanoseconds, and hands the text on in chunks. */
class VcdWriter {
  /** Of the latest change. */
  time = -1n;
  private text: string;
  private stamped = -1n;
  /** The values at `time`, by signal. Several changes in one nanosecond leave only the last. */
  private readonly values: LogicValue[] = [];
  private changed: number[] = [];
  private readonly written: LogicValue[] = [];

  constructor(
    part: string,
    signals: string[],
    private readonly write: (text: string) => void,
  ) {
    this.text = [
      '$version K10 Board $end',
      '$timescale 1 ns $end',
      `$scope module ${part} $end`,
      ...signals.map((name, signal) => `$var wire 1 p${signal} ${name.replaceAll(' ', '_')} $end`),
      '$upscope $end',
      '$enddefinitions $end\n',
    ].join('\n');
  }

  change(time: bigint, signal: number, value: LogicValue): void {
    if (time !== this.time) this.writeChanges();
    this.time = time;
    this.values[signal] = value;
    this.changed.push(signal);
  }

  finish(time: bigint): void {
    this.writeChanges();
    if (time > this.time) this.time = time;
    this.stamp();
    this.write(this.text);
  }

  private stamp(): void {
    if (this.stamped !== this.time) this.text += `#${this.time}\n`;
    this.stamped = this.time;
  }

  private writeChanges(): void {
    for (const signal of this.changed) {
      const value = this.values[signal];
      if (value === this.written[signal]) continue;
      this.stamp();
      this.text += `${value}p${signal}\n`;
      this.written[signal] = value;
    }
    this.changed = [];
    if (this.text.length < CHUNK_CHARACTERS) return;
    const { text } = this;
    this.text = '';
    this.write(text);
  }
}

/**
 * Writes each edge of the port pins and the reset pin as it happens, until the result is called. It goes through no
 * track, which holds only so many edges, and rounds their times.
 */
export function streamVcd(board: Board, write: (text: string) => void): () => void {
  const names = board.part.pins
    .filter(({ kind }) => kind === 'port' || kind === 'reset')
    .map(({ name }) => name)
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const nets = names.map((name) => board.net(name));
  const writer = new VcdWriter(board.part.name, names, write);
  const now = (): bigint => (board.picoseconds + 500n) / 1000n;
  const valueOf = (net: Net): LogicValue => (net.floating ? 'z' : net.level === 1 ? '1' : '0');
  // After the board has gone back in time, the dump waits for it to catch up, and then looks at every pin.
  let behind = false;
  const note = (changed: number): void => {
    const time = now();
    if (time < writer.time) behind = true;
    if (behind && time <= writer.time) return;
    if (behind) nets.forEach((net, signal) => writer.change(time, signal, valueOf(net)));
    else writer.change(time, changed, valueOf(nets[changed]));
    behind = false;
  };
  const subscriptions = nets.flatMap((net, signal) => {
    const listener = (): void => note(signal);
    listener();
    return [net.observe(listener), net.changed.on(listener)];
  });
  return () => {
    for (const unsubscribe of subscriptions) unsubscribe();
    writer.finish(now());
  };
}

export function tracksToVcd(part: string, tracks: Map<string, Track>, from: number, to: number): string {
  const chunks: string[] = [];
  const writer = new VcdWriter(part, [...tracks.keys()], (text) => chunks.push(text));
  const nanoseconds = (time: number): bigint => BigInt(Math.round(time / NANOSECOND));
  const cursors = [...tracks.values()].map((track, signal) => ({ track, signal, time: from }));
  for (let changes = 0; cursors.length > 0; changes++) {
    const earliest = cursors.reduce((first, other) => (other.time < first.time ? other : first));
    const { track, signal, time } = earliest;
    if (time > to) break;
    if (changes > MAX_EXPORTED_CHANGES)
      throw new Error(
        `The view holds more than ${MAX_EXPORTED_CHANGES / 1e6} million edges. Zoom in, or remove a fast channel.`,
      );
    writer.change(nanoseconds(time), signal, track.logicAt(time));
    earliest.time = track.next(time);
  }
  writer.finish(nanoseconds(to));
  return chunks.join('');
}
