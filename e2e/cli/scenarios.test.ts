import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { expect, it } from 'vitest';
import { decodeLink } from '../../emulator-worker/formats/link/link';
import { k10board, ROOT, scratchFolder, SILENT_ECHO, start } from './command';

const scratch = scratchFolder();
const DEMOS = join(ROOT, 'public/demos');

function write(name, steps, head = '') {
  mkdirSync(dirname(scratch(name)), { recursive: true });
  const text = `firmware: ${JSON.stringify(SILENT_ECHO)}\nsteps:\n${steps.map((step) => `  - ${step}\n`).join('')}`;
  writeFileSync(scratch(name), text + head);
  return scratch(name);
}

it('every demo passes its scenario', () => {
  const { length } = JSON.parse(readFileSync(join(DEMOS, 'index.json'), 'utf8'));
  const { status, stdout } = k10board(['test', DEMOS]);
  expect(stdout).toContain(`\n${length} passed, 0 failed,`);
  expect(status).toBe(0);
});

it('the first demos pass on the interpreter too', () => {
  const folders = ['blink', 'shell', 'pwm-fade', 'slider-pwm', 'button', 'tasks'].map((name) =>
    join(DEMOS, name),
  );
  expect(k10board(['test', ...folders, '--engine', 'interpreter']).stdout).toContain('\n6 passed, 0 failed,');
});

it('explains a failure as text and as JUnit, with a link to its moment', () => {
  const steps = [
    'write-serial: "<b>&]]>\\x1b\\uffff\\n"',
    'wait-serial: "\\n"',
    'expect-pin: { pin: PTB17, value: 0 }',
  ];
  const path = write('fails.yaml', steps, `name: '"a" & <b>'`);
  const outputs = ['--junit', scratch('out.xml'), '--coverage', scratch('out.info')];
  const { status, stdout } = k10board(['test', path, ...outputs, '--page-url', 'http://127.0.0.1:1/k10/']);
  expect(status).toBe(1);
  expect(stdout).toContain(`${path}:5: step 3, line 5: ${steps[2]}\n    expected: 0\n    actual:   1\n`);
  expect(stdout).toContain('| <b>&]]>\\u001b');

  const { moment } = decodeLink(/link: http:\/\/127\.0\.0\.1:1\/k10\/#(\S+)/.exec(stdout)[1]);
  expect(moment.inputs.map(({ input }) => input.kind)).toEqual(['serial']);
  expect(Number(moment.picoseconds) / 1e12).toBeCloseTo(Number(/at: +(\S+) s/.exec(stdout)[1]), 5);

  const xml = readFileSync(scratch('out.xml'), 'utf8');
  expect(xml).not.toMatch(/[^\n -\ufffd]|\]\]>/);
  const { testsuite } = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(
    xml,
    true,
  ).testsuites;
  expect(testsuite).toMatchObject({
    tests: '1',
    failures: '1',
    errors: '0',
    testcase: { name: '"a" & <b>' },
  });
  expect(testsuite.testcase.failure['#text']).toContain('| <b>&]]>');
  expect(readFileSync(scratch('out.info'), 'utf8')).toMatch(
    /silent-echo\/main\.c\n[^]*DA:\d+,0\n[^]*DA:\d+,1\n/,
  );
});

it('remarks on text that YAML drops, on standard error and in JUnit', () => {
  const path = write('dropped.yaml', ['write-serial: "duty"', 'wait-serial: duty #99']);
  const { stderr } = k10board(['test', path, '--junit', scratch('dropped.xml')]);
  expect(stderr).toContain(`${path}: Line 4: YAML takes "#99" for a comment`);
  expect(readFileSync(scratch('dropped.xml'), 'utf8')).toContain('#99');
});

it('gives each scenario of a folder to one shard, and goes on past one that is mistyped', () => {
  for (const name of ['a.yaml', 'b/c.YML', 'node_modules/d.yaml']) write(`suite/${name}`, ['delay: 1ms']);
  const mistyped = write('suite/b/a.yaml', ['dleay: 1ms']);
  writeFileSync(scratch('suite/board.yaml'), 'version: 1\ndevices: []\n');
  const shards = ['1/2', '2/2', '4/4'].map((shard) =>
    k10board(['test', scratch('suite'), scratch('suite/a.yaml'), '--shard', shard]),
  );
  const ran = ({ stdout }) =>
    [...stdout.matchAll(/\] (\w+) \S+suite.(\S+)/g)].map(([, verdict, name]) => `${verdict} ${name}`).sort();
  expect(shards.map(ran)).toEqual([
    ['PASS a.yaml', `PASS ${join('b', 'c.YML')}`],
    [`ERROR ${join('b', 'a.yaml')}`],
    [],
  ]);
  expect(shards.map(({ status }) => status)).toEqual([0, 2, 0]);
  expect(shards[1].stderr).toBe(
    `k10board: ${mistyped}: Line 3: Unknown step "dleay". The nearest is delay.\n`,
  );
});

it.skipIf(availableParallelism() < 2 || process.platform === 'win32')(
  'runs scenarios side by side, and tells of each as it ends',
  async () => {
    // The first scenario's firmware is a pipe, which is filled only when the second has passed.
    const pipe = scratch('late.elf');
    execFileSync('mkfifo', [pipe]);
    const [first, second] = [write('cores/a.yaml', ['reset']), write('cores/b.yaml', ['reset'])];
    writeFileSync(first, `firmware: ${JSON.stringify(pipe)}\nsteps: [reset]\n`);
    const { printed, ended } = start(['test', first, second]);
    expect(await printed(/\n/)).toContain(`[1/2] PASS ${second}`);
    await writeFile(pipe, readFileSync(SILENT_ECHO));
    expect((await ended).stdout).toContain(`[2/2] PASS ${first}`);
  },
);

it('refuses a wrong call in one line, and overwrites no input', () => {
  const path = write('kept.yaml', ['reset']);
  mkdirSync(scratch('empty'));
  for (const args of [
    [],
    [scratch('empty')],
    [scratch('absent')],
    [path, '--shard', '3/2'],
    [path, '--junit', path],
  ])
    expect(k10board(['test', ...args])).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/^k10board: .*\n$/),
    });
  expect(readFileSync(path, 'utf8')).toContain('reset');
});
