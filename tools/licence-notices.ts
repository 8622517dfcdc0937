// Gathers the licences of the packages whose code a build has really bundled.
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import type { Plugin } from 'vite';

export const NOTICES_FILE = 'licences.txt';

const LICENCE_FILE = /(^|-)(licen[cs]e|notice|copying)(\.md|\.txt)?$/i;
/** The helpers that the bundlers add to the code. */
const HELPER_MODULE = /^\0(vite|rolldown)[/:]/;
/** From here Vite's file lists what Vite itself is made of, none of which is in those helpers. */
const VITE_APPENDIX = /^# Licenses of bundled dependencies[^]*/m;
const RULE = '='.repeat(80);

interface Manifest {
  name: string;
  version: string;
  dependencies?: Record<string, string>;
}

function manifestOf(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

function folderOfModule(id: string): string | undefined {
  const helper = HELPER_MODULE.exec(id)?.[1];
  if (helper) return resolve('node_modules', helper);
  const folder = /^\0?(.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+)/.exec(id)?.[1];
  return folder && resolve(folder);
}

/** Those one folder down too, where a package keeps the licence of what it wraps. */
function licencesIn(folder: string): string[] {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((path) => path.split(sep))
    .filter((parts) => parts.length <= 2 && LICENCE_FILE.test(parts[parts.length - 1]))
    .map((parts) => join(folder, ...parts));
  if (paths.length === 0) throw new Error(`${folder} is bundled, but has no licence file.`);
  return paths.sort().map((path) => readFileSync(path, 'utf8').replace(VITE_APPENDIX, '').trim());
}

export class LicenceNotices {
  private readonly folders = new Set<string>();

  /** For a package that is bundled out of the plugins' sight. */
  addWithDependencies(name: string): void {
    const folder = resolve('node_modules', name);
    this.folders.add(folder);
    for (const other of Object.keys(manifestOf(folder).dependencies ?? {})) this.addWithDependencies(other);
  }

  /** Notes the packages of a build. With `emit`, it adds the notices so far to that build's files. */
  plugin({ emit } = { emit: false }): Plugin {
    const { folders } = this;
    const text = (): string => this.text();
    return {
      name: 'licence-notices',
      generateBundle(_options, bundle) {
        const ids = Object.values(bundle).flatMap((file) =>
          file.type === 'chunk' ? file.moduleIds : file.originalFileNames,
        );
        for (const folder of ids.flatMap((id) => folderOfModule(id) ?? [])) folders.add(folder);
        if (emit) this.emitFile({ type: 'asset', fileName: NOTICES_FILE, source: text() });
      },
    };
  }

  text(): string {
    const section = (title: string, licences: string[]): string =>
      `${RULE}\n${title}\n${RULE}\n\n${licences.join('\n\n')}\n`;
    const packages = [...this.folders].map((folder) => {
      const { name, version } = manifestOf(folder);
      return section(`${name} ${version}`, licencesIn(folder));
    });
    return [
      'The licences of K10 Board, and of the packages whose code it holds.\n',
      section('K10 Board', [readFileSync('LICENSE', 'utf8').trim()]),
      ...packages.sort(),
    ].join('\n');
  }
}
