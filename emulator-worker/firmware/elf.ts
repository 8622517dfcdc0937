// ELF32 executables for ARM: the bytes to load, and the symbols.
import { FirmwareError, type Firmware, type FirmwareSymbol, type Segment } from './firmware';
import { firstIndex, SegmentBuilder, viewOf } from './segments';

export const ELF_MAGIC = '\x7fELF';
export const HEADER_BYTES = 52;
export const PROGRAM_HEADER_BYTES = 32;
export const ET_EXEC = 2;
export const EM_ARM = 40;
export const PT_LOAD = 1;

const SECTION_HEADER_BYTES = 40;
export const SYMBOL_BYTES = 16;
/** Two for each halfword of the largest flash. */
const MAX_SYMBOLS = 1 << 19;
const ET_REL = 1;
const ET_DYN = 3;
const PT_INTERP = 3;
export const SHT_SYMTAB = 2;
const SHT_NOBITS = 8;
export const SHF_ALLOC = 2;
const SYMBOL_KINDS = ['other', 'object', 'function'] as const;
/** $a, $t and $d only mark where code and data begin. */
const MAPPING_SYMBOL = /^\$[a-z](\.|$)/;

const MACHINES: Partial<Record<number, string>> = {
  3: 'x86',
  4: '68000 or ColdFire',
  8: 'MIPS or PIC32',
  20: 'PowerPC',
  21: 'PowerPC',
  53: 'HCS12',
  62: 'x86-64',
  83: 'AVR',
  94: 'Xtensa (ESP32)',
  105: 'MSP430',
  118: 'dsPIC',
  183: '64-bit ARM',
  243: 'RISC-V',
};

export interface Section {
  /** An offset into the section that holds the sections' names. */
  name: number;
  type: number;
  flags: number;
  address: number;
  offset: number;
  size: number;
  link: number;
}

interface FileRange {
  start: number;
  end: number;
}

export function readElf(bytes: Uint8Array): Firmware {
  checkHeader(bytes);
  const sections = readSections(bytes);
  return { format: 'elf', segments: readSegments(bytes, sections), symbols: readSymbols(bytes, sections) };
}

function slice(bytes: Uint8Array, offset: number, size: number, what: string): Uint8Array {
  if (size > 0 && offset + size > bytes.length) {
    throw new FirmwareError(
      `The ELF file is truncated: it ends at byte ${bytes.length}, but needs ${offset + size} for ${what}.`,
    );
  }
  return bytes.subarray(offset, offset + size);
}

function damaged(cause: string): FirmwareError {
  return new FirmwareError(`The ELF file is damaged: ${cause}.`);
}

function checkHeader(bytes: Uint8Array): void {
  const header = viewOf(slice(bytes, 0, HEADER_BYTES, 'its header'));
  const is32Bit = bytes[4] === 1;
  const littleEndian = bytes[5] !== 2;
  const machine = header.getUint16(18, littleEndian);
  if (machine !== EM_ARM || !littleEndian) {
    const name = machine === EM_ARM ? 'big-endian ARM' : (MACHINES[machine] ?? `ELF machine ${machine}`);
    throw new FirmwareError(`This ELF file is for another processor (${name}); the K10 is an ARM Cortex-M4.`);
  }
  if (!is32Bit) throw damaged('it is for ARM, but is not marked as 32-bit');

  const type = header.getUint16(16, true);
  if (type === ET_REL) {
    throw new FirmwareError('This is an object file, not a linked program. Load the output of the linker.');
  }
  if (type === ET_DYN) throw forOperatingSystem();
  if (type !== ET_EXEC) throw new FirmwareError(`This ELF file is not an executable (its type is ${type}).`);
}

function forOperatingSystem(): FirmwareError {
  return new FirmwareError('This ELF file is a program or library for an operating system, not firmware.');
}

/** The entries of the program or section header table, given where the ELF header describes it. */
function readTable(
  bytes: Uint8Array,
  offsetAt: number,
  sizeAt: number,
  least: number,
  what: string,
): DataView[] {
  const header = viewOf(bytes);
  const offset = header.getUint32(offsetAt, true);
  const size = header.getUint16(sizeAt, true);
  const count = header.getUint16(sizeAt + 2, true);
  if (offset === 0 || count === 0) return [];
  if (size < least) throw damaged(`${what} are ${size} bytes each, not ${least}`);
  const table = slice(bytes, offset, size * count, what);
  return Array.from({ length: count }, (_, index) => viewOf(table.subarray(index * size)));
}

