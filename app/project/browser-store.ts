// The boards that this browser keeps, in IndexedDB. docs/reference/formats.md gives the format.
import { createStore, delMany, promisifyRequest } from 'idb-keyval';
import type { ProjectFiles } from '../emulator';

export const STORE_VERSION = 1;

export interface KeptBoard {
  readonly version: number;
  readonly id: string;
  /** The firmware's. */
  readonly name: string;
  /** What the list shows in place of the name. */
  readonly title?: string;
  /** The visitor's own firmware, or a board that they have rewired. Any other board was only visited. */
  readonly own: boolean;
  /** Its address would give all of it again. No other board is ever removed unasked. */
  readonly untouched?: boolean;
  readonly demo: string | null;
  /** Milliseconds since 1970. */
  readonly savedAt: number;
  /** Counts the writes, so that a tab notices another's. */
  readonly revision: number;
  readonly files: readonly string[];
}

const inStore = createStore('k10board', 'boards');

const boardKey = (id: string): string => `board/${id}`;
const fileKey = (id: string, name: string): string => `file/${id}/${name}`;

export function titleOf({ title, name }: KeptBoard): string {
  return title ?? name;
}

/** The latest first. */
export async function listBoards(): Promise<KeptBoard[]> {
  const boards = await inStore('readonly', (store) =>
    promisifyRequest<KeptBoard[]>(store.getAll(IDBKeyRange.bound(boardKey(''), boardKey('\uffff')))),
  );
  return boards.sort((a, b) => b.savedAt - a.savedAt);
}

/** Null if there is none of that id. */
export async function readBoard(id: string): Promise<{ board: KeptBoard; files: ProjectFiles } | null> {
  return inStore('readonly', async (store) => {
    const board = await promisifyRequest<KeptBoard | undefined>(store.get(boardKey(id)));
    if (!board) return null;
    if (board.version !== STORE_VERSION)
      throw new Error(
        `It was kept with version ${board.version}; this release reads version ${STORE_VERSION}.`,
      );
    const contents = await Promise.all(
      board.files.map((name) => promisifyRequest(store.get(fileKey(id, name)))),
    );
    return { board, files: new Map(board.files.map((name, index) => [name, contents[index]])) };
  });
}

/** One transaction, so all of it is written or none. False, with nothing written, if another tab came between. */
export async function writeBoard(board: KeptBoard, changed: ProjectFiles): Promise<boolean> {
  const { id } = board;
  return inStore('readwrite', async (store) => {
    const { transaction } = store;
    const before = await promisifyRequest<KeptBoard | undefined>(store.get(boardKey(id)));
    if ((before?.revision ?? 0) !== board.revision - 1) return false;
    try {
      for (const name of before?.files ?? [])
        if (!board.files.includes(name)) store.delete(fileKey(id, name));
      for (const [name, bytes] of changed) store.put(bytes, fileKey(id, name));
      store.put({ ...board, title: before?.title ?? board.title }, boardKey(id));
      // At once, as the page may be closing.
      transaction.commit();
    } catch (error) {
      transaction.abort();
      throw error;
    }
    await promisifyRequest(transaction);
    return true;
  });
}

export async function renameBoard(id: string, title: string): Promise<void> {
  return inStore('readwrite', async (store) => {
    const board = await promisifyRequest<KeptBoard | undefined>(store.get(boardKey(id)));
    if (board?.version === STORE_VERSION) store.put({ ...board, title }, boardKey(id));
    await promisifyRequest(store.transaction);
  });
}

export async function removeBoard({ id, files }: KeptBoard): Promise<void> {
  return delMany([boardKey(id), ...files.map((name) => fileKey(id, name))], inStore);
}

let persistence: Promise<unknown> | undefined;

/** Unless it is asked not to, a browser may clear the store when its disk fills. */
export function askToPersist(): void {
  persistence ??= navigator.storage?.persist?.().catch(() => false);
}
