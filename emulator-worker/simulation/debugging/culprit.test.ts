import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Board, ENGINE_NAMES } from '../../board';
import { marksIn, open } from './testing/open-session';

const lineOf = marksIn('e2e/firmware/mishaps/main.c');

/** The program has run for long enough to be translated. */
async function afterMishap(mishap: string) {
  const opened = await open('e2e/firmware/mishaps/mishaps.elf');
  const { host, debugging, pass } = opened;
  pass(50);
  debugging.assign('mishap', 0, mishap);
  pass(10);
  const [{ message }] = host.runner.frame().status.diagnostics;
  await debugging.goToDiagnostic(0);
  return { ...opened, message };
}

test.each(['NULL_CALL', 'CALL_OF_NOTHING'])('%s is blamed on the call, with its callers', async (mishap) => {
  const { message, stack } = await afterMishap(mishap);
  expect(message).toContain(`HardFault at main.c:${lineOf('callback')} in notify`);
  expect(message).not.toContain('vector_table');
  expect(stack().slice(0, 2)).toEqual([`notify:${lineOf('callback')}`, `main:${lineOf('notify')}`]);
});

test('a fault in data that has been jumped to leads to the jump', async () => {
  const { debugging, stack } = await afterMishap('CALL_OF_DATA');
  expect(stack().slice(0, 2)).toEqual([`notify:${lineOf('callback')}`, `main:${lineOf('notify')}`]);
  const noise = debugging.locate('noise', 0).address.toString(16).toUpperCase();
  expect(debugging.state().stop).toContain(`This jumps to 0x${noise}`);
});

test('a smashed return is blamed on the return, with the callers that the stack has lost', async () => {
  const { message, stack } = await afterMishap('SMASHED_RETURN');
  expect(message).toMatch(new RegExp(`^HardFault at main.c:${lineOf('return')} in receive.*0x41414140`));
  expect(stack().slice(0, 2)).toEqual([`receive:${lineOf('return')}`, `main:${lineOf('receive')}`]);
});

test.each([1, 2, 3, 4])(
  'both engines blame the same instruction at the same cycle for mishap %i',
  (mishap) => {
    const [first, second] = ENGINE_NAMES.map((engine) => {
      const board = new Board({ firmware: readFileSync('e2e/firmware/mishaps/mishaps.elf'), engine });
      board.run(0.02);
      board.writeMemory(board.symbol('mishap').address, Uint8Array.of(mishap));
      board.run(0.001);
      return board;
    });
    expect(first.diagnostics).toMatchObject([{ code: 'fault' }]);
    expect(second.diagnostics).toEqual(first.diagnostics);
  },
);

const mistakes = readFileSync('e2e/firmware/diagnostics/main.c', 'utf8');
const blamed = /MISTAKES\[\]\)\(void\) = \{([^}]*)/
  .exec(mistakes)[1]
  .match(/\w+/g)
  .map((name, number) => ({ name, number }))
  .filter(({ name }) => name === 'watchdog' || mistakes.includes(`blame ${name} `));

test.each(blamed)('each diagnostic of $name leads to the line that it names', async ({ name, number }) => {
  const { host, debugging, pass } = await open('e2e/firmware/diagnostics/diagnostics.elf');
  // The program takes the number of its mistake from port D.
  for (let bit = 0; bit < 7; bit++) host.controls.setPin(`PTD${bit}`, (number >> bit) & 1);
  host.controls.setPin('PTC6', 0);
  if (name === 'count_not_latched') host.controls.configure({ part: 'MK10DN512' });
  if (name === 'uninitialized') host.controls.setCheckUninitialized(true);
  let diagnostics = [];
  for (let round = 0; round < 150 && diagnostics.length === 0; round++) {
    pass(10);
    diagnostics = host.runner.frame().status.diagnostics ?? diagnostics;
  }
  expect(diagnostics).not.toEqual([]);
  for (const [index, { file, line }] of diagnostics.entries()) {
    await debugging.goToDiagnostic(index);
    expect(debugging.state().stack[0]).toMatchObject({ file, line });
  }
});
