// Where the firmware comes from: a demo, a file, a project, the browser's store, an address or a link.
import { create } from 'zustand';
import { Keeper } from '../keeping/keeper';
import { listBoards, readBoard } from '../keeping/store';
import { EMBEDDED } from '../shell/embedding';
import type { ChipChoice, ProjectFiles } from '../types';
import { host, onFrame } from './emulator';
import { keepWith, LAYOUT_FILE, presentKeeper, PROJECT_EXTENSION, whileOpening } from './keeping';
import { adoptLayout } from './layout';
import { dismissProblem, showProblem } from './problem';
import { adoptSettings, SETTINGS_FILE, settingsFile } from './settings';

export interface Demo {
  name: string;
  title: string;
  description: string;
  part?: string;
}

interface FirmwareState {
  demos: Demo[];
  /** The one that runs, if any does. */
  demo: Demo | null;
  /** The name of what is being read or downloaded. */
  opening: string | null;
  /** A link's replay has reached its moment, and the board has not run since. */
  atMoment: boolean;
  /** The file that runs again whenever it changes. */
  watched: FileSystemFileHandle | null;
}

interface Opening {
  /** For messages. */
  name: string;
  /** False if a later opening has overtaken it. */
  start(): Promise<boolean>;
  /** What the address bar then shows after the path. */
  suffix: string;
  keeper(): Keeper;
  /** The instruments' settings, where the board brings some. */
  settings?(): Uint8Array | undefined;
  /** A reload opens the address again, not the kept board. */
  reopenAddress?: boolean;
  watched?: FileSystemFileHandle | null;
}

const AUTOMATIC: ChipChoice = { part: 'auto', crystal: 'auto' };

const DEMO_BOARD_FILES = Object.keys(import.meta.glob('../../public/demos/*/board.yaml'));

export const useFirmware = create<FirmwareState>(() => ({
  demos: [],
  demo: null,
  opening: null,
  atMoment: false,
  watched: null,
}));

/** What the selectors were set to by hand. It applies to the next file too. */
let choice = AUTOMATIC;
let attempts = 0;

const demoList: Promise<Demo[]> = fetch('demos/index.json')
  .then((response) => response.json() as Promise<Demo[]>)
  .catch(() => []);

const ownWork = (): Keeper => new Keeper({ own: true, demo: null });
const visit = (demo: string | null = null): Keeper => new Keeper({ own: false, demo });
const presentSuffix = (): string => location.search + location.hash;

async function open({
  name,
  start,
  suffix,
  keeper,
  settings,
  reopenAddress = false,
  watched = null,
}: Opening): Promise<boolean> {
  const attempt = ++attempts;
  useFirmware.setState({ opening: name, atMoment: false });
  dismissProblem();
  try {
    return await whileOpening(async () => {
      if (!(await start())) return false;
      const next = keeper();
      adoptSettings(settings?.());
      const state = next.isStored ? { board: next.id } : null;
      if (!EMBEDDED) history.replaceState(state, '', location.pathname + suffix);
      keepWith(next, reopenAddress);
      void demoList.then((demos) =>
        useFirmware.setState({ demo: demos.find((demo) => demo.name === next.origin.demo) ?? null, watched }),
      );
      return true;
    });
  } catch (error) {
    const fallback = presentKeeper() || attempts > 1 ? undefined : (await demoList)[0];
    if (fallback) await open({ ...demoOpening(fallback), suffix: presentSuffix(), reopenAddress: true });
    showProblem(`Cannot open ${name}`, error);
    return false;
  } finally {
    if (attempt === attempts) useFirmware.setState({ opening: null });
  }
}

/** For what brings its own part and crystal. */
async function openWhole(opening: Opening): Promise<boolean> {
  const opened = await open(opening);
  if (opened) choice = AUTOMATIC;
  return opened;
}

export function demoFile({ name }: Pick<Demo, 'name'>, file: string): string {
  return new URL(`demos/${name}/${file}`, location.href).href;
}

function demoOpening(demo: Demo): Opening {
  const file = `${demo.name}.elf`;
  const wired = DEMO_BOARD_FILES.some((path) => path.endsWith(`/${demo.name}/board.yaml`));
  const boardFile = wired ? demoFile(demo, 'board.yaml') : undefined;
  return {
    name: `the demo ${demo.title}`,
    start: () =>
      host.openDemo(demoFile(demo, file), file, { ...AUTOMATIC, part: demo.part ?? 'auto' }, boardFile),
    suffix: `?demo=${demo.name}`,
    keeper: () => visit(demo.name),
  };
}

export async function openDemo(demo: Demo): Promise<void> {
  await openWhole(demoOpening(demo));
}

/** By its name, or by how the page begins one. */
async function isProject(file: File): Promise<boolean> {
  const head = await file
    .slice(0, 42)
    .text()
    .catch(() => '');
  return file.name.toLowerCase().endsWith(PROJECT_EXTENSION) || /^PK.*project\.json$/s.test(head);
}

