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
  const acquire = (options: LockOptions): Promise<boolean> =>
    new Promise((resolve, reject) => {
      navigator.locks
        .request(`k10board/${id}`, options, (lock) => {
          resolve(lock !== null);
          return lock && released;
        })
        .catch(reject);
    });
  const owner = acquire({ signal: AbortSignal.timeout(LOCK_WAIT_MS) })
    // On a busy computer the time can run out although nobody holds the lock.
    .catch(() => acquire({ ifAvailable: true }))
    .catch(({ name }: Error) => name === 'SecurityError');
  return { owner, release };
}

/** The ids of the boards that any tab has open. */
export async function openBoards(): Promise<Set<string>> {
  const locks = await navigator.locks?.query().catch(() => undefined);
  return new Set(locks?.held?.map(({ name = '' }) => name.slice(name.lastIndexOf('/') + 1)));
}
