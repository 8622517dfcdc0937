// Other ways to show a port's bytes than as plain text.
import { hexBytes, hexDigits, printable } from '../../ui/format';

const ROW_LENGTHS = [16, 8, 4];
/** The second has room for the time of a board that has run for years. */
const [OFFSET_COLUMNS, STAMP_COLUMNS] = [8, 18];
const [DIM, PLAIN] = ['\x1b[90m', '\x1b[39m'];
const LF = 0x0a;

export function stampOf(seconds: number): string {
  return `[${seconds.toFixed(6).padStart(10)}] `;
}

/** The most bytes that fit a row. Each takes three columns as hex, and one as text. */
export function hexRowLength(columns: number, stamps: boolean): number {
  const room = columns - (stamps ? STAMP_COLUMNS : OFFSET_COLUMNS) - 1;
  return ROW_LENGTHS.find((length) => 4 * length <= room) ?? Math.min(...ROW_LENGTHS);
}

/** Rows of hex and ASCII. The last row is drawn again as it fills. */
export class HexRows {
  private offset = 0;
  private row: number[] = [];
  private seconds = 0;

  constructor(
    private readonly stamps: boolean,
    private readonly rowLength: number,
  ) {}

  format(bytes: Uint8Array, times: Float64Array): string {
    let text = '';
    bytes.forEach((byte, index) => {
      if (this.row.length === 0) this.seconds = times[index];
      if (this.row.push(byte) < this.rowLength) return;
      text += `${this.line()}\n`;
      this.offset += this.rowLength;
      this.row = [];
    });
    return this.row.length > 0 ? text + this.line() : text;
  }

  private line(): string {
    const place = this.stamps ? stampOf(this.seconds) : `${hexDigits(this.offset, 6)}  `;
    const hex = hexBytes(this.row).padEnd(3 * this.rowLength);
    // Wrapping is off, so that a narrow screen cuts the row and CR still finds its start.
    return `\r\x1b[?7l${DIM}${place.toLowerCase()}${PLAIN}${hex.toLowerCase()} ${printable(this.row, '.')}`;
  }
}

/** Puts the time of each line's first byte before it. */
export class LineStamps {
  private atLineStart = true;

  constructor(private readonly decode: (bytes: Uint8Array) => string) {}

  format(bytes: Uint8Array, times: Float64Array): string {
    let text = '';
    for (let start = 0, end: number; start < bytes.length; start = end) {
      end = bytes.indexOf(LF, start) + 1 || bytes.length;
      let line = this.decode(bytes.subarray(start, end));
      // A CR that follows the LF would put the text over its stamp.
      if (this.atLineStart) line = line.replace(/^\r+/, '');
      if (line === '') continue;
      text += (this.atLineStart ? DIM + stampOf(times[start]) + PLAIN : '') + line;
      this.atLineStart = line.endsWith('\n');
    }
    return text;
  }
}
