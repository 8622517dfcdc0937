// Source files for the debugger. Of those that a person gives, the board keeps what its firmware names.
import { create } from 'zustand';
import { onNewBoard } from '../../emulator';
import { type BuildView, debugSession } from '../../emulator/debug-session';
import { type Demo, presentKeeper, showDebugger, useKeptSources } from '../../project';
import { demoSource } from '../../project/demo-sources';
import { bestMatch, decodeSource, isSourceName } from '../../project/source-text';
import { attempt, dismissProblem, showProblem, useProblem } from '../../ui';
import { fitsLandmarks } from './landmarks';
import { useDebuggerSettings } from './settings';
// It reads the board's debugger settings, which say what sources are fresh.
import './store';

const MAX_SOURCE_BYTES = 2 * 2 ** 20;
const TOO_LARGE = `The limit for a source file is ${MAX_SOURCE_BYTES / 2 ** 20} MiB.`;
/** By path. A file is read anew for each build, so one from a dropped folder follows the edits. */
export type GivenFiles = ReadonlyMap<string, () => Promise<File>>;

/** What one drop, or one pick, has brought. */
interface Batch {
  readonly files: GivenFiles;
  /** The paths, by their last part in lower case. */
  readonly namesakes: ReadonlyMap<string, string[]>;
  /** The program that has used it. No other does. */
  program?: number;
}

/** The latest first. */
let batches: Batch[] = [];
let gathering: Promise<unknown> = Promise.resolve();

/** `revision` grows whenever the batches have been looked through. */
export const useSources = create<{ revision: number; tooLarge: ReadonlySet<string> }>(() => ({
  revision: 0,
  tooLarge: new Set(),
}));

function nameOf(path: string): string {
  return path.slice(path.search(/[^\\/]*$/)).toLowerCase();
}

function pathIn({ namesakes }: Batch, wanted: string): string | null {
  return bestMatch(namesakes.get(nameOf(wanted)) ?? [], wanted);
}

function keptBytes(path: string): Uint8Array | undefined {
  const { files } = useKeptSources.getState();
  return files.get(path) ?? files.get(bestMatch([...files.keys()], path) ?? '');
}

async function fits(path: string, bytes: Uint8Array): Promise<boolean> {
  return fitsLandmarks(decodeSource(bytes), await debugSession.landmarksOf(path));
}

/** The latest that fits the debug data, or else the latest. A picked file cannot be read once it has changed. */
async function givenBytes(path: string, program: number): Promise<Uint8Array | 'too large' | undefined> {
  let latest: Uint8Array | undefined;
  for (const batch of batches) {
    const read = batch.files.get(pathIn(batch, path) ?? '');
    if (!read) continue;
    batch.program = program;
    const file = await read().catch(() => null);
    if (file && file.size > MAX_SOURCE_BYTES) return latest ?? 'too large';
    const buffer = await file?.arrayBuffer().catch(() => null);
    if (!buffer) continue;
    const bytes = new Uint8Array(buffer);
    if (await fits(path, bytes)) return bytes;
    latest ??= bytes;
  }
  return latest;
}

/** Without a record, as in a project that was saved from a demo, the kept files count as fresh. */
function isFresh({ checksum }: BuildView, index: number): boolean {
  const { sources } = useDebuggerSettings.getState();
  return sources === null || (sources.build === checksum && sources.fresh.includes(index));
}

async function gatherNow(): Promise<void> {
  const [build, keeper] = [await debugSession.build(), presentKeeper()];
  batches = batches.filter(({ program = build.program }) => program === build.program);
  if (keeper?.origin.demo) return;
  const [files, tooLarge, fresh] = [new Map<string, Uint8Array>(), new Set<string>(), [] as number[]];
  let anyGiven = false;
  for (const [index, path] of build.files.entries()) {
    const given = await givenBytes(path, build.program);
    if (given === 'too large') tooLarge.add(path);
    const bytes = given === 'too large' ? undefined : (given ?? keptBytes(path));
    if (bytes) files.set(path, bytes);
    if (bytes && (given || isFresh(build, index))) fresh.push(index);
    anyGiven ||= given !== undefined;
  }
  if ((await debugSession.build()).checksum !== build.checksum || keeper !== presentKeeper()) return;
  if (files.size > 0) useDebuggerSettings.setState({ sources: { build: build.checksum, fresh } });
  if (anyGiven) useKeptSources.setState({ files });
  useSources.setState(({ revision }) => ({ revision: revision + 1, tooLarge }));
}

/** Reads, of all that has been given, what the running firmware names. */
function gather(): Promise<unknown> {
  return (gathering = attempt('Cannot read the sources', gathering.then(gatherNow)));
}

onNewBoard(gather);

export async function addSources(files: GivenFiles): Promise<void> {
  if (files.size === 0)
    return showProblem('No source files found', 'The debugger reads C, C++, Rust and assembly files.');
  const namesakes = new Map<string, string[]>();
  for (const path of files.keys())
    namesakes.set(nameOf(path), [...(namesakes.get(nameOf(path)) ?? []), path]);
  const batch: Batch = { files, namesakes };
  batches.unshift(batch);
  await gather();
  if (batch.program !== undefined) return showDebugger(true);
  // The firmware that came with them may have been refused, which matters more.
  if (useProblem.getState().problem) return;
  showProblem(
    'This firmware takes none of these sources',
    'They are held for the next firmware that you open.',
  );
}

export function addSourceFiles(files: File[]): Promise<void> {
  const sources = files.filter(({ name }) => isSourceName(name));
  dismissProblem();
  return addSources(new Map(sources.map((file) => [file.webkitRelativePath || file.name, async () => file])));
}

function doubtOf(fresh: boolean, fitting: boolean): string | null {
  const change = fitting ? 'may have changed since' : 'does not match this one';
  if (!fresh)
    return `This text was given for an earlier build, and ${change}. Drop the file or its folder again.`;
  if (fitting) return null;
  return 'This text does not match the firmware’s debug data, so the marked lines may be wrong. Rebuild, or drop the file that it was built from.';
}

/** A file that the debug data names, and why it may not be this firmware's. Null if it has not been given. */
export async function readSource(
  path: string,
  demo: Demo | null,
): Promise<{ lines: string[]; doubt: string | null } | null> {
  if (demo)
    return demoSource(path, demo).then((bytes) => bytes && { lines: decodeSource(bytes), doubt: null });
  await gathering;
  if (useSources.getState().tooLarge.has(path)) throw new Error(TOO_LARGE);
  const [bytes, build] = [keptBytes(path), await debugSession.build()];
  if (!bytes) return null;
  return {
    lines: decodeSource(bytes),
    doubt: doubtOf(isFresh(build, build.files.indexOf(path)), await fits(path, bytes)),
  };
}
