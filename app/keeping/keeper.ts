import { SETTINGS_FILE } from '../state/settings';
import type { ProjectChanges, ProjectFiles } from '../types';
import { type KeptBoard, listBoards, removeBoard, STORE_VERSION, writeBoard } from './store';

/** Of demos, links and hosted files that were only visited. */
export const MAX_VISITED_BOARDS = 10;
/** Long enough for the page before a reload to let go. */
const LOCK_WAIT_MS = 1000;

export type Origin = Pick<KeptBoard, 'own' | 'demo'>;

function newId(): string {
  return crypto.getRandomValues(new Uint32Array(3)).join('-');
}

function equalBytes(a: Uint8Array, b: Uint8Array | undefined): boolean {
  if (a === b) return true;
  if (a.length !== b?.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

async function forgetOldVisits(): Promise<void> {
  const visited = (await listBoards()).filter(({ version, own }) => version === STORE_VERSION && !own);
  for (const board of visited.slice(MAX_VISITED_BOARDS)) await removeBoard(board);
}

/** The page's copy of the open board, which outlives the worker, and its place in the store. */
export class Keeper {
  name = '';
  files: ProjectFiles = new Map();
  id = newId();
  private revision = 0;
  private readonly unsaved = new Set<string>();
  private unsavedRecord = true;
  /** False if another tab has the board open. The first change then makes a copy. */
  private owner: Promise<boolean>;
  private unlock = (): void => {};

  constructor(
    public origin: Origin,
    kept?: { board: KeptBoard; files: ProjectFiles },
  ) {
    if (kept) {
      ({ id: this.id, name: this.name, revision: this.revision } = kept.board);
      this.files = kept.files;
    }
    this.owner = this.lock();
  }

  get isStored(): boolean {
    return this.revision > 0;
  }

  markOwn(): void {
    this.unsavedRecord ||= !this.origin.own;
    this.origin = { ...this.origin, own: true };
  }

  /** Without `changes`, the worker's files stay as they are. */
  take(changes: ProjectChanges | null, settings: Uint8Array | undefined): void {
    const before = this.files;
    const files = new Map(changes?.files ?? before);
    if (settings && files.size > 0) files.set(SETTINGS_FILE, settings);
    this.name = changes?.name ?? this.name;
    this.files = new Map(
      [...files].map(([file, bytes]) => [file, bytes ?? (before.get(file) as Uint8Array)]),
    );
    for (const [file, bytes] of files)
      if (bytes && !equalBytes(bytes, before.get(file))) this.unsaved.add(file);
    if (changes?.loaded) this.markOwn();
  }

  /** After a failure, the next call tries all of it again. */
  async save(): Promise<void> {
    if (this.files.size === 0 || (this.unsaved.size === 0 && !this.unsavedRecord)) return;
    const owner = await this.owner;
    if (!owner && this.unsaved.size === 0) return;
    if (!owner || !(await this.write())) {
      this.close();
      [this.id, this.revision] = [newId(), 0];
      this.owner = this.lock();
      await this.write();
    }
    if (this.revision === 1) await forgetOldVisits();
  }

  close(): void {
    this.unlock();
  }

  private async write(): Promise<boolean> {
    const { id, name, files, origin } = this;
    const revision = this.revision + 1;
    const board = { version: STORE_VERSION, id, name, ...origin, savedAt: Date.now(), revision };
    const changed = [...files].filter(([file]) => !this.isStored || this.unsaved.has(file));
    if (!(await writeBoard({ ...board, files: [...files.keys()] }, new Map(changed)))) return false;
    this.revision = revision;
    this.unsaved.clear();
    this.unsavedRecord = origin !== this.origin;
    return true;
  }

  /** Without Web Locks, as on plain HTTP, the revision alone keeps tabs apart. */
  private lock(): Promise<boolean> {
    if (!navigator.locks) return Promise.resolve(true);
    const released = new Promise<void>((release) => (this.unlock = release));
    return new Promise((resolve) => {
      navigator.locks
        .request(`k10board/${this.id}`, { signal: AbortSignal.timeout(LOCK_WAIT_MS) }, () => {
          resolve(true);
          return released;
        })
        .catch(({ name }: Error) => resolve(name === 'SecurityError'));
    });
  }
}
