import { EscapeFilter } from './escape-filter';
import { hexRowLength, HexRows, LineStamps } from './formats';

/** Browsers decode GBK and Latin-1 with these supersets. */
export type Encoding = 'utf-8' | 'gb18030' | 'windows-1252';
export type EncodingChoice = Encoding | 'auto';

/** This much is kept, so that another encoding also applies to what has been shown. */
export const HISTORY_BYTES = 256 * 1024;

function countErrors(text: string): number {
  return text.split('\ufffd').length - 1;
}

/** Notices a stream that reads much better as GBK than as UTF-8. One stray byte does not sway it. */
class GbkDetector {
  found = false;
  private readonly utf8 = new TextDecoder('utf-8');
  private readonly gbk = new TextDecoder('gb18030');
  private evidence = 0;

  take(bytes: Uint8Array): void {
    if (this.found) return;
    this.evidence += countErrors(this.utf8.decode(bytes, { stream: true }));
    this.evidence -= 2 * countErrors(this.gbk.decode(bytes, { stream: true }));
    this.found = this.evidence >= 2;
  }
}

interface Piece {
  bytes: Uint8Array;
  /** For each byte, in seconds. */
  times: Float64Array;
  /** A local echo, which the firmware did not send. */
  typed: boolean;
}

export interface View {
  hex: boolean;
  stamps: boolean;
  /** The terminal's width. */
  columns: number;
}

/** Turns a port's bytes into text that is safe to hand to a terminal. */
export class SerialText {
  private history: Piece[] = [];
  private historyBytes = 0;
  private readonly detector = new GbkDetector();
  /** `rowLength` is 0 for text. */
  private layout = { stamps: false, rowLength: 0 };
  private shownEncoding: Encoding;
  private format: (piece: Piece) => string;

  constructor(private choice: EncodingChoice) {
    this.shownEncoding = this.encoding;
    this.format = this.freshFormat();
  }

  get encoding(): Encoding {
    if (this.choice !== 'auto') return this.choice;
    return this.detector.found ? 'gb18030' : 'utf-8';
  }

  /** The firmware's bytes that are kept, as they came. */
  get received(): Uint8Array {
    return Uint8Array.from(this.history.flatMap(({ bytes, typed }) => (typed ? [] : [...bytes])));
  }

  /** Returns what to write: the new text, or a terminal reset and all the text if the encoding has changed. */
  append(bytes: Uint8Array, times: Float64Array = new Float64Array(bytes.length), typed = false): string {
    const piece = { bytes, times, typed };
    this.remember(piece);
    this.detector.take(bytes);
    return this.shownEncoding === this.encoding ? this.format(piece) : this.replay();
  }

  choose(choice: EncodingChoice): string {
    this.choice = choice;
    return this.shownEncoding === this.encoding ? '' : this.replay();
  }

  show({ hex, stamps, columns }: View): string {
    const rowLength = hex ? hexRowLength(columns, stamps) : 0;
    if (rowLength === this.layout.rowLength && stamps === this.layout.stamps) return '';
    this.layout = { stamps, rowLength };
    return this.replay();
  }

  clear(): string {
    this.history = [];
    this.historyBytes = 0;
    return this.replay();
  }

  /** A terminal reset, and all the text that is kept. */
  replay(): string {
    this.shownEncoding = this.encoding;
    this.format = this.freshFormat();
    return '\x1bc' + this.history.map(this.format).join('');
  }

  private freshFormat(): (piece: Piece) => string {
    const [decoder, filter] = [new TextDecoder(this.encoding), new EscapeFilter()];
    const decode = (bytes: Uint8Array): string => filter.filter(decoder.decode(bytes, { stream: true }));
    const { stamps, rowLength } = this.layout;
    const text = stamps ? new LineStamps(decode) : { format: decode };
    const layout = rowLength > 0 ? new HexRows(stamps, rowLength) : text;
    return ({ bytes, times }) => layout.format(bytes, times);
  }

  private remember(piece: Piece): void {
    this.history.push(piece);
    this.historyBytes += piece.bytes.length;
    while (this.historyBytes > HISTORY_BYTES) this.historyBytes -= this.history.shift()?.bytes.length ?? 0;
  }
}
