// The page's debugger against a real gdb-multiarch, on the starter project as it ships: at -O2, with its calls inlined.
import { execFile, execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, expect, it } from 'vitest';
import { open } from '../../emulator-worker/simulation/debugging/testing/open-session';
import { scratchFolder } from '../cli/command';
import { startGdbServer } from '../cli/gdb-server';

const project = scratchFolder()('starter');
const SHIPPED = join(project, 'shipped.elf');
const source = readFileSync('starter/main.c', 'utf8');
const lineOf = (text, within = source) => within.split('\n').findIndex((line) => line.includes(text)) + 1;
const STEPS = { next: 'over', step: 'into', finish: 'out' };
const times = (count, command) => Array(count).fill(command);
const from = (where, count = 1) => [`break ${where}`, ...times(count, 'continue'), 'delete'];
const moves = (command) => command === 'continue' || command in STEPS;
/** Such as `put:56 print:61 main:68`. What a handler has interrupted is left out. */
const trimmed = (frames) =>
  frames.slice(0, frames.findIndex((frame) => /^(main|SysTick_Handler):/.test(frame)) + 1).join(' ');

function build(text, output) {
  writeFileSync(join(project, 'main.c'), text);
  execFileSync('make', ['-s', '-B', '-C', project]);
  cpSync(join(project, 'build/app.elf'), output);
}

beforeAll(() => {
  cpSync('starter', project, { recursive: true });
  build(source, SHIPPED);
});

async function gdbStops(commands) {
  const { port } = await startGdbServer([SHIPPED]);
  const script = commands.flatMap((command) =>
    moves(command) ? [command, 'echo @@\\n', 'backtrace'] : command,
  );
  const args = [`target remote 127.0.0.1:${port}`, ...script, 'kill'].flatMap((command) => ['-ex', command]);
  const { stdout } = await promisify(execFile)('gdb-multiarch', ['-nx', '-batch', SHIPPED, ...args]);
  return stdout
    .split('@@\n')
    .slice(1)
    .map((text) => [...text.matchAll(/^#\d+ +(?:0x\w+ in )?(\w+) .*:(\d+)$/gm)])
    .map((frames) => trimmed(frames.map(([, name, line]) => `${name}:${line}`)));
}

async function ownStops(commands) {
  const { host, debugging, pass, stack } = await open(SHIPPED);
  return commands.flatMap((command) => {
    if (command.startsWith('break ')) debugging.addPoint(command.slice('break '.length));
    if (command === 'delete') for (const { id } of debugging.state().points) debugging.removePoint(id);
    if (!moves(command)) return [];
    if (command === 'continue') host.runner.run();
    else debugging.step(STEPS[command]);
    pass(30);
    return trimmed(stack());
  });
}

it.each([
  [
    'a breakpoint in each inlined function',
    ['pins_init', 'uart_init', 'tick_init', 'print', 'put', 'sample_button'].flatMap((name) => from(name)),
  ],
  ['a breakpoint that is met again', from('put', 3)],
  ['steps over the lines of an inlined call', [...from('sample_button'), 'next', 'next']],
  // The button is sampled at every tenth tick.
  ['steps into an inlined call', [...from('SysTick_Handler', 10), ...times(5, 'step')]],
])('stops where GDB does: %s', async (_, commands) => {
  expect(await ownStops(commands)).toEqual(await gdbStops(commands));
});

// The compiler has mixed the instructions of neighbouring calls, and GDB goes to and fro between their lines.
it.each([
  ['next', 6, 10],
  ['step', 22, 26],
])('visits the lines that GDB does with %s, but in the order of the source', async (command, own, gdb) => {
  const ours = await ownStops([...from('main'), ...times(own, command)]);
  expect(new Set(ours)).toEqual(new Set(await gdbStops([...from('main'), ...times(gdb, command)])));
  const inMain = ours.map((stop) => Number(stop.split(':').at(-1))).slice(0, -1);
  expect(inMain).toEqual(inMain.toSorted((a, b) => a - b));
});

it('steps out of an inlined call to the line at which GDB is past it', async () => {
  const ours = await ownStops([...from('pins_init'), 'finish']);
  expect(ours.at(-1)).toBe((await gdbStops([...from('main'), 'next'])).at(-1));
  expect(ours.at(-1)).toBe(`main:${lineOf('  uart_init();')}`);
});

// Here GDB runs on into the interrupted code, as the handler's last line has no statement.
it.each([
  ['out of it', [...from('sample_button'), 'finish']],
  ['over it', [...from(`main.c:${lineOf('== 0) sample_button()')}`, 10), 'next']],
])('stays in the caller of a last inlined call, on a step %s', async (_, commands) => {
  expect((await ownStops(commands)).at(-1)).toBe(`SysTick_Handler:${lineOf('== 0) sample_button()') + 1}`);
});

const STATEMENTS = [
  'presses++',
  'milliseconds++',
  'GPIO_PDDR(PORT_A)',
  'UART0_C2 =',
  'UART0_D = byte',
  '  tick_init();',
  'print("pressed',
];

it.each([
  ['lines above it', source.replace('#include "k10.h"', '$&\n\n\n')],
  [
    'statements beside it',
    source
      .replace('  milliseconds++;', '  SYST_CVR = 1;\n$&')
      .replace('  UART0_C2 =', '  UART0_C2 |= 1;\n  UART0_BDH = 0;\n$&')
      .replace('  uart_init();', '$&\n  presses = 3;'),
  ],
])('a breakpoint follows its statement into a build with %s', async (_, edited) => {
  const { debugging, load } = await open(SHIPPED);
  for (const text of STATEMENTS) debugging.addPoint(`main.c:${lineOf(text)}`);
  const output = join(project, 'edited.elf');
  build(edited, output);
  await load('firmware', output);
  expect(debugging.state().points.map(({ title, problem }) => problem ?? title)).toEqual(
    STATEMENTS.map((text) => `main.c:${lineOf(text, edited)}`),
  );
});

it('a breakpoint on a statement that is gone says so', async () => {
  const { debugging, load } = await open(SHIPPED);
  debugging.addPoint(`main.c:${lineOf('SYST_CVR = 0')}`);
  const output = join(project, 'edited.elf');
  build(source.replace('  SYST_CVR = 0;\n', ''), output);
  await load('firmware', output);
  expect(debugging.state().points).toMatchObject([
    { places: [], problem: expect.stringContaining('could not be followed') },
  ]);
});
