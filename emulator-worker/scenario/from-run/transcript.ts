// What the firmware printed, as a scenario's steps will see it.

export interface Printed {
  readonly picoseconds: bigint;
  readonly byte: number;
}

export interface Phrase {
  readonly text: string;
  readonly at: number;
}

// eslint-disable-next-line no-control-regex -- Escape sequences begin with a control character.
const ESCAPES = /\x1b(?:\[[0-?]*[ -/]*[@-~]|.)/g;
const UNREADABLE = /[\p{Cc}\ufffd]/u;
const MAX_PHRASE = 120;

export class Transcript {
  readonly text: string;
  /** For each character of the text. */
  private readonly moments: bigint[] = [];

  constructor(printed: readonly Printed[]) {
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
    let text = '';
    for (const { picoseconds, byte } of printed) {
      text += decoder.decode(Uint8Array.of(byte), { stream: true });
      while (this.moments.length < text.length) this.moments.push(picoseconds);
    }
    this.text = text;
  }

  momentOf(index: number): bigint {
    return this.moments[index];
  }

  /** How many characters had come by a moment. */
  lengthAt(picoseconds: bigint): number {
    let [low, high] = [0, this.moments.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.moments[middle] <= picoseconds) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Of each line in a stretch, the longest piece that is plain text, and where that begins. */
  phrases(start: number, end: number): Phrase[] {
    const stretch = this.text.slice(start, end).replace(ESCAPES, (escape) => '\0'.repeat(escape.length));
    return [...stretch.matchAll(/[^\n]+/g)].flatMap((line) => {
      const longest = line[0]
        .split(UNREADABLE)
        .reduce((best, piece) => (piece.trim().length > best.length ? piece.trim() : best), '');
      const text = [...longest].slice(0, MAX_PHRASE).join('');
      return text === '' ? [] : { text, at: start + line.index + line[0].indexOf(longest) };
    });
  }
}