export function readSections(bytes: Uint8Array): Section[] {
  return readTable(bytes, 32, 46, SECTION_HEADER_BYTES, 'its section headers').map((entry) => ({
    name: entry.getUint32(0, true),
    type: entry.getUint32(4, true),
    flags: entry.getUint32(8, true),
    address: entry.getUint32(12, true),
    offset: entry.getUint32(16, true),
    size: entry.getUint32(20, true),
    link: entry.getUint32(24, true),
  }));
}

/** The parts of the file that belong in the target's memory, sorted and joined. */
function allocatedRanges(sections: Section[]): FileRange[] {
  const allocated = sections
    .filter(({ type, flags, size }) => flags & SHF_ALLOC && type !== SHT_NOBITS && size > 0)
    .sort((a, b) => a.offset - b.offset);
  const ranges: FileRange[] = [];
  for (const { offset, size } of allocated) {
    const last = ranges.at(-1);
    if (last && offset <= last.end) last.end = Math.max(last.end, offset + size);
    else ranges.push({ start: offset, end: offset + size });
  }
  return ranges;
}

function readSegments(bytes: Uint8Array, sections: Section[]): Segment[] {
  // A segment can also hold the ELF header and padding, which a programmer would not write to the chip.
  const ranges = sections.length > 0 ? allocatedRanges(sections) : [{ start: 0, end: bytes.length }];
  const builder = new SegmentBuilder();
  let loaded = 0;
  for (const entry of readTable(bytes, 28, 42, PROGRAM_HEADER_BYTES, 'its program headers')) {
    const type = entry.getUint32(0, true);
    if (type === PT_INTERP) throw forOperatingSystem();
    if (type !== PT_LOAD) continue;
    const offset = entry.getUint32(4, true);
    const loadAddress = entry.getUint32(12, true);
    const contents = slice(bytes, offset, entry.getUint32(16, true), 'its code and data');
    if (contents.length === 0) continue;

    const end = offset + contents.length;
    for (let i = firstIndex(ranges, (range) => range.end > offset); ranges[i]?.start < end; i++) {
      const skipped = Math.max(0, ranges[i].start - offset);
      const piece = contents.subarray(skipped, ranges[i].end - offset);
      loaded += piece.length;
      if (loaded > bytes.length) throw damaged('its segments claim more bytes than the file holds');
      builder.add(loadAddress + skipped, piece);
    }
  }
  return builder.build();
}

function readSymbols(bytes: Uint8Array, sections: Section[]): FirmwareSymbol[] {
  const tableSection = sections.find((section) => section.type === SHT_SYMTAB);
  if (!tableSection) return [];
  const nameSection = sections.at(tableSection.link);
  if (!nameSection) throw damaged('its symbol table has no string table');
  const table = viewOf(slice(bytes, tableSection.offset, tableSection.size, 'its symbols'));
  const names = slice(bytes, nameSection.offset, nameSection.size, 'its symbol names');

  if (table.byteLength > MAX_SYMBOLS * SYMBOL_BYTES) {
    throw new FirmwareError(
      `The ELF file has more than ${MAX_SYMBOLS} symbols, which is the limit. Strip it.`,
    );
  }

  const decoder = new TextDecoder();
  const symbols: FirmwareSymbol[] = [];
  // Names may share their endings, so without a budget a small file could spell out gigabytes.
  let nameBudget = 4 * bytes.length;
  for (let at = 0; at + SYMBOL_BYTES <= table.byteLength; at += SYMBOL_BYTES) {
    const kind = SYMBOL_KINDS.at(table.getUint8(at + 12) & 0xf);
    const defined = table.getUint16(at + 14, true) !== 0;
    if (!kind || !defined) continue;

    const start = table.getUint32(at, true);
    const end = names.indexOf(0, start);
    if (end < 0) throw damaged('a symbol name lies outside its string table');
    nameBudget -= end - start;
    if (nameBudget < 0) throw damaged('its symbol names are far longer than the file');
    const name = decoder.decode(names.subarray(start, end));
    if (name === '' || MAPPING_SYMBOL.test(name)) continue;

    const value = table.getUint32(at + 4, true);
    const address = kind === 'function' ? (value & ~1) >>> 0 : value;
    symbols.push({ name, address, size: table.getUint32(at + 8, true), kind });
  }
  return symbols.sort((a, b) => a.address - b.address);
}
