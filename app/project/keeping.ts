// Keeps the open board in the browser, and saves it to files.
import { create } from 'zustand';
import {
  emulator,
  type ProjectChanges,
  type ProjectFiles,
  withSpareEmulator,
  workerFault,
} from '../emulator';
import { attempt, EMBEDDED, saveFile } from '../ui';
import type { Keeper } from './keeper';
import { adoptSources, sourceFiles, useKeptSources } from './kept-sources';
import { layoutFile } from './layout';
import { adoptSettings, SETTINGS_FILE, settingsFile } from './settings';

export const PROJECT_EXTENSION = '.k10board';
export const LAYOUT_FILE = 'layout.json';

/** For what the firmware writes. Between these, keeping takes a tenth of the time. */
const MIN_INTERVAL_MS = 250;
const MAX_INTERVAL_MS = 3000;
const REST_PER_WORK = 10;
const RETRY_MS = 3000;
const DOWNLOAD_START_MS = 1000;
/** After each of these, a setting of an instrument may have changed. */
const GESTURE_ENDS = ['click', 'change', 'keyup'];

interface KeepingState {
  /** The open board's place in the store, once it is there. */
  id: string | null;
  /** Why the store cannot be written. */
  failure: string | null;
  /** The name of the file that is being made. */
  packing: string | null;
  /** The title of the copy that was made because another tab has the board. */
  copy: string | null;
}

export const useKeeping = create<KeepingState>(() => ({
  id: null,
  failure: null,
  packing: null,
  copy: null,
}));

let keeper: Keeper | null = null;
/** A reload opens the address again, not the kept board, until a person has changed that. */
let addressFirst = false;
/** The address at which the board was opened. Another is that of a pasted link, whose board is not open yet. */
let address = '';
let takenSettings: Uint8Array | undefined;
let writes = Promise.resolve();
/** A look at the board that waits its turn. */
let nextLook: Promise<void> | null = null;
let looks = Promise.resolve();
let changesOnTheirWay = 0;

function storeFailure(error: unknown): string {
  return (error as Error | null)?.name === 'QuotaExceededError'
    ? 'Its storage for this site is full. Remove boards that you no longer need.'
    : 'Its storage for this site is blocked or has failed.';
}

async function write(saved: Keeper): Promise<void> {
  try {
    const copy = await saved.save();
    useKeeping.setState({ failure: null });
    if (saved !== keeper || !saved.isStored) return;
    const { id, origin } = saved;
    if (!(addressFirst && origin.untouched) && history.state?.board !== id && address === location.href)
      history.replaceState({ board: id }, '');
    useKeeping.setState(copy === null ? { id } : { id, copy });
  } catch (error) {
    useKeeping.setState({ failure: storeFailure(error) });
  }
}

/** Gives the keeper what the worker has told, and the page's own files, and stores them. */
function keep(changes: ProjectChanges | null): Promise<void> {
  const saved = keeper;
  if (!saved) return writes;
  const [files, settings] = [sourceFiles(), settingsFile()];
  if (settings) files.set(SETTINGS_FILE, settings);
  saved.acted ||= settings !== takenSettings;
  takenSettings = settings;
  saved.take(changes, files);
  return (writes = EMBEDDED ? writes : writes.then(() => write(saved)));
}

/** Ends when all that has happened up to the call is in the store. Without the worker, the page's own copy is the latest. */
export function keepNow(): Promise<void> {
  if (workerFault()) return keep(null);
  const look = async (): Promise<void> => {
    nextLook = null;
    await keep(await emulator.files.projectChanges());
  };
  return (nextLook ??= looks = attempt('Cannot keep the board', looks.then(look)));
}

/** Call it when a person has changed the board: what changes from then on is their work. */
export function keepChange(): void {
  if (keeper) keeper.acted = true;
  if (EMBEDDED) return;
  changesOnTheirWay++;
  void keepNow().then(() => changesOnTheirWay--);
}

interface Handover {
  parting: ProjectChanges | null;
  files: ProjectFiles;
  reopenAddress: boolean;
}

/** Stores the board before as it was left. The one that has been opened goes to `next`. Call it with the address set. */
export function keepWith(next: Keeper, { parting, files, reopenAddress }: Handover): void {
  const before = keeper;
  if (next !== before) void keep(parting).then(() => before?.close());
  [keeper, addressFirst, address] = [next, reopenAddress, location.href];
  adoptSettings(files.get(SETTINGS_FILE));
  adoptSources(files);
  takenSettings = settingsFile();
  useKeeping.setState({ id: null, copy: null });
  if (!EMBEDDED) void keepNow();
}

export function presentKeeper(): Keeper | null {
  return keeper;
}

export function startKeeping(): void {
  if (EMBEDDED) return;
  const poll = async (): Promise<void> => {
    const started = performance.now();
    await keepNow();
    const rest = Math.min(REST_PER_WORK * (performance.now() - started), MAX_INTERVAL_MS);
    setTimeout(poll, useKeeping.getState().failure ? RETRY_MS : Math.max(MIN_INTERVAL_MS, rest));
  };
  void poll();
  for (const gesture of GESTURE_ENDS) addEventListener(gesture, () => setTimeout(keepNow), { capture: true });
  useKeptSources.subscribe(() => void keepNow());
  addEventListener('beforeunload', (event) => {
    if (changesOnTheirWay > 0 && !workerFault()) event.preventDefault();
  });
  // The worker may never answer a page that is closing, so what the page has goes first.
  document.addEventListener('visibilitychange', () => void keep(null).then(keepNow));
}

async function saveAs(extension: string, make: (kept: Keeper) => Promise<Uint8Array>): Promise<void> {
  await keepNow();
  if (!keeper) return;
  const name = (keeper.name.replace(/\.[^.]*$/, '') || 'board') + extension;
  useKeeping.setState({ packing: name });
  await attempt(
    `Cannot save ${name}`,
    make(keeper).then((bytes) => saveFile(name, bytes)),
  );
  useKeeping.setState({ packing: null });
}

/** A project without them is better than none, as when the network is down. */
function demoSourceFiles(name: string): Promise<ProjectFiles> {
  return import('./demo-sources')
    .then(async ({ demoSources }) => sourceFiles(await demoSources({ name })))
    .catch(() => new Map());
}

/** Another worker packs it, so that the board runs on, and so that it works when the board's worker has died. */
export function saveProject(): Promise<void> {
  return saveAs(PROJECT_EXTENSION, async ({ files, origin }) => {
    const sources = origin.demo === null ? [] : await demoSourceFiles(origin.demo);
    const all = new Map([...sources, ...files, [LAYOUT_FILE, layoutFile()]]);
    return withSpareEmulator((spare) => spare.files.packProject(all));
  });
}

/** Of the moment that the board is at. */
export function exportFlash(): Promise<void> {
  return saveAs('-flash.bin', async ({ files }) => {
    const present = workerFault() ? null : await emulator.files.programFlash();
    return present ?? (files.get('flash.bin') as Uint8Array);
  });
}

/** Where the store cannot be written, the board goes to a project file first. */
export async function restartPage(): Promise<void> {
  await keepNow();
  const unkept = useKeeping.getState().failure !== null;
  if (unkept) await saveProject();
  setTimeout(() => location.reload(), unkept ? DOWNLOAD_START_MS : 0);
}
