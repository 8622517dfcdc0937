import { closeSync, fstatSync, openSync, readlinkSync, readSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { BoardError } from '../board';
import { systemCause } from './messages';

const CHUNK_BYTES = 1024 * 1024;
const MAX_LINKS = 40;

/** Stops reading past `limit`, so that a huge file or an endless device is refused quickly. */
export function readLimited(path: string, limit: number, kind: string): Uint8Array {
  const tooBig = new BoardError(
    `${path}: The file is too big: the limit for ${kind} is ${limit / 2 ** 20} MiB.`,
  );
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    if (fstatSync(file).size > limit) throw tooBig;
    const chunks: Buffer[] = [];
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let total = 0, count; (count = readSync(file, buffer)) > 0;) {
      if ((total += count) > limit) throw tooBig;
      chunks.push(Buffer.from(buffer.subarray(0, count)));
    }
    return new Uint8Array(Buffer.concat(chunks));
  } catch (error) {
    throw error === tooBig ? error : new BoardError(`Cannot read ${path}: ${systemCause(error)}.`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Where a path leads through any links, whether or not a file is there yet. */
export function linkTarget(given: string): string {
  let path = given;
  try {
    for (let links = 0; links < MAX_LINKS; links++) {
      const folder = realpathSync.native(dirname(path));
      path = join(folder, basename(path));
      path = resolve(folder, readlinkSync(path));
    }
  } catch {
    // It is no link.
  }
  return resolve(path);
}

/** The same for every name and descriptor of one file. Null for a device or pipe, which nothing can overwrite. */
export function identity(file: string | number): string | null {
  try {
    const stats =
      typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : null;
  } catch {
    return typeof file === 'number' ? null : linkTarget(file);
  }
}

export function isSameFile(path: string, other: string): boolean {
  return identity(path) !== null && identity(path) === identity(other);
}
