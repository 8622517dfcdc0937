// The manual's links, source paths and tables. It needs no build.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

const file = (path) => new URL(`../${path}`, import.meta.url);
const read = (path) => readFileSync(file(path), 'utf8').replaceAll('\r', '');
const prose = (page) => read(page).replace(/^```.*?^```/gms, '');

const DOCS = readdirSync(file('docs'), { recursive: true }).map(
  (name) => `docs/${name.replaceAll('\\', '/')}`,
);
const PAGES = ['README.md', 'starter/README.md', ...DOCS.filter((path) => path.endsWith('.md'))];
const FOR_CONTRIBUTORS = ['docs/architecture.md', 'docs/contributing.md'];
const USERS_PAGES = PAGES.filter((page) => !FOR_CONTRIBUTORS.includes(page));
const SOURCE_PATH =
  /`((?:\.ci|app|docs|e2e|emulator-worker|examples|firmware-support|public|starter|tools)\/[^`\s]*)`/g;
const MAX_CELL_LENGTH = 100;

function linksOf(page) {
  return [...prose(page).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)].map(([, path, anchor]) => ({
    page,
    target: path ? posix.join(posix.dirname(page), path) : page,
    anchor,
  }));
}

/** As GitHub makes them. */
function anchorsOf(page) {
  return [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

test('every link and anchor leads somewhere', () => {
  const resolves = ({ target, anchor }) =>
    existsSync(file(target)) && (anchor === '' || anchorsOf(target).includes(anchor));
  expect(PAGES.flatMap(linksOf).filter((link) => !resolves(link))).toEqual([]);
});

test('the README leads to every page, and every picture is shown', () => {
  const unlinked = (suffix, links) =>
    DOCS.filter((path) => path.endsWith(suffix) && !links.some(({ target }) => target === path));
  expect(unlinked('.md', linksOf('README.md'))).toEqual([]);
  expect(unlinked('.png', PAGES.flatMap(linksOf))).toEqual([]);
});

test("the links of the users' pages work from the installed package", () => {
  const shipped = ['README.md', 'LICENSE', ...JSON.parse(read('package.json')).files];
  const ships = (path) => shipped.some((entry) => path === entry || path.startsWith(`${entry}/`));
  expect(USERS_PAGES.filter((page) => !ships(page))).toEqual([]);
  expect(USERS_PAGES.flatMap(linksOf).filter(({ target }) => !ships(target))).toEqual([]);
});

test('every source path exists', () => {
  const paths = PAGES.flatMap((page) => [...prose(page).matchAll(SOURCE_PATH)].map(([, path]) => path));
  expect(paths).toContain('emulator-worker/modules/pit.ts');
  const beforePlaceholder = (path) => path.replace(/(NAME|\*).*/, '');
  expect(paths.filter((path) => !existsSync(file(beforePlaceholder(path))))).toEqual([]);
});

test("a table cell in the users' pages is a phrase", () => {
  const cells = USERS_PAGES.flatMap((page) => prose(page).match(/^\|.*/gm) ?? [])
    .filter((row) => !row.startsWith('| -'))
    .flatMap((row) => row.split('|'))
    .map((cell) => cell.replace(/\]\(.*?\)|[[`*]/g, '').trim());
  expect(cells.filter((cell) => cell.length > MAX_CELL_LENGTH)).toEqual([]);
});
