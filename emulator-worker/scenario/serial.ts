import type { Board } from '../board';
import type { Pattern } from '../formats/scenario/pattern';
import { Emitter } from '../kernel';

/** Output that no step has taken is kept up to this many characters, and at least half of them. */
const MAX_UNREAD = 4 * 2 ** 20;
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

/** The text of one UART and of semihosting, as `k10board run` would print it. */
export class SerialText {
  readonly heard = new Emitter<[text: string]>();
  /** What has come since the last match. */
  unread = '';
  lastHeard = 0n;
  /** The firmware has asked semihosting for input. */
  usesConsole = false;
  private latest = '';

  /** Without a `uart`, it is the first that transmits. */
  constructor(
    board: Board,
    public uart: number | undefined,
  ) {
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
    const add = (bytes: Uint8Array): void => {
      const text = decoder.decode(bytes, { stream: true });
      this.lastHeard = board.picoseconds;
      if ((this.unread += text).length > MAX_UNREAD) this.keepLast(MAX_UNREAD / 2);
      if ((this.latest += text).length > 2 * RECENT) this.latest = this.recent;
      this.heard.emit(text);
    };
    board.printed.on(add);
    board.serial.on((number, byte) => (this.uart ??= number) === number && add(Uint8Array.of(byte)));
    board.chip.core.semihosting.inputWanted.on(() => (this.usesConsole = true));
  }

  /** The last of the output, whether read or not. */
  get recent(): string {
    return this.latest.slice(-RECENT);
  }

  keepLast(count: number): void {
    this.unread = this.unread.slice(Math.max(0, this.unread.length - count));
  }
}
