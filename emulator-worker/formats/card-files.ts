// The files on a card's image: FAT12, FAT16 or FAT32, with or without a partition table.
import type * as FatFs from 'js-fatfs';
import { BoardError } from '../board';

export interface CardFile {
  /** From the top folder, with `/` between its parts. */
  readonly path: string;
  readonly bytes: number;
}

export const MAX_LISTED_ENTRIES = 10_000;
const MAX_PATH_LENGTH = 1024;
const SECTOR_BYTES = 512;
const CHUNK_BYTES = 32 * 1024;
/** For short names. Long names are Unicode. */
const CODE_PAGE = 437;
/** A chain of clusters can run in a circle. No sound task reads the card this many times over. */
const MAX_PASSES = 8;

interface Volume {
  readonly library: typeof FatFs;
  readonly fs: FatFs.FatFs;
  /** Throws unless the result is FR_OK. */
  check(result: number): void;
}

function causeOf(library: typeof FatFs, result: number): string {
  switch (result) {
    case library.FR_NO_FILE:
    case library.FR_NO_PATH:
      return 'there is no such file';
    case library.FR_INVALID_NAME:
    case library.FR_INVALID_DRIVE:
      return 'FAT does not allow that name';
    case library.FR_DENIED:
      return 'the card or the folder is full, or the name is that of a folder or a read-only file';
    case library.FR_NO_FILESYSTEM:
      return 'the card has no FAT file system';
    default:
      return "the card's file system is damaged";
  }
}

function diskOf(library: typeof FatFs, image: Uint8Array): FatFs.DiskIO {
  let budget = MAX_PASSES * image.length;
  const move = (sector: number, count: number, copy: (bytes: Uint8Array) => void): number => {
    const [start, length] = [(sector >>> 0) * SECTOR_BYTES, count * SECTOR_BYTES];
    if (start + length > image.length || (budget -= length) < 0) return library.RES_ERROR;
    copy(image.subarray(start, start + length));
    return library.RES_OK;
  };
  return {
    initialize: () => 0,
    status: () => 0,
    read: (fs, _, buffer, sector, count) => move(sector, count, (bytes) => fs.HEAPU8.set(bytes, buffer)),
    write: (fs, _, buffer, sector, count) =>
      move(sector, count, (bytes) => bytes.set(fs.HEAPU8.subarray(buffer, buffer + bytes.length))),
    ioctl(fs, _, command, buffer) {
      if (command === library.GET_SECTOR_SIZE) fs.setValue(buffer, SECTOR_BYTES, 'i16');
      return library.RES_OK;
    },
  };
}

/** Each task has a FatFs of its own, so nothing needs to be freed. */
async function mount(image: Uint8Array, task: string): Promise<Volume> {
  const library = await import('js-fatfs');
  const fs = await library.create({ diskio: diskOf(library, image), codepage: CODE_PAGE });
  const check = (result: number): void => {
    if (result !== library.FR_OK) throw new BoardError(`Cannot ${task}: ${causeOf(library, result)}.`);
  };
  check(fs.f_mount(fs.malloc(library.sizeof_FATFS), '', 1));
  return { library, fs, check };
}

function mountFor(image: Uint8Array, verb: string, path: string): Promise<Volume> {
  if (path.length > MAX_PATH_LENGTH)
    throw new BoardError(`The limit for a path on a card is ${MAX_PATH_LENGTH} characters.`);
  const task = `${verb} ${JSON.stringify(path)}`;
  // FatFs would take either for the end of the name, or for a drive.
  if (/[:\p{Cc}]/u.test(path)) throw new BoardError(`Cannot ${task}: FAT does not allow that name.`);
  return mount(image, task);
}

/** Every file in every folder, in the card's order. */
export async function listCardFiles(image: Uint8Array): Promise<CardFile[]> {
  const { library, fs, check } = await mount(image, 'list the files');
  const [folder, entry] = [fs.malloc(library.sizeof_DIR), fs.malloc(library.sizeof_FILINFO)];
  const files: CardFile[] = [];
  const prefixes = [''];
  for (const prefix of prefixes) {
    check(prefix.length > MAX_PATH_LENGTH ? library.FR_INT_ERR : fs.f_opendir(folder, prefix));
    for (;;) {
      check(fs.f_readdir(folder, entry));
      const path = prefix + fs.FILINFO_fname(entry);
      if (path === prefix) break;
      if (files.length + prefixes.length > MAX_LISTED_ENTRIES)
        throw new BoardError(`The limit for a card's list is ${MAX_LISTED_ENTRIES} files and folders.`);
      if (fs.FILINFO_fattrib(entry) & library.AM_DIR) prefixes.push(`${path}/`);
      else files.push({ path, bytes: fs.FILINFO_fsize(entry) >>> 0 });
    }
    check(fs.f_closedir(folder));
  }
  return files;
}

export async function readCardFile(image: Uint8Array, path: string): Promise<Uint8Array> {
  const { library, fs, check } = await mountFor(image, 'read', path);
  const [file, buffer, count] = [library.sizeof_FIL, CHUNK_BYTES, 4].map((size) => fs.malloc(size));
  check(fs.f_open(file, path, library.FA_READ));
  const size = fs.f_size(file) >>> 0;
  if (size > image.length) check(library.FR_INT_ERR);
  const bytes = new Uint8Array(size);
  for (let at = 0; at < size; at += CHUNK_BYTES) {
    check(fs.f_read(file, buffer, CHUNK_BYTES, count));
    bytes.set(fs.HEAPU8.subarray(buffer, buffer + fs.getValue(count, 'i32')), at);
  }
  return bytes;
}

/** Returns a new image. It makes the folders on the way, and replaces a file of the same name. */
export async function addCardFile(image: Uint8Array, path: string, bytes: Uint8Array): Promise<Uint8Array> {
  const changed = new Uint8Array(image);
  const { library, fs, check } = await mountFor(changed, 'add', path);
  const [file, buffer, count] = [library.sizeof_FIL, CHUNK_BYTES, 4].map((size) => fs.malloc(size));
  for (const { index } of path.matchAll(/(?<=[^/\\])[/\\]/g)) {
    const result = fs.f_mkdir(path.slice(0, index));
    if (result !== library.FR_EXIST) check(result);
  }
  check(fs.f_open(file, path, library.FA_WRITE | library.FA_CREATE_ALWAYS));
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    const chunk = bytes.subarray(at, at + CHUNK_BYTES);
    fs.HEAPU8.set(chunk, buffer);
    check(fs.f_write(file, buffer, chunk.length, count));
    if (fs.getValue(count, 'i32') < chunk.length)
      throw new BoardError(
        `Cannot add ${JSON.stringify(path)}: the card has no room for ${bytes.length} bytes.`,
      );
  }
  check(fs.f_close(file));
  return changed;
}

/** Returns a new image. A folder must be empty. */
export async function removeCardFile(image: Uint8Array, path: string): Promise<Uint8Array> {
  const changed = new Uint8Array(image);
  const { library, fs, check } = await mountFor(changed, 'remove', path);
  const result = fs.f_unlink(path);
  if (result === library.FR_DENIED)
    throw new BoardError(
      `Cannot remove ${JSON.stringify(path)}: it is read-only, or a folder that is not empty.`,
    );
  check(result);
  return changed;
}
