// The sections of an ELF file that hold debug data, and the account of what could not be read in them.
import { Unzlib } from 'fflate';
import { ELF_MAGIC, readSections, type Section, SHF_ALLOC, SHT_SYMTAB, SYMBOL_BYTES } from '../elf';
import { FirmwareError, MAX_FIRMWARE_BYTES } from '../firmware';
import { Cursor, lazy, textAt } from './cursor';
import { type Range, RangeIndex } from './range-index';

const SHF_COMPRESSED = 0x800;
const COMPRESSION_HEADER_BYTES = 12;
const ELFCOMPRESS_ZLIB = 1;
const INFLATE_STEP = 4096;
const MAX_PROBLEMS = 20;
/** Entries, rows and ranges that are kept: real files have one for each ten bytes or more. */
const MAX_ITEMS = 2_000_000;
const ITEMS_PER_BYTE = 4;
const EMPTY = new Uint8Array(0);

function inflate(packed: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let filled = 0;
  const stream = new Unzlib((chunk) => {
    if (filled + chunk.length > size) throw new FirmwareError('it unpacks to more than its stated size');
    bytes.set(chunk, filled);
    filled += chunk.length;
  });
  for (let at = 0; at < packed.length && filled < size; at += INFLATE_STEP)
    stream.push(packed.subarray(at, at + INFLATE_STEP), at + INFLATE_STEP >= packed.length);
  return bytes.subarray(0, filled);
}

export class DebugSections {
  readonly problems: string[] = [];
  private readonly contents = new Map<string, Uint8Array>();
  private itemsLeft: number;
  private unpackedBytesLeft = MAX_FIRMWARE_BYTES;

  private readonly headers = lazy((): Section[] => {
    if (textAt(this.file.subarray(0, ELF_MAGIC.length), 0) !== ELF_MAGIC) return [];
    return this.attempt('The section table', () => readSections(this.file)) ?? [];
  });

  private readonly allocated = lazy(
    () =>
      new RangeIndex(
        this.headers()
          .filter(({ flags }) => flags & SHF_ALLOC)
          .map(({ address, size }) => ({ start: address, end: address + size })),
      ),
  );

  constructor(private readonly file: Uint8Array) {
    this.itemsLeft = Math.min(MAX_ITEMS, ITEMS_PER_BYTE * file.length);
  }

  /** Gives undefined, and notes the problem, if `read` fails. */
  attempt<T>(subject: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      const cause = error instanceof FirmwareError ? error.message : 'it is damaged';
      const problem = `${subject} cannot be read: ${cause}.`;
      if (this.problems.length < MAX_PROBLEMS && !this.problems.includes(problem))
        this.problems.push(problem);
      return undefined;
    }
  }

  /** Counts what is kept. Records can share bytes, so a small file could otherwise fill the memory. */
  spend(items = 1): void {
    this.itemsLeft -= items;
    if (this.itemsLeft < 0)
      throw new FirmwareError(`it has too many entries for its size, or over ${MAX_ITEMS}`);
  }

  /** `.debug_NAME`, unpacked. Empty if there is none. */
  get(name: string): Uint8Array {
    let bytes = this.contents.get(name);
    if (!bytes) {
      bytes = this.attempt(`The section .debug_${name}`, () => this.load(name)) ?? EMPTY;
      this.contents.set(name, bytes);
    }
    return bytes;
  }

  cursor(name: string, offset = 0): Cursor {
    return new Cursor(this.get(name), offset);
  }

  /** A linker moves what it discards to address 0, 1 or -1. The vector table is at 0, so no real code is. */
  isLinked(address: number): boolean {
    return address > 1 && this.allocated().find(address) !== undefined;
  }

  /** What mapping symbols mark as data, such as literal pools. */
  dataRanges(): Range[] {
    const headers = this.headers();
    const table = headers.find(({ type }) => type === SHT_SYMTAB);
    if (!table) return [];
    const names = this.raw(headers[table.link]);
    const marks: { address: number; data: boolean; section: Section }[] = [];
    for (const cursor = new Cursor(this.raw(table)); !cursor.done;) {
      const symbol = cursor.take(SYMBOL_BYTES);
      const name = symbol.u32();
      const [, kind] = /^\$([atd])(\.|$)/.exec(textAt(names.subarray(name, name + 3), 0)) ?? [];
      const address = symbol.u32();
      symbol.skip(6);
      const section = headers.at(symbol.u16());
      if (kind && section && section.flags & SHF_ALLOC)
        marks.push({
          address: kind === 'd' ? address : address - (address % 2),
          data: kind === 'd',
          section,
        });
    }
    marks.sort((a, b) => a.address - b.address || Number(b.data) - Number(a.data));
    return marks.flatMap(({ address, data, section }, index) => {
      if (!data) return [];
      return {
        start: address,
        end: Math.min(marks[index + 1]?.address ?? Infinity, section.address + section.size),
      };
    });
  }

  private raw({ offset, size }: Section): Uint8Array {
    return new Cursor(this.file, offset).bytes(size);
  }

  private load(name: string): Uint8Array {
    const headers = this.headers();
    if (headers.length === 0) return EMPTY;
    const names = this.raw(headers[new Cursor(this.file, 50).u16()]);
    const named = (wanted: string): Section | undefined =>
      headers.find((header) => textAt(names, header.name) === wanted);
    const standard = named(`.debug_${name}`);
    const section = standard ?? named(`.zdebug_${name}`);
    if (!section) return EMPTY;
    const bytes = this.raw(section);
    if (standard && !(section.flags & SHF_COMPRESSED)) return bytes;

    const header = new Cursor(bytes);
    if (standard && header.u32() !== ELFCOMPRESS_ZLIB)
      throw new FirmwareError('it is compressed, but not by zlib');
    // The older .zdebug form has "ZLIB" and a big-endian size.
    const size = standard
      ? header.u32()
      : bytes.subarray(4, 12).reduce((value, byte) => value * 256 + byte, 0);
    if (size > this.unpackedBytesLeft) throw new FirmwareError('the debug data unpacks to more than 64 MiB');
    this.unpackedBytesLeft -= size;
    return inflate(bytes.subarray(COMPRESSION_HEADER_BYTES), size);
  }
}
