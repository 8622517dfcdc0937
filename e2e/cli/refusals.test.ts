import { copyFileSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { demo, k10board, ROOT, scratchFolder } from './command';

const scratch = scratchFolder();
const RUN = ['run', demo('blink'), '--for', '1ms'];

function expectRefusal(args, cause) {
  const { status, stdout, stderr } = k10board(args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/^k10board: [^\n]+\n$/);
  expect(stderr).toMatch(cause);
}

test.each([
  ['run', '--vcd', '--junit'],
  ['gdb', '--port', '--junit'],
  ['test', '--junit', '--vcd'],
  ['serve', '--port', '--vcd'],
])('%s --help gives its own options', (command, own, other) => {
  const { status, stdout } = k10board([command, '--help']);
  expect([status, stdout.includes(own), stdout.includes(other)]).toEqual([0, true, false]);
  expect(k10board(['help', command]).stdout).toBe(stdout);
});

test('--help offers the commands that exist, and --version is that of the package', () => {
  const help = k10board(['--help']);
  expect(help.status).toBe(0);
  expect([...help.stdout.matchAll(/^ {2}k10board (\w+)/gm)].map(([, name]) => name)).toEqual([
    'run',
    'gdb',
    'test',
    'serve',
  ]);
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(k10board(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
});

describe('a wrong call', () => {
  test.each([
    [[], 'A command is needed'],
    [['ran'], 'Unknown command "ran"'],
    [['run'], 'needs a firmware file'],
    [['serve', '--port', '70000'], '0 to 65535'],
  ])('%j', (args, cause) => expectRefusal(args, cause));

  test.each([
    [['second.elf'], 'one firmware file'],
    [['--cristal', '8MHz'], 'The nearest is --crystal'],
    [['--report'], '--report needs a value'],
    [['--for', '2'], 'with its unit'],
    [['--crystal', '8'], '1 kHz to 100 MHz'],
    [['--uart', '6'], '0 to 5'],
    [['--engine', 'jit'], 'Unknown engine'],
    [['--part', 'MK20DX256Z'], 'Unknown part'],
    [['--part', 'mk10dn64vlq10'], 'The parts are'],
    [['--set', 'PTB0'], 'PIN=VALUE'],
    [['--set', 'PTB0=2'], 'a voltage such as'],
    [['--set', 'PTB0=12V'], '0 to 5.5 V'],
    [['--set', 'PBT0=1'], 'Unknown pin "PBT0"'],
  ])('run %j', (args, cause) => expectRefusal([...RUN, ...args], cause));
});

test('an option that is given twice draws a remark, unless it may repeat', () => {
  const { status, stderr } = k10board([
    ...RUN,
    '--uart',
    '0',
    '--uart',
    '3',
    '--set',
    'PTB0=1',
    '--set',
    'PTB1=1',
  ]);
  expect(status).toBe(0);
  expect(stderr.match(/.*is given.*/g)).toEqual([
    'k10board: --uart is given twice. Only the last counts: 3.',
  ]);
});

describe('a file that cannot be used', () => {
  test('missing, a folder, empty, or not firmware', () => {
    expectRefusal(['run', scratch('none.elf')], /none\.elf: no such file/);
    expectRefusal(['run', scratch('')], 'it is a folder');
    writeFileSync(scratch('empty.bin'), '');
    expectRefusal(['run', scratch('empty.bin')], /empty\.bin: The file is empty/);
    expectRefusal(['run', join(ROOT, 'public/demos/blink/main.c')], /source/);
  });

  test('past its limit', () => {
    writeFileSync(scratch('big'), '');
    truncateSync(scratch('big'), 64 * 2 ** 20 + 1);
    expectRefusal(['run', scratch('big')], '64 MiB');
    expectRefusal([...RUN, '--board', scratch('big')], '1 MiB');
  });

  test('a board file, by its line', () => {
    writeFileSync(scratch('board.yaml'), 'version: 1\ndevices:\n  - id: a\n    type: buton\n');
    expectRefusal([...RUN, '--board', scratch('board.yaml')], /board\.yaml: Line 4: .* nearest is button/);
  });

  test('an output in a missing folder, before the run', () => {
    expectRefusal(['run', demo('blink'), '--report', scratch('none/report.json')], 'Cannot write');
  });

  test('an output that would overwrite the firmware', () => {
    copyFileSync(demo('blink'), scratch('mine.elf'));
    expectRefusal(['run', scratch('mine.elf'), '--for', '1ms', '--vcd', scratch('mine.elf')], 'is both');
    expect(readFileSync(scratch('mine.elf')).equals(readFileSync(demo('blink')))).toBe(true);
  });

  test('its name stays text', () => {
    expectRefusal(['run', scratch('a\x1b[2J\n\x9b.elf')], 'a\\u001b[2J\\u000a\\u009b.elf');
  });
});
