// The source files that belong to the open board. They are kept with it, and go into its project file.
import { create } from 'zustand';
import type { ProjectFiles } from '../emulator';

const FOLDER = 'sources/';

/** By path. A path comes back from the store without its root, and without `.` and `..`. */
export const useKeptSources = create<{ files: ReadonlyMap<string, Uint8Array> }>(() => ({
  files: new Map(),
}));

/** No name in an archive may lead out of the folder that it is unpacked in. */
function fileOf(path: string): string {
  return (
    FOLDER +
    path
      .split(/[/\\]/)
      .filter((part) => !/^(\.{0,2}|\w:)$/.test(part))
      .join('/')
  );
}

export function sourceFiles(sources = useKeptSources.getState().files): ProjectFiles {
  return new Map([...sources].map(([path, bytes]) => [fileOf(path), bytes]));
}

export function adoptSources(files: ProjectFiles): void {
  const sources = [...files].filter(([file]) => file.startsWith(FOLDER) && !file.endsWith('/'));
  useKeptSources.setState({
    files: new Map(sources.map(([file, bytes]) => [file.slice(FOLDER.length), bytes])),
  });
}

export function mainAmong(sources: ReadonlyMap<string, Uint8Array>): Uint8Array | undefined {
  return [...sources].find(([path]) => /(^|\/)main\.c$/.test(path))?.[1];
}
