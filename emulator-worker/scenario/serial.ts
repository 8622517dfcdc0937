import type { Pattern } from '../formats/scenario/pattern';
import { UnreadText } from '../instruments/unread-text';
import { Emitter } from '../kernel';
import type { Simulation } from '../simulation/simulation';

/** Of output that no step has taken, at least so many of the latest characters are kept. */
const MIN_UNREAD = 2 * 2 ** 20;
/** A pattern sees a longer line in pieces. */
const MAX_LINE = 4096;
const RECENT = 2000;

/** Finds a text in a stream, at a cost that grows with neither. Knuth, Morris and Pratt's method. */
export class TextFinder {
  found = false;
  private matched = 0;
  private readonly fallback: Int32Array;

  constructor(private readonly text: string) {
    this.fallback = new Int32Array(text.length + 1);
    for (let at = 1; at < text.length; at++) this.fallback[at + 1] = this.after(this.fallback[at], text[at]);
  }

  /** Returns whether the text has come by now. */
  feed(more: string): boolean {
    for (let at = 0; at < more.length && !this.found; at++) {
      this.matched = this.after(this.matched, more[at]);
      this.found = this.matched === this.text.length;
    }
    return this.found;
  }

  private after(matched: number, next: string): number {
    while (matched > 0 && this.text[matched] !== next) matched = this.fallback[matched];
    return this.text[matched] === next ? matched + 1 : 0;
  }
}

/** Tries a pattern on each line of a stream as it ends. */
export class LineFinder {
  /** How many characters were fed after the end of the match. Null while there is none. */
  beyond: number | null = null;
  private line = '';
  private tried = 0;

  constructor(private readonly pattern: Pattern) {}

  feed(more: string): boolean {
    let at = 0;
    while (this.beyond === null && at < more.length) {
      const character = more[at++];
      this.line += character;
      if (character !== '\n' && this.line.length < MAX_LINE) continue;
      this.tryLine();
      [this.line, this.tried] = ['', 0];
    }
    if (this.beyond !== null) this.beyond += more.length - at;
    return this.beyond !== null;
  }

  /** Tries the line that has not ended, such as a prompt. */
  tryLine(): boolean {
    const { line } = this;
    if (this.beyond === null && line.length > this.tried) {
      this.tried = line.length;
      let length = line.length;
      while (length > 0 && '\r\n'.includes(line[length - 1])) length--;
      const end = this.pattern(line.slice(0, length));
      // A match up to the line's end takes the line break too.
      if (end >= 0) this.beyond = end === length ? 0 : line.length - end;
    }
    return this.beyond !== null;
  }
}

/** The text that `k10board run` would print. */
export class SerialText {
  readonly heard = new Emitter<[text: string]>();
  lastHeard = 0n;
  /** The firmware has asked semihosting for input. */
  usesConsole = false;
  private readonly sinceMatch = new UnreadText(MIN_UNREAD);
  private latest = '';

  constructor({ board, serial }: Simulation) {
    serial.heard.on((port, bytes) => {
      if (!serial.isMain(port)) return;
      this.lastHeard = board.picoseconds;
      const text = this.sinceMatch.add(bytes);
      this.latest += text;
      if (this.latest.length > 2 * RECENT) this.latest = this.recent;
      this.heard.emit(text);
    });
    board.consoleInputWanted.on(() => (this.usesConsole = true));
  }

  /** What has come since the last match. */
  get unread(): string {
    return this.sinceMatch.text;
  }

  /** The last of the output, whether read or not. */
  get recent(): string {
    return this.latest.slice(-RECENT);
  }

  keepLast(count: number): void {
    this.sinceMatch.take(this.unread.length - count);
  }
}
