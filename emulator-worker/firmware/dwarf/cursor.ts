import { FirmwareError } from '../firmware';

const MAX_TEXT_BYTES = 1024;
const MAX_LEB_BYTES = 20;
const decoder = new TextDecoder();

/** Reads little-endian data, and throws at its end. */
export class Cursor {
  constructor(
    readonly data: Uint8Array,
    public at = 0,
    readonly end = data.length,
  ) {}

  get done(): boolean {
    return this.at >= this.end;
  }

  /** Returns where the skipped bytes start. */
  skip(count: number): number {
    const start = this.at;
    if (!(count >= 0 && start >= 0 && start + count <= this.end))
      throw new FirmwareError('it ends too early');
    this.at += count;
    return start;
  }

  u8(): number {
    return this.data[this.skip(1)];
  }

  unsigned(size: number): number {
    const start = this.skip(size);
    let value = 0;
    for (let index = size - 1; index >= 0; index--) value = value * 256 + this.data[start + index];
    return value;
  }

  u16(): number {
    return this.unsigned(2);
  }

  u32(): number {
    return this.unsigned(4);
  }

  /** A LEB128 number. Past 53 bits it is rounded. */
  uleb(): number {
    let value = 0;
    for (let index = 0, scale = 1; index < MAX_LEB_BYTES; index++, scale *= 128) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new FirmwareError('a number has no end');
  }

  sleb(): number {
    return Number(this.exactLeb(true));
  }

  exactLeb(signed: boolean): bigint {
    let value = 0n;
    for (let index = 0; index < MAX_LEB_BYTES; index++) {
      const byte = this.u8();
      value |= BigInt(byte & 0x7f) << BigInt(7 * index);
      if (byte < 0x80) return signed ? BigInt.asIntN(7 * index + 7, value) : value;
    }
    throw new FirmwareError('a number has no end');
  }

  bytes(count: number): Uint8Array {
    return this.data.subarray(this.skip(count), this.at);
  }

  /** The bytes before the next zero. */
  terminated(): Uint8Array {
    const start = this.at;
    while (this.u8() !== 0);
    return this.data.subarray(start, this.at - 1);
  }

  text(): string {
    return textAt(this.terminated(), 0);
  }

  /** The next `count` bytes, as a cursor with the same offsets. */
  take(count: number): Cursor {
    return new Cursor(this.data, this.skip(count), this.at);
  }

  /** A record that starts with its length. */
  record(): Cursor {
    const length = this.u32();
    if (length === 0xffff_ffff) throw new FirmwareError('it is 64-bit DWARF');
    return this.take(length);
  }
}

/** A name in a string table, cut short if it is very long. */
export function textAt(data: Uint8Array, offset: number): string {
  const bytes = data.subarray(offset, offset + MAX_TEXT_BYTES);
  const end = bytes.indexOf(0);
  return decoder.decode(end < 0 ? bytes : bytes.subarray(0, end));
}

export function toBigInt(bytes: Uint8Array): bigint {
  return bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
}

export function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}
