// The built files carry the licences of the code that they bundle.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, ROOT } from './command';

const built = (path) => readFileSync(join(dirname(COMMAND), path), 'utf8');
const installed = (path) => readFileSync(join(ROOT, 'node_modules', path), 'utf8').trim();
const listed = (notices) => [...notices.matchAll(/^={80}\n(\S+) \d\S*\n/gm)].map(([, name]) => name);

/** The packages that the product's sources in a folder import. */
function importedIn(folder) {
  return readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.tsx?$/.test(path) && !/\.test\.|testing/.test(path))
    .flatMap((path) => [
      ...readFileSync(join(ROOT, folder, path), 'utf8').matchAll(
        /(?:^import .*from |import\()'((?:@[\w-]+\/)?[\w-]+)['/]/gm,
      ),
    ])
    .map(([, name]) => name);
}

test('the page names what it, its worker and its service worker are made of, and no mere tool', () => {
  const notices = built('page/licences.txt');
  const imported = [...importedIn('app'), ...importedIn('emulator-worker')];
  const workbox = [...built('page/sw.js').matchAll(/workbox:([a-z-]+):/g)].map(
    ([, name]) => `workbox-${name}`,
  );
  expect(imported).toEqual(expect.arrayContaining(['react', 'js-fatfs']));
  expect(workbox).toContain('workbox-core');
  expect(listed(notices)).toEqual(expect.arrayContaining([...imported, ...workbox, 'scheduler', 'vite']));
  expect(listed(notices)).not.toContain('typescript');
  for (const path of ['comlink/LICENSE', 'idb-keyval/LICENCE', 'js-fatfs/fatfs/LICENSE.txt'])
    expect(notices).toContain(installed(path));
  expect(built('page/sw.js')).toContain('licences.txt');
});

test('the command and the library name theirs', () => {
  const notices = built('licences.txt');
  const chunks = readdirSync(join(dirname(COMMAND), 'command')).flatMap(
    (name) => /^package-(.*)\.js$/.exec(name)?.[1] ?? [],
  );
  expect(chunks).toContain('yaml');
  expect(listed(notices)).toEqual(expect.arrayContaining(chunks));
  expect(listed(notices)).not.toContain('react');
  expect(notices).toContain(installed('yaml/LICENSE'));
});
