// What Intel HEX and S-record lines share: a prefix, then hex pairs that open with a count and end in a checksum.
import { hex } from '../kernel';
import { FirmwareError } from './firmware';
import type { Line } from './text';

const DIGIT_VALUES = Int8Array.from({ length: 256 }, (_, code) =>
  code < 0x80 ? '0123456789abcdef'.indexOf(String.fromCharCode(code).toLowerCase()) : -1,
);

export interface RecordSyntax {
  name: string;
  prefixLength: number;
  /** How many of a record's bytes its count leaves out. */
  uncounted: number;
  /** The low byte of the sum of a sound record, checksum included. */
  sum: number;
}

export class RecordDecoder {
  private readonly buffer: Uint8Array;

  constructor(private readonly syntax: RecordSyntax) {
    this.buffer = new Uint8Array(0xff + syntax.uncounted);
  }

  /** The record's bytes from its count up to its checksum. The next call overwrites them. */
  decode(line: Line): Uint8Array {
    const { prefixLength, uncounted, sum } = this.syntax;
    const digits = line.text.length - prefixLength;
    const length = uncounted + (digits >= 2 ? this.byteAt(line, prefixLength) : 0);
    if (digits < 2 * length && line.isLast) throw this.truncated(`line ${line.number} stops in mid-record`);
    if (digits !== 2 * length) {
      throw this.error(line, `the record has ${digits} characters where its byte count needs ${2 * length}`);
    }

    let total = 0;
    for (let i = 0; i < length; i++) total += this.buffer[i] = this.byteAt(line, prefixLength + 2 * i);
    if ((total & 0xff) !== sum) {
      const found = this.buffer[length - 1];
      const expected = (sum - total + found) & 0xff;
      throw this.error(line, `bad checksum, ${hex(found, 2)} where the bytes give ${hex(expected, 2)}`);
    }
    return this.buffer.subarray(0, length - 1);
  }

  error(line: Line, cause: string): FirmwareError {
    return new FirmwareError(`The ${this.syntax.name} file is damaged at line ${line.number}: ${cause}.`);
  }

  truncated(evidence: string): FirmwareError {
    return new FirmwareError(`The ${this.syntax.name} file is truncated: ${evidence}.`);
  }

  private byteAt(line: Line, at: number): number {
    const value = (DIGIT_VALUES[line.text[at]] << 4) | DIGIT_VALUES[line.text[at + 1]];
    if (value < 0) throw this.error(line, 'the record holds a character that is not a hex digit');
    return value;
  }
}

export function bigEndian(bytes: Uint8Array, start: number, length: number): number {
  let value = 0;
  for (let i = start; i < start + length; i++) value = value * 256 + bytes[i];
  return value;
}
