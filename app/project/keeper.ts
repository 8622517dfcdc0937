import type { ProjectChanges, ProjectFiles } from '../emulator';
import {
  askToPersist,
  type KeptBoard,
  listBoards,
  removeBoard,
  STORE_VERSION,
  titleOf,
  writeBoard,
} from './browser-store';
import { type Claim, claimBoard, openBoards } from './locks';

/** Of demos, links and hosted files that were only looked at. */
export const MAX_UNTOUCHED_BOARDS = 10;

type Origin = Pick<KeptBoard, 'own' | 'demo' | 'untouched'>;

function newId(): string {
  return crypto.getRandomValues(new Uint32Array(3)).join('-');
}

function equalBytes(a: Uint8Array, b: Uint8Array | undefined): boolean {
  if (a === b) return true;
  if (a.length !== b?.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

function isDisposable({ version, untouched, title }: KeptBoard): boolean {
  return version === STORE_VERSION && untouched === true && title === undefined;
}

/** Leaves the latest visit to each demo, the last few visits in all, and any that a tab has open. */
async function forgetOldVisits(): Promise<void> {
  const [boards, open] = await Promise.all([listBoards(), openBoards()]);
  const visits = boards.filter(isDisposable);
  const latest = visits.filter(
    (board) => board.demo === null || board === visits.find(({ demo }) => demo === board.demo),
  );
  const staying = latest.slice(0, MAX_UNTOUCHED_BOARDS);
  for (const board of visits) if (!staying.includes(board) && !open.has(board.id)) await removeBoard(board);
}

/** Such as `app.elf (2)`. Undefined if the name alone tells the board apart. */
async function freeTitle(id: string, name: string): Promise<string | undefined> {
  const others = (await listBoards()).filter((board) => board.id !== id && !isDisposable(board));
  const taken = new Set(others.map(titleOf));
  let number = 2;
  while (taken.has(`${name} (${number})`)) number++;
  return taken.has(name) ? `${name} (${number})` : undefined;
}

/** The page's copy of the open board, which outlives the worker, and its place in the store. */
export class Keeper {
  name = '';
  id = newId();
  origin: Origin;
  /** A person has done something to the board since it was opened. */
  acted = false;
  private boardFiles: ProjectFiles = new Map();
  private pageFiles: ProjectFiles = new Map();
  private stored: { files: ProjectFiles; origin: Origin; revision: number } | null = null;
  private claim: Claim;

  constructor({ own, demo, untouched }: Origin, kept?: { board: KeptBoard; files: ProjectFiles }) {
    this.origin = { own, demo, untouched };
    if (kept) {
      ({ id: this.id, name: this.name } = kept.board);
      this.stored = { files: kept.files, origin: this.origin, revision: kept.board.revision };
    }
    this.claim = claimBoard(this.id);
  }

  get isStored(): boolean {
    return this.stored !== null;
  }

  /** Empty until the worker has told of its own. */
  get files(): ProjectFiles {
    return new Map(this.boardFiles.size > 0 ? [...this.boardFiles, ...this.pageFiles] : []);
  }

  /** Without `changes`, the worker's files stay as they are. */
  take(changes: ProjectChanges | null, pageFiles: ProjectFiles): void {
    const before = this.files;
    this.pageFiles = pageFiles;
    if (changes) {
      const known = this.boardFiles;
      this.name = changes.name;
      this.boardFiles = new Map(
        [...changes.files].map(([file, bytes]) => [file, bytes ?? (known.get(file) as Uint8Array)]),
      );
    }
    const { own, demo, untouched } = this.origin;
    if (changes?.edited && !own) this.origin = { own: true, demo };
    else if (untouched && this.acted && this.changedSince(before).size > 0) this.origin = { own, demo };
  }

  /** Gives the title of the copy, if it had to make one. After a failure, the next call tries all of it again. */
  async save(): Promise<string | null> {
    const { stored } = this;
    const owner = await this.claim.owner;
    const same = stored?.origin === this.origin && this.changedSince(stored.files).size === 0;
    if (this.boardFiles.size === 0) return null;
    if (same && stored.files.size === this.files.size) {
      // The next comparison then finds the very same arrays.
      stored.files = this.files;
      return null;
    }
    // A second tab that only looks leaves the store alone.
    if (!owner && !this.acted) return null;
    if (owner && (await this.write())) return null;
    this.close();
    [this.id, this.stored] = [newId(), null];
    this.claim = claimBoard(this.id);
    const copy = await this.write();
    return copy && !owner ? titleOf(copy) : null;
  }

  close(): void {
    this.claim.release();
  }

  private changedSince(before: ProjectFiles): ProjectFiles {
    return new Map([...this.files].filter(([file, bytes]) => !equalBytes(bytes, before.get(file))));
  }

  /** Null if another tab has come between. */
  private async write(): Promise<KeptBoard | null> {
    const { id, name, files, origin, stored } = this;
    const changed = this.changedSince(stored?.files ?? new Map());
    const becomesLasting = !origin.untouched && (stored === null || stored.origin.untouched);
    const title = becomesLasting ? await freeTitle(id, name) : undefined;
    const revision = (stored?.revision ?? 0) + 1;
    const board = {
      version: STORE_VERSION,
      id,
      name,
      title,
      ...origin,
      savedAt: Date.now(),
      revision,
      files: [...files.keys()],
    };
    if (!(await writeBoard(board, changed))) return null;
    this.stored = { files, origin, revision };
    if (!origin.untouched) askToPersist();
    else if (stored === null) await forgetOldVisits();
    return board;
  }
}
