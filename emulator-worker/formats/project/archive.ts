// The project file, a ZIP archive. Its directory is read here, as fflate checks neither sizes nor checksums.
import { Inflate, zipSync } from 'fflate';
import { crc32 } from '../../protocols/crc32';
import { MANIFEST, type ProjectFiles } from './files';

export const MAX_PROJECT_BYTES = 256 * 2 ** 20;

/** For the headers of an archive that could not be compressed. */
const MAX_OVERHEAD_BYTES = 2 ** 20;
/** DEFLATE expands about a thousand times at most, so one chunk passes its file's size by no more than 16 MiB. */
const CHUNK_BYTES = 16 * 1024;
const END_SIGNATURE = 0x06054b50;
const ENTRY_SIGNATURE = 0x02014b50;
const END_BYTES = 22;
const MAX_COMMENT_BYTES = 0xffff;
const STORED = 0;

interface Entry {
  readonly name: string;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packed: Uint8Array;
}

export function damagedProject(cause: string): Error {
  return new Error(`The project is damaged: ${cause}`);
}

function refusePast(limit: number, size: number): void {
  if (size <= limit) return;
  throw new Error(`The project is too big: the limit, unpacked, is ${MAX_PROJECT_BYTES / 2 ** 20} MiB.`);
}

export function packProject(files: ProjectFiles): Uint8Array {
  refusePast(
    MAX_PROJECT_BYTES,
    [...files.values()].reduce((sum, { length }) => sum + length, 0),
  );
  return zipSync(Object.fromEntries(files), { level: 4 });
}

/** Null if there is no whole directory. */
function readDirectory(zip: Uint8Array): Entry[] | null {
  const view = new DataView(zip.buffer, zip.byteOffset, zip.length);
  const half = (at: number): number => view.getUint16(at, true);
  const word = (at: number): number => view.getUint32(at, true);
  try {
    let end = zip.length - END_BYTES;
    while (word(end) !== END_SIGNATURE) if (--end < zip.length - END_BYTES - MAX_COMMENT_BYTES) return null;
    const entries: Entry[] = [];
    for (let at = word(end + 16); entries.length < half(end + 10);) {
      if (word(at) !== ENTRY_SIGNATURE) return null;
      const header = word(at + 42);
      const start = header + 30 + half(header + 26) + half(header + 28);
      entries.push({
        name: new TextDecoder().decode(zip.subarray(at + 46, at + 46 + half(at + 28))).replaceAll('\\', '/'),
        method: half(at + 10),
        checksum: word(at + 16),
        size: word(at + 24),
        packed: zip.subarray(start, start + word(at + 20)),
      });
      at += 46 + half(at + 28) + half(at + 30) + half(at + 32);
    }
    return entries;
  } catch {
    return null;
  }
}

/** Null as soon as the data proves longer than the directory says, or is wrong in another way. */
function unpack({ method, checksum, size, packed }: Entry): Uint8Array | null {
  const bytes = new Uint8Array(size);
  let filled = 0;
  const add = (chunk: Uint8Array): void => {
    bytes.set(chunk, filled);
    filled += chunk.length;
  };
  try {
    const sink = method === STORED ? { push: add } : new Inflate(add);
    for (let at = 0; at < packed.length; at += CHUNK_BYTES)
      sink.push(packed.subarray(at, at + CHUNK_BYTES), at + CHUNK_BYTES >= packed.length);
  } catch {
    return null;
  }
  return filled === size && crc32(bytes) === checksum ? bytes : null;
}

/** A project that was unzipped and zipped again may lie in a folder. */
export async function unpackProject(file: Blob): Promise<ProjectFiles> {
  refusePast(MAX_PROJECT_BYTES + MAX_OVERHEAD_BYTES, file.size);
  const entries = readDirectory(new Uint8Array(await file.arrayBuffer()));
  if (!entries) throw damagedProject('it was cut short, or is not a ZIP archive.');
  const total = (size: (entry: Entry) => number): number => entries.reduce((sum, one) => sum + size(one), 0);
  refusePast(
    MAX_PROJECT_BYTES,
    total(({ size }) => size),
  );
  if (total(({ packed }) => packed.length) > file.size) throw damagedProject('its files overlap.');
  const folder =
    entries.find(({ name }) => `/${name}`.endsWith(`/${MANIFEST}`))?.name.slice(0, -MANIFEST.length) ?? '';
  const files: ProjectFiles = new Map();
  for (const entry of entries.filter(({ name }) => name.startsWith(folder))) {
    const bytes = unpack(entry);
    if (!bytes) throw damagedProject(`${entry.name.slice(0, 80)} cannot be unpacked.`);
    files.set(entry.name.slice(folder.length), bytes);
  }
  return files;
}
