// How tabs know of each other. Without Web Locks, as on plain HTTP, a board's revision alone keeps them apart.

/** Long enough for the page before a reload to let go. */
const LOCK_WAIT_MS = 1000;
const OPEN_PREFIX = 'k10board/open/';

export interface Claim {
  /** False if another tab has the board open, and so is the one that writes it. */
  readonly owner: Promise<boolean>;
  release(): void;
}

export function claimBoard(id: string): Claim {
  if (!navigator.locks) return { owner: Promise.resolve(true), release() {} };
  let release = (): void => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  navigator.locks.request(OPEN_PREFIX + id, { mode: 'shared' }, () => released).catch(() => {});
  const [name, waiting] = [`k10board/${id}`, new AbortController()];
  const owner = new Promise<boolean>((resolve) => {
    navigator.locks
      .request(name, { signal: waiting.signal }, () => {
        resolve(true);
        return released;
      })
      .catch((error: Error) => resolve(error.name === 'SecurityError'));
  });
  // Time alone proves nothing: on a busy computer even a free lock is slow to come.
  setTimeout(async () => {
    const locks = await navigator.locks.query().catch(() => undefined);
    if (locks?.pending?.some((request) => request.name === name)) waiting.abort();
  }, LOCK_WAIT_MS);
  return { owner, release };
}

/** The ids of the boards that any tab has open. */
export async function openBoards(): Promise<Set<string>> {
  const locks = await navigator.locks?.query().catch(() => undefined);
  return new Set(locks?.held?.map(({ name = '' }) => name.slice(name.lastIndexOf('/') + 1)));
}
