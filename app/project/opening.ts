// Where the firmware comes from: a demo, a file, a project, the browser's store, an address or a link.
import { create } from 'zustand';
import { type ChipChoice, emulator, onFrame, type Opened, type ProjectFiles } from '../emulator';
import { attempt, dismissProblem, EMBEDDED, showProblem } from '../ui';
import { listBoards, readBoard, titleOf } from './browser-store';
import { changeBoard } from './changes';
import { type Demo, demoFile, demoList } from './demos';
import { Keeper } from './keeper';
import { keepWith, LAYOUT_FILE, presentKeeper, PROJECT_EXTENSION } from './keeping';
import { sourceFiles } from './kept-sources';
import { adoptLayout, showView } from './layout';
import { SETTINGS_FILE, settingsFile, settingsTaken } from './settings';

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

/** What the page keeps beside a board that has been opened. */
interface Arrival {
  keeper: Keeper;
  /** The instruments' settings and the sources, where the board brings some. */
  files?: ProjectFiles;
  /** A reload opens the address again, not the kept board, until a person has changed that. */
  reopenAddress?: boolean;
}

interface Opening<Result> {
  /** For messages. */
  name: string;
  start(): Promise<Opened<Result>>;
  /** What the address bar then shows after the path. */
  suffix: string;
  arrive(result: Result): Arrival;
  /** The worker leaves the board paused, until the instruments are ready. */
  waits?: boolean;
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
let openings = 0;

const ownWork = (): Keeper => new Keeper({ own: true, demo: null });
const visit = (demo: string | null = null): Keeper => new Keeper({ own: false, demo, untouched: true });
const presentSuffix = (): string => location.search + location.hash;

async function startBoard(): Promise<void> {
  const atMoment = await attempt('Cannot replay the link', emulator.runner.start());
  if (atMoment !== undefined) useFirmware.setState({ atMoment });
}

/** Gives null if it has failed, or has been overtaken. */
async function open<Result>({
  name,
  start,
  suffix,
  arrive,
  waits = false,
  watched = null,
}: Opening<Result>): Promise<Result | null> {
  const number = ++openings;
  useFirmware.setState({ opening: name, atMoment: false });
  dismissProblem();
  try {
    const opened = await start();
    if (!opened) return null;
    // Nothing is awaited up to `keepWith`, so that one board's files never go to another's keeper.
    const { keeper, files = new Map(), reopenAddress = false } = arrive(opened);
    const state = keeper.isStored ? { board: keeper.id } : null;
    if (!EMBEDDED) history.replaceState(state, '', location.pathname + suffix);
    keepWith(keeper, { parting: opened.parting, files, reopenAddress });
    void demoList.then((demos) =>
      useFirmware.setState({ demo: demos.find((demo) => demo.name === keeper.origin.demo) ?? null, watched }),
    );
    if (!waits) return opened;
    await settingsTaken();
    if (keeper === presentKeeper()) void startBoard();
    return opened;
  } catch (error) {
    const fallback = presentKeeper() || openings > 1 ? undefined : (await demoList)[0];
    if (fallback) {
      const arrive = (): Arrival => ({ keeper: visit(fallback.name), reopenAddress: true });
      await open({ ...demoOpening(fallback), suffix: presentSuffix(), arrive });
    }
    showProblem(`Cannot open ${name}`, error);
    return null;
  } finally {
    if (number === openings) useFirmware.setState({ opening: null });
  }
}

/** For what brings its own part and crystal. */
async function openWhole<Result>(opening: Opening<Result>): Promise<Result | null> {
  const opened = await open(opening);
  if (opened) choice = AUTOMATIC;
  return opened;
}

function demoOpening(demo: Demo): Opening<object> {
  const file = `${demo.name}.elf`;
  const wired = DEMO_BOARD_FILES.some((path) => path.endsWith(`/${demo.name}/board.yaml`));
  const boardFile = wired ? demoFile(demo, 'board.yaml') : undefined;
  return {
    name: `the demo ${demo.title}`,
    start: () =>
      emulator.files.openDemo(
        demoFile(demo, file),
        file,
        { ...AUTOMATIC, part: demo.part ?? 'auto' },
        boardFile,
      ),
    suffix: `?demo=${demo.name}`,
    arrive: () => ({ keeper: visit(demo.name) }),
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
  const start = async (): Promise<Opened> => {
    files = await emulator.files.unpackProject(file);
    return emulator.files.openProject(files);
  };
  const arrive = (): Arrival => {
    adoptLayout(new TextDecoder().decode(files.get(LAYOUT_FILE)?.subarray(0, 4096)));
    return { keeper: ownWork(), files };
  };
  await openWhole({ name: file.name, start, suffix: '', arrive, waits: true });
}

/** Firmware, a project or a board file. With its `handle`, firmware is watched. */
export async function openFile(file: File, handle?: FileSystemFileHandle | null): Promise<void> {
  const { name } = file;
  if (/\.(ya?ml|json)$/i.test(name)) return (await import('./board-file')).openBoardFile(file);
  if (await isProject(file)) return openProject(file);
  const { watched } = useFirmware.getState();
  const sameFile = Boolean(handle && watched && (handle === watched || (await handle.isSameEntry(watched))));
  await open({
    name,
    start: () => emulator.files.openFile(file, choice, sameFile),
    suffix: '',
    watched: handle,
    arrive({ kinship, parting }: NonNullable<Awaited<ReturnType<typeof emulator.files.openFile>>>) {
      const present = presentKeeper();
      const replaces = kinship === 'same' && present?.origin.own && present.origin.demo === null;
      const settings = parting?.name === name ? settingsFile() : undefined;
      const files = kinship === 'different' ? new Map() : sourceFiles();
      if (settings) files.set(SETTINGS_FILE, settings);
      return { keeper: replaces ? present : ownWork(), files };
    },
  });
}

function hostedUrl(address: string | null): URL | null {
  return address?.trim() && URL.canParse(address, location.href) ? new URL(address, location.href) : null;
}

/** False if the store has no such board. On a `reload`, firmware that came from an address is fetched again. */
export async function openKept(id: string, reload = false): Promise<boolean> {
  const before = openings;
  const kept = await readBoard(id).catch((error: unknown) => {
    if (!reload) showProblem('Cannot open the kept board', error);
  });
  if (!kept || openings !== before) return openings !== before;
  const hosted = location.hash ? null : hostedUrl(new URLSearchParams(location.search).get('firmware'));
  const url = reload ? hosted?.href : undefined;
  const opened = await openWhole({
    name: titleOf(kept.board),
    start: () => emulator.files.openProject(kept.files, url),
    suffix: reload ? presentSuffix() : '',
    arrive: () => ({ keeper: new Keeper(kept.board, kept), files: kept.files }),
    waits: true,
  });
  if (opened?.stale) showProblem('The firmware cannot be fetched again, so the kept copy runs', opened.stale);
  return true;
}

async function openHosted(address: string): Promise<void> {
  const url = hostedUrl(address);
  const name = url?.pathname.split('/').at(-1)?.slice(0, 80) || 'the firmware';
  const start = async (): Promise<Opened> => {
    if (!url) throw new Error('What follows ?firmware= is not an address.');
    return emulator.files.openUrl(url.href, name, choice);
  };
  await open({ name, start, suffix: location.search, arrive: () => ({ keeper: visit() }) });
}

async function openNamedDemo(name: string | null): Promise<void> {
  const demos = await demoList;
  const demo = name === null ? demos[0] : demos.find((other) => other.name === name.trim().toLowerCase());
  if (openings > 0) return;
  if (demo) return void (await open({ ...demoOpening(demo), suffix: location.search }));
  const names = demos.map((other) => other.name).join(', ');
  const cause = names
    ? `There is no demo of that name. The demos are ${names}.`
    : 'The list of demos did not load.';
  const start = (): Promise<Opened> => Promise.reject(new Error(cause));
  await open({ name: 'the demo', start, suffix: '', arrive: () => ({ keeper: visit() }) });
}

async function openLink(hash: string): Promise<void> {
  await openWhole({
    name: 'the link',
    start: () => emulator.files.openLink(hash.slice(1)),
    suffix: hash,
    waits: true,
    arrive({ instruments, view, holdsMoment }) {
      const files: ProjectFiles = new Map();
      if (instruments !== undefined)
        files.set(SETTINGS_FILE, new TextEncoder().encode(JSON.stringify(instruments)));
      if (view !== undefined) showView(view);
      return { keeper: visit(), files, reopenAddress: holdsMoment };
    },
  });
}

async function openLatestWork(): Promise<boolean> {
  const latest = (await listBoards().catch(() => [])).find(({ own }) => own);
  return latest !== undefined && openings === 0 && openKept(latest.id);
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
  const changed = changeBoard((agreed) =>
    emulator.controls.configure(change, agreed.has('flash')).then(() => true),
  );
  if (!(await attempt(`Cannot change the ${'part' in change ? 'part' : 'crystal'}`, changed))) return;
  choice = { ...choice, ...change };
  dismissProblem();
}
