// The files that the command writes: none is ever cut short, and none lands on an input.
import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { COMMAND, demo, k10board, ROOT, scratchFolder, start } from './command';

const scratch = scratchFolder();
const posix = process.platform !== 'win32';
let [folder, folders] = ['', 0];
const at = (name) => join(folder, name);
const text = (name) => fs.readFileSync(at(name), 'latin1');
const contents = () => Object.fromEntries(fs.readdirSync(folder).map((name) => [name, text(name)]));
const here = (...args) => k10board(args, { cwd: folder });
/** `k` is the command. */
const shell = (script) =>
  spawnSync(
    'sh',
    ['-c', `node="$0" k10="$1"; k() { "$node" "$k10" "$@"; }; ${script}`, process.execPath, COMMAND],
    {
      cwd: folder,
      encoding: 'utf8',
      timeout: 50_000,
    },
  );
const RUN = ['run', 'app.elf', '--for', '1ms'];
const run = RUN.join(' ');

beforeEach(() => {
  fs.mkdirSync((folder = scratch(String(folders++))));
  fs.copyFileSync(demo('blink'), at('app.elf'));
  fs.writeFileSync(at('a.yaml'), 'firmware: app.elf\nboard: card.yaml\nsteps:\n  - delay: 1ms\n');
  fs.writeFileSync(at('b.yaml'), 'firmware: app.elf\nsteps:\n  - delay: 1ms\n');
  const wiring = fs.readFileSync(join(ROOT, 'public/demos/sd-card/board.yaml'), 'utf8');
  fs.writeFileSync(at('card.yaml'), `${wiring}    size: 4MiB\n`);
  fs.writeFileSync(at('old'), 'old');
});

describe.runIf(posix)('an output that would land on an input is refused', () => {
  test.each([
    ['k test --junit [ab].yaml', 'a.yaml holds a scenario'],
    ['k test --coverage card.yaml b.yaml', 'card.yaml holds a board file'],
    ['k test a.yaml --junit card.yaml', 'is both'],
    ['k test b.yaml --junit old --coverage ./old', 'is both'],
    [`k run --report other.elf app.elf --for 1ms`, 'other.elf holds firmware'],
    [`k ${run} --vcd symbolic`, 'is both the waveform file and the firmware'],
    [`k ${run} --itm hard`, 'is both the ITM file and the firmware'],
    [`k ${run} --report old < old`, 'is both the report and standard input'],
    [`k ${run} --report /dev/stdout >> app.elf`, 'is both the report and the firmware'],
    [`k ${run} --board card.yaml --save-image card=card.yaml`, 'is both'],
    [`k ${run} --board card.yaml --save-image card=b.yaml`, 'b.yaml holds a scenario'],
  ])('%s', (script, cause) => {
    fs.copyFileSync(demo('shell'), at('other.elf'));
    fs.symlinkSync('app.elf', at('symbolic'));
    fs.linkSync(at('app.elf'), at('hard'));
    const before = contents();
    expect(shell(script)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
    expect(contents()).toEqual(before);
  });

  test('a screenshot over the picture that another scenario compares with', () => {
    const oled = join(ROOT, 'public/demos/oled');
    const head = `firmware: ${oled}/oled.elf\nboard: ${oled}/board.yaml\nsteps:\n`;
    fs.writeFileSync(at('a.yaml'), `${head}  - take-screenshot: { save-to: kept.png }\n`);
    fs.writeFileSync(at('b.yaml'), `${head}  - take-screenshot: { compare-with: kept.png }\n`);
    fs.writeFileSync(at('kept.png'), 'kept');
    expect(here('test', 'a.yaml', 'b.yaml').stderr).toContain('is both a screenshot and an input');
    expect(text('kept.png')).toBe('kept');
  });
});

describe.runIf(posix)('an old file stays whole', () => {
  test.each([
    `${run} --board card.yaml --image card=old --save-image card=old`,
    'run app.elf --for 50ms --vcd old',
    'test b.yaml --coverage old',
  ])('when the new one does not fit: %s', (call) => {
    const before = contents();
    expect(shell(`ulimit -f 1; k ${call}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Cannot write old: file too large'),
    });
    // An old coverage file must not pass for this run's.
    expect(contents()).toEqual(call.includes('coverage') ? { ...before, old: '' } : before);
  });

  test('when the run is killed', async () => {
    const { child, printed, ended } = start(['run', at('app.elf'), '--vcd', at('old')]);
    await printed(/\n/);
    child.kill('SIGKILL');
    await ended;
    expect(text('old')).toBe('old');
  });
});

describe.runIf(posix)('an output goes where its name leads', () => {
  test('through a link, and keeps its mode', () => {
    fs.symlinkSync('old', at('link'));
    fs.chmodSync(at('old'), 0o600);
    expect(here(...RUN, '--report', 'link').status).toBe(0);
    expect(fs.readlinkSync(at('link'))).toBe('old');
    expect(JSON.parse(text('old')).seconds).toBe(0.001);
    expect(fs.statSync(at('old')).mode & 0o777).toBe(0o600);
  });

  test.each(['| cat >> old', '>> old'])('to /dev/stdout %s', (redirection) => {
    shell(`k ${run} --uart 5 --report /dev/stdout ${redirection}`);
    expect(JSON.parse(text('old').slice('old'.length)).seconds).toBe(0.001);
    expect(text('old')).toMatch(/^old\{/);
  });

  test('into a named pipe, once', async () => {
    execFileSync('mkfifo', [at('pipe')]);
    const { ended } = start(['test', at('b.yaml'), '--junit', at('pipe')]);
    expect((await readFile(at('pipe'), 'utf8')).match(/<testcase /g)).toHaveLength(1);
    expect((await ended).status).toBe(0);
    expect(fs.statSync(at('pipe')).isFIFO()).toBe(true);
  });

  test('to /dev/null, twice', () => {
    expect(here(...RUN, '--report', '/dev/null', '--vcd', '/dev/null').status).toBe(0);
  });
});

test('an image that is short of its memory draws a remark', () => {
  const { status, stderr } = here(...RUN, '--board', 'card.yaml', '--image', 'card=old');
  expect([status, stderr]).toEqual([0, expect.stringContaining('old has 3 bytes, and card holds 4194304')]);
});

describe('no pass is left behind', () => {
  const outputs = () => ['--junit', at('out.xml'), '--coverage', at('out.info')];

  test.runIf(posix).each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
    ['SIGKILL', null],
  ] as const)('by a run that %s stops', async (signal, status) => {
    const args = ['test', at('a.yaml'), at('b.yaml'), '--jobs', '1', ...outputs()];
    expect(k10board(args).status).toBe(0);
    expect(text('out.xml')).toContain('tests="2" failures="0" errors="0"');
    fs.writeFileSync(at('b.yaml'), 'firmware: app.elf\nsteps:\n  - delay: 9000000s\n');
    const { child, printed, ended } = start(args);
    await printed(/PASS/);
    child.kill(signal);
    expect((await ended).status).toBe(status);
    expect(text('out.xml')).toContain('tests="2" failures="0" errors="1"');
    expect(text('out.xml')).toContain('stopped before this scenario ended');
    expect(text('out.info').includes('end_of_record')).toBe(status !== null);
  });

  test('by a run whose scenarios are gone', () => {
    expect(k10board(['test', at('b.yaml'), ...outputs()]).status).toBe(0);
    fs.rmSync(at('b.yaml'));
    expect(k10board(['test', at('b.yaml'), ...outputs()]).status).toBe(2);
    expect(text('out.xml')).toContain('errors="1"');
  });
});
