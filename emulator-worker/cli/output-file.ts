import { randomBytes } from 'node:crypto';
import {
  accessSync,
  closeSync,
  constants,
  copyFileSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { BoardError } from '../board';
import { identity, linkTarget } from './files';
import { systemCause, tell } from './messages';

const STANDARD_OUTPUTS = [1, 2];
/** Names of files that some process has open, which a new file could not stand in for. */
const DESCRIPTOR_PATH = /^\/(dev|proc\/[^/]+)\/fd\//;
const MAX_NAME_IN_DRAFT = 50;

const drafts = new Set<string>();
process.on('exit', () => drafts.forEach(discard));

function discard(draft: string): void {
  drafts.delete(draft);
  rmSync(draft, { force: true });
}

function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? '');
}

/**
 * Written as a draft beside its place, and renamed by `finish`, so the path never holds part of it. A device or a pipe
 * is written directly. The path is checked at once, so that a long run does not end in a wrong one.
 */
export class OutputFile {
  private readonly target: string;
  /** Null if it is written directly. */
  private draft: string | null = null;
  private file: number | undefined;
  private failure: BoardError | undefined;

  constructor(private readonly path: string) {
    this.target = linkTarget(path);
    this.attempt(() => this.prepare());
  }

  /** It can be finished again and again, and each time replaces the last. */
  get replaceable(): boolean {
    return this.draft !== null;
  }

  write(data: string | Uint8Array): void {
    this.attempt(() => writeFileSync(this.open(), data));
  }

  finish(last: string | Uint8Array = ''): void {
    this.write(last);
    this.attempt(() => {
      const [file, { draft, target }] = [this.open(), this];
      if (draft !== null) fsyncSync(file);
      this.file = undefined;
      if (!STANDARD_OUTPUTS.includes(file)) closeSync(file);
      if (draft === null) return;
      try {
        renameSync(draft, target);
      } catch (error) {
        // A file that is mounted by itself, or is another user's in a shared folder.
        if (!hasCode(error, 'EBUSY', 'EPERM')) throw error;
        this.tellInPlace(error);
        copyFileSync(draft, target);
      }
      discard(draft);
    });
  }

  private prepare(): void {
    const { path, target } = this;
    const old = statSync(path, { throwIfNoEntry: false });
    if (old) accessSync(path, constants.W_OK);
    if ((old && !old.isFile()) || /[\\/]$/.test(path)) return void (this.file = openSync(path, 'a'));
    this.file = STANDARD_OUTPUTS.find((stream) => identity(stream) === identity(path));
    if (this.file !== undefined || DESCRIPTOR_PATH.test(resolve(path))) return;
    const name = `.${basename(target).slice(0, MAX_NAME_IN_DRAFT)}.${randomBytes(4).toString('hex')}.part`;
    const draft = join(dirname(target), name);
    try {
      closeSync(openSync(draft, 'wx'));
      discard(draft);
      this.draft = draft;
    } catch (error) {
      if (!old || !hasCode(error, 'EACCES', 'EPERM', 'EROFS')) throw error;
      this.tellInPlace(error);
    }
  }

  private open(): number {
    if (this.file !== undefined) return this.file;
    if (this.draft === null) return (this.file = openSync(this.path, 'w'));
    const old = statSync(this.target, { throwIfNoEntry: false });
    const file = (this.file = openSync(this.draft, 'wx', old?.mode));
    drafts.add(this.draft);
    if (!old) return file;
    try {
      fchmodSync(file, old.mode);
      fchownSync(file, old.uid, old.gid);
    } catch {
      // Only root may give a file away, and some file systems have no modes.
    }
    return file;
  }

  private tellInPlace(error: unknown): void {
    tell(`${this.path} is written in place, as no new file can take its name: ${systemCause(error)}.`);
  }

  /** After one failure the draft has a gap, so it must never be finished. */
  private attempt(action: () => void): void {
    if (this.failure) throw this.failure;
    try {
      action();
    } catch (error) {
      if (this.draft !== null) discard(this.draft);
      throw (this.failure = new BoardError(`Cannot write ${this.path}: ${systemCause(error)}.`));
    }
  }
}
