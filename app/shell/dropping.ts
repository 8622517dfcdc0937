// A drop of several files, or of folders: it holds sources, and may hold the firmware to run.
import { presentStatus } from '../emulator';
import { debugSession } from '../emulator/debug-session';
import { addSources, type GivenFiles } from '../features/debugger/sources';
import { openFile } from '../project';
import { isSourceName } from '../project/source-text';
import { attempt, dismissProblem, formatCount, showProblem } from '../ui';

const MAX_ENTRIES = 50_000;
/** The richest kind first: a build often leaves the same program in several. */
const FIRMWARE_KINDS = [/\.(elf|axf|afx)$/i, /\.(hex|ihex|srec|s19|s28|s37|mot)$/i];
/** In a folder, these names are as likely to be anything else. */
const LOOSE_FIRMWARE = /\.(k10board|out|bin)$/i;
const MAX_NAMED = 4;

async function filesIn(folders: FileSystemEntry[]): Promise<GivenFiles> {
  const found = new Map<string, () => Promise<File>>();
  const entries = [...folders];
  for (const entry of entries) {
    if (entry.isFile)
      found.set(entry.fullPath, () => new Promise((...ends) => (entry as FileSystemFileEntry).file(...ends)));
    if (entry.isFile || entry.name.startsWith('.')) continue;
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    for (let more = true; more;) {
      const batch = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
      if (entries.push(...batch) > MAX_ENTRIES)
        throw new Error(`It holds more than ${formatCount(MAX_ENTRIES)} files. Drop a part of it.`);
      more = batch.length > 0;
    }
  }
  return found;
}

function ofRichestKind(paths: string[], kinds: RegExp[]): string[] {
  return kinds.map((kind) => paths.filter((path) => kind.test(path))).find((some) => some.length > 0) ?? [];
}

/** What is dropped by itself goes before what lies in a folder. */
async function firmwareAmong(loose: File[], inFolders: GivenFiles): Promise<string[]> {
  const others = loose.filter(({ name }) => !isSourceName(name));
  const named = ofRichestKind(
    others.map(({ name }) => name),
    [...FIRMWARE_KINDS, LOOSE_FIRMWARE],
  );
  if (named.length > 0) return named;
  for (const file of others)
    if (!file.name.endsWith('.o') && (await file.slice(0, 4).text()) === '\x7fELF') return [file.name];
  return ofRichestKind([...inFolders.keys()], FIRMWARE_KINDS);
}

async function runsAlready(files: File[]): Promise<boolean> {
  for (const file of files.filter(({ name }) => name === presentStatus()?.name))
    if (await debugSession.runs(file)) return true;
  return false;
}

async function take(loose: File[], folders: FileSystemEntry[]): Promise<void> {
  const inFolders = await filesIn(folders);
  const all = new Map([...inFolders, ...loose.map((file) => [file.name, async () => file] as const)]);
  const sources = new Map([...all].filter(([path]) => isSourceName(path)));
  const paths = await firmwareAmong(loose, inFolders);
  if (sources.size === 0 && folders.length === 0 && paths.length !== 1)
    return showProblem(`Cannot open ${loose.length} files`, 'Drop one firmware file at a time.');
  const programs = await Promise.all(paths.flatMap((path) => all.get(path)?.() ?? []));
  const wanted = !(await runsAlready(programs));
  if (wanted && programs.length === 1) await openFile(programs[0]);
  if (sources.size > 0 || programs.length === 0) await addSources(sources);
  if (wanted && programs.length > 1) {
    const names = paths.slice(0, MAX_NAMED).join(', ') + (paths.length > MAX_NAMED ? ', …' : '');
    showProblem(`There are ${paths.length} firmware files`, `Drop the one that is to run: ${names}`);
  }
}

export async function takeDrop(files: File[], folders: FileSystemEntry[]): Promise<void> {
  dismissProblem();
  const loose = files.filter((file) => !folders.some(({ name }) => name === file.name));
  await attempt('Cannot read what was dropped', take(loose, folders));
}
