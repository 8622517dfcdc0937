// Keeps the open board in the browser, and saves it to files.
import { create } from 'zustand';
import type { Keeper } from '../keeping/keeper';
import { saveFile } from '../keeping/save-file';
import { EMBEDDED } from '../shell/embedding';
import { host, onFrame, useWorkerFault, withSpareHost } from './emulator';
import { layoutFile } from './layout';
import { showProblem } from './problem';
import { settingsFile } from './settings';

export const PROJECT_EXTENSION = '.k10board';
export const LAYOUT_FILE = 'layout.json';

/** Between these, keeping takes a tenth of the time. */
const MIN_INTERVAL_MS = 250;
const MAX_INTERVAL_MS = 3000;
const REST_PER_WORK = 10;
const RETRY_MS = 3000;
const DOWNLOAD_START_MS = 1000;

interface KeepingState {
  /** The open board's place in the store, once it is there. */
  id: string | null;
  /** Why the store cannot be written. */
  failure: string | null;
  /** The name of the file that is being made. */
  packing: string | null;
}

export const useKeeping = create<KeepingState>(() => ({ id: null, failure: null, packing: null }));

let keeper: Keeper | null = null;
/** A reload opens the address again, not the kept board, until that has become the visitor's own. */
let addressFirst = false;
/** The address at which the board was opened. Another is that of a pasted link, whose board is not open yet. */
let address = '';
let openings = 0;
let queue = Promise.resolve();

function storeFailure(error: unknown): string {
  return (error as Error | null)?.name === 'QuotaExceededError'
    ? 'Its storage for this site is full. Remove boards that you no longer need.'
    : 'Its storage for this site is blocked or has failed.';
}

async function store(saved: Keeper): Promise<void> {
  if (EMBEDDED) return;
  try {
    await saved.save();
    const id = saved.isStored ? saved.id : null;
    if (id && (saved.origin.own || !addressFirst) && history.state?.board !== id && address === location.href)
      history.replaceState({ board: id }, '');
    useKeeping.setState({ id, failure: null });
  } catch (error) {
    useKeeping.setState({ failure: storeFailure(error) });
  }
}

function keepNow(evenPast = false): Promise<void> {
  const step = async (): Promise<void> => {
    if (!keeper) return;
    const changes = await host.projectChanges(evenPast);
    keeper.take(changes, settingsFile());
    await store(keeper);
  };
  return (queue = queue.then(step).catch((error: unknown) => showProblem('Cannot keep the board', error)));
}

/** Keeps the board as it is, and then nothing until `open` ends, so that one board's files never go to another. */
export async function whileOpening<Result>(open: () => Promise<Result>): Promise<Result> {
  try {
    await (openings++ === 0 ? keepNow() : queue);
    return await open();
  } finally {
    // At once, as the next look may be seconds away.
    if (--openings === 0 && !EMBEDDED) void keepNow();
  }
}

/** The board that has been opened goes to this keeper. Call it inside `whileOpening`, with the address set. */
export function keepWith(next: Keeper, reopenAddress: boolean): void {
  if (next !== keeper) keeper?.close();
  [keeper, addressFirst, address] = [next, reopenAddress, location.href];
  useKeeping.setState({ id: null });
}

export function presentKeeper(): Keeper | null {
  return keeper;
}

export function startKeeping(): void {
  onFrame(({ status }) => {
    if (status.rewirings !== undefined && status.generation === undefined) keeper?.markOwn();
  });
  const look = async (): Promise<void> => {
    const started = performance.now();
    if (openings === 0) await keepNow();
    const rest = Math.min(REST_PER_WORK * (performance.now() - started), MAX_INTERVAL_MS);
    setTimeout(look, useKeeping.getState().failure ? RETRY_MS : Math.max(MIN_INTERVAL_MS, rest));
  };
  if (!EMBEDDED) void look();
}

/** Without the worker, the page's own copy is the latest. An opening has kept the board already. */
async function keepLatest(evenPast: boolean): Promise<void> {
  if (useWorkerFault.getState().fault) return keeper ? store(keeper) : undefined;
  if (openings === 0) await keepNow(evenPast);
}

async function saveFrom(extension: string, make: (kept: Keeper) => Promise<Uint8Array>): Promise<void> {
  await keepLatest(true);
  if (!keeper) return;
  const name = (keeper.name.replace(/\.[^.]*$/, '') || 'board') + extension;
  useKeeping.setState({ packing: name });
  try {
    saveFile(name, await make(keeper));
  } catch (error) {
    showProblem(`Cannot save ${name}`, error);
  } finally {
    useKeeping.setState({ packing: null });
  }
}

/** Another worker packs it, so that the board runs on, and so that it works when the board's worker has died. */
export function saveProject(): Promise<void> {
  return saveFrom(PROJECT_EXTENSION, ({ files }) =>
    withSpareHost((spare) => spare.packProject(new Map([...files, [LAYOUT_FILE, layoutFile()]]))),
  );
}

export function exportFlash(): Promise<void> {
  return saveFrom('-flash.bin', async ({ files }) => files.get('flash.bin') as Uint8Array);
}

/** Where the store cannot be written, the board goes to a project file first. */
export async function restartPage(): Promise<void> {
  await keepLatest(false);
  const unkept = useKeeping.getState().failure !== null;
  if (unkept) await saveProject();
  setTimeout(() => location.reload(), unkept ? DOWNLOAD_START_MS : 0);
}