async function openProject(file: File): Promise<void> {
  let files: ProjectFiles;
  const start = async (): Promise<boolean> => {
    files = await host.unpackProject(file);
    const opened = await host.openProject(files);
    if (opened) adoptLayout(new TextDecoder().decode(files.get(LAYOUT_FILE)?.subarray(0, 4096)));
    return opened;
  };
  await openWhole({
    name: file.name,
    start,
    suffix: '',
    keeper: ownWork,
    settings: () => files.get(SETTINGS_FILE),
  });
}

/** Firmware, a project or a board file. With its `handle`, firmware is watched. */
export async function openFile(file: File, handle?: FileSystemFileHandle | null): Promise<void> {
  const { name } = file;
  if (/\.(ya?ml|json)$/i.test(name)) return (await import('./devices')).openBoardFile(file);
  if (await isProject(file)) return openProject(file);
  const keeper = (): Keeper => {
    const present = presentKeeper();
    const rebuilt = present?.name === name && present.origin.own && present.origin.demo === null;
    return rebuilt ? present : ownWork();
  };
  const settings = (): Uint8Array | undefined =>
    presentKeeper()?.name === name ? settingsFile() : undefined;
  await open({
    name,
    start: () => host.openFile(file, choice),
    suffix: '',
    keeper,
    settings,
    watched: handle,
  });
}

function hostedUrl(address: string | null): URL | null {
  return address?.trim() && URL.canParse(address, location.href) ? new URL(address, location.href) : null;
}

/** False if the store has no such board. On a `reload`, firmware that came from an address is fetched again. */
export async function openKept(id: string, reload = false): Promise<boolean> {
  const before = attempts;
  const kept = await readBoard(id).catch((error: unknown) => {
    if (!reload) showProblem('Cannot open the kept board', error);
  });
  if (!kept || attempts !== before) return attempts !== before;
  const { name, own, demo } = kept.board;
  const hosted = location.hash ? null : hostedUrl(new URLSearchParams(location.search).get('firmware'));
  const url = reload ? hosted?.href : undefined;
  await openWhole({
    name,
    start: () => host.openProject(kept.files, url),
    suffix: reload ? presentSuffix() : '',
    keeper: () => new Keeper({ own, demo }, kept),
    settings: () => kept.files.get(SETTINGS_FILE),
  });
  return true;
}

async function openHosted(address: string): Promise<void> {
  const url = hostedUrl(address);
  const name = url?.pathname.split('/').at(-1)?.slice(0, 80) || 'the firmware';
  const start = async (): Promise<boolean> => {
    if (!url) throw new Error('What follows ?firmware= is not an address.');
    return host.openUrl(url.href, name, choice);
  };
  await open({ name, start, suffix: location.search, keeper: visit });
}

async function openNamedDemo(name: string | null): Promise<void> {
  const demos = await demoList;
  const demo = name === null ? demos[0] : demos.find((other) => other.name === name.trim().toLowerCase());
  if (attempts > 0) return;
  if (demo) return void (await open({ ...demoOpening(demo), suffix: location.search }));
  const names = demos.map((other) => other.name).join(', ');
  const cause = names
    ? `There is no demo of that name. The demos are ${names}.`
    : 'The list of demos did not load.';
  await open({ name: 'the demo', start: () => Promise.reject(new Error(cause)), suffix: '', keeper: visit });
}

async function openLink(hash: string): Promise<void> {
  const start = (): Promise<boolean> => host.openLink(hash.slice(1));
  const holdsMoment = hash.startsWith('#v2');
  const opening = { name: 'the link', start, suffix: hash, keeper: visit, reopenAddress: holdsMoment };
  if (!(await openWhole(opening))) return;
  await host.replayLink().then(
    (atMoment) => useFirmware.setState({ atMoment }),
    (error: unknown) => showProblem('Cannot replay the link', error),
  );
}

async function openLatestWork(): Promise<boolean> {
  const latest = (await listBoards().catch(() => [])).find(({ own }) => own);
  return latest !== undefined && attempts === 0 && openKept(latest.id);
}

async function openAddress(): Promise<void> {
  const query = new URLSearchParams(location.search);
  const [address, demo, kept] = [query.get('firmware'), query.get('demo'), history.state?.board];
  if (typeof kept === 'string' && (await openKept(kept, true))) return;
  if (location.hash) return openLink(location.hash);
  if (address !== null) return openHosted(address);
  if (demo !== null || EMBEDDED || !(await openLatestWork())) return openNamedDemo(demo);
}

/** Opens what the address asks for: now, when a link is pasted over it, and on going back from one. */
export function followAddress(): void {
  void demoList.then((demos) => useFirmware.setState({ demos }));
  onFrame(({ status }) => status.running && useFirmware.setState({ atMoment: false }));
  addEventListener('hashchange', openAddress);
  void openAddress();
}

export async function configureChip(change: Partial<ChipChoice>): Promise<void> {
  try {
    await host.configure(change);
    choice = { ...choice, ...change };
    dismissProblem();
  } catch (error) {
    showProblem(`Cannot change the ${'part' in change ? 'part' : 'crystal'}`, error);
  }
}

export function cancelReplay(): void {
  void host.cancelReplay();
}

export function makeLink(withMoment: boolean): Promise<string> {
  return host.share(location.origin + location.pathname, withMoment);
}
