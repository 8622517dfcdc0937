// The manual's commands and example files.
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readBoardFile } from '../../emulator-worker/formats/board-file/read';
import { COMMAND, demo, k10board, ROOT, scratchFolder } from './command';

const scratch = scratchFolder();
const PAGES = readdirSync(join(ROOT, 'docs'), { recursive: true })
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name.replaceAll('\\', '/')}`);
const text = (page) => readFileSync(join(ROOT, page), 'utf8').replaceAll('\r', '');
const blocks = (page, language) =>
  [...text(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);

test.skipIf(process.platform === 'win32')('the runs of the demos work as they are written', () => {
  const lines = ['README.md', ...PAGES]
    .flatMap((page) => blocks(page, 'sh'))
    .flatMap((block) => block.split('\n'))
    .filter((line) => line.includes('k10board run public/'));
  expect(lines.length).toBeGreaterThan(2);
  cpSync(join(ROOT, 'public/demos'), scratch('public/demos'), { recursive: true });
  for (const line of lines) {
    const script = line.replace(/(npx )?k10board/, () => '"$0" "$1"');
    const options = { cwd: scratch(''), encoding: 'utf8', timeout: 50_000 } as const;
    const outcome = spawnSync('sh', ['-c', script, process.execPath, COMMAND], options);
    expect(outcome, line).toMatchObject({ status: 0, stdout: expect.stringMatching(/\w/) });
  }
});

test('the example scenario passes, and the example board loads', () => {
  cpSync(join(ROOT, 'public/demos/slider-pwm/slider-pwm.elf'), scratch('slider-pwm.elf'));
  writeFileSync(scratch('example.yaml'), blocks('docs/reference/scenarios.md', 'yaml')[0]);
  expect(k10board(['test', scratch('example.yaml')]).stdout).toContain('1 passed');
  const [board] = blocks('docs/reference/board-files.md', 'yaml');
  expect(readBoardFile(Buffer.from(board)).devices).toHaveLength(board.match(/\bid:/g).length);
});

test.each([
  ['run', 'docs/reference/command-line.md'],
  ['test', 'docs/reference/scenarios.md'],
])('the options of %s are those in %s', (command, page) => {
  const options = (source, pattern) => [...source.matchAll(pattern)].map(([, name]) => name).sort();
  const offered = options(k10board([command, '--help']).stdout, /^ {2}(--[a-z-]+)/gm);
  expect(offered).toContain('--engine');
  expect(options(text(page), /^\| `(--[a-z-]+)/gm)).toEqual(offered);
});

test("the guide's thermometer prints what the guide shows", () => {
  const guide = 'docs/guide/wire-a-device.md';
  cpSync(demo('temperature-log'), scratch('temperature-log.elf'));
  writeFileSync(scratch('board.yaml'), blocks(guide, 'yaml')[0]);
  const args = /^npx k10board (run .*)/m.exec(text(guide))[1].split(' ');
  const { stdout } = k10board(args, { cwd: scratch('') });
  expect(stdout.replaceAll('\r', '')).toBe(blocks(guide, 'text')[0]);
});

test("the guide shows the starter's scenario as it is", () => {
  expect(blocks('docs/guide/test-in-ci.md', 'yaml')[0]).toBe(text('starter/scenario.yaml'));
});
