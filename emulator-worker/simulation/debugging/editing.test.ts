import { expect, test } from 'vitest';
import { marksIn, open } from './testing/open-session';

const MISHAPS = 'e2e/firmware/mishaps/mishaps.elf';
const lineOf = marksIn('e2e/firmware/mishaps/main.c');
const UART0 = 0x4006_a000;

async function stoppedAt(where: string, path = MISHAPS) {
  const opened = await open(path);
  opened.debugging.addPoint(where);
  opened.pass(100);
  opened.debugging.removePoint(opened.debugging.state().points[0].id);
  return opened;
}

test('a variable takes a number, a name or a sum, and refuses what does not fit', async () => {
  const { debugging, value } = await stoppedAt('tally');
  const assigned = (name, text) => (debugging.assign(name, 0, text), value(name));
  expect(assigned('total', '0x10 + 1')).toBe('17');
  expect(assigned('gain', '-0.25')).toBe('-0.25');
  expect(assigned('mishap', 'NULL_CALL')).toBe('NULL_CALL');
  expect(assigned('callback', 'notify')).toContain('<notify>');
  expect(assigned('noise[1]', '5')).toBe('5');
  expect(assigned('offset', '-100')).toMatch(/^-100/);
  expect(() => debugging.assign('offset', 0, '300')).toThrow('300 does not fit in 8 bits');
  expect(() => debugging.assign('total', 0, '1.5')).toThrow('takes a whole number');
  expect(() => debugging.assign('total + 1', 0, '1')).toThrow('no place of its own');
  const [offset] = debugging.values({ kind: 'watches', expressions: ['offset'] }, 0, new Map());
  expect(offset.hexText).toMatch(/^0x9C/);
});

test('a local that lives in a register is edited there, and the program goes on with it', async () => {
  const { debugging, pass, value } = await stoppedAt(`main.c:${lineOf('add')}`);
  debugging.assign('amount', 0, '256');
  debugging.step('out');
  pass(10);
  expect(value('total')).toBe(String(256 ^ 0x5a));
});

test('a register or a field is written alone', async () => {
  const { debugging, value } = await stoppedAt('uart_put', 'public/demos/shell/shell.elf');
  const divisor = [value('UART0_BDH'), value('UART0_BDL')];
  debugging.assign('UART0_C2', 0, '0x0C');
  debugging.assign('UART0_C2.TE', 0, '0');
  expect(value('UART0_C2')).toBe('0x04');
  expect([value('UART0_BDH'), value('UART0_BDL')]).toEqual(divisor);
  expect(debugging.memory(UART0, 4, 4).map(({ register, size }) => [register, size])).toEqual(
    ['BDH', 'BDL', 'C1', 'C2'].map((name) => [`UART0_${name}`, 1]),
  );
});

test('SysTick and the NVIC are modules, and a field leaves the other interrupts alone', async () => {
  const { debugging, value } = await stoppedAt('square', 'e2e/firmware/debuggee/debuggee.elf');
  expect(debugging.modules().map(({ name }) => name)).toEqual(expect.arrayContaining(['SysTick', 'NVIC']));
  expect([value('SYST_RVR.RELOAD'), value('SYST_CSR.TICKINT')]).toEqual(['96', '1']);
  // These are IRQ 68 and 69.
  debugging.assign('NVIC_ISER2.PIT0', 0, '1');
  debugging.assign('NVIC_ISER2.PIT1', 0, '1');
  debugging.assign('NVIC_ICER2.PIT0', 0, '1');
  expect(value('NVIC_ISER2')).toBe('0x00000020');
});

test('a write to a module whose clock is off is refused, and blames no line', async () => {
  const { host, debugging } = await stoppedAt('tally');
  expect(() => debugging.assign('UART0_C2', 0, '4')).toThrow('Set SIM_SCGC4[UART0] first');
  expect(() => debugging.writeMemory(UART0, 1, 4)).toThrow('The clock of UART0 is off');
  expect(host.runner.frame().status.diagnostics).toEqual([]);
});

test('a reset while paused shows the start of the program', async () => {
  const { host, debugging, stack } = await stoppedAt('count');
  expect(stack()[1]).toBe(`main:${lineOf('inlined')}`);
  host.controls.reset();
  expect(debugging.state()).toMatchObject({ stop: null, stack: [{ function: 'Reset_Handler' }] });
});

test.each([
  ['over', `main.c:${lineOf('inlined')}`],
  ['out', 'count'],
])(
  'a step %s an inlined call ends at the next line, whose code the compiler has mixed with it',
  async (kind, where) => {
    const { debugging, pass, stack } = await stoppedAt(where);
    debugging.step(kind);
    pass(10);
    expect(stack()[0]).toBe(`main:${lineOf('tally')}`);
  },
);

test('a watchpoint shows the line that wrote', async () => {
  const { host, debugging, pass, stack } = await stoppedAt('tally');
  debugging.addPoint({ kind: 'watch', expression: 'total', access: 'write', frame: 0 });
  for (const mark of ['add', 'mix']) {
    host.runner.run();
    pass(10);
    expect(stack()[0]).toBe(`tally:${lineOf(mark)}`);
  }
});

test('breakpoints follow their statement into a rebuild, or say that they could not', async () => {
  const { debugging, load, pass, stack } = await stoppedAt('tally');
  const [fill, tally] = ['fill', 'tally'].map((name) => debugging.locate(name, 0).address & ~1);
  for (const mark of ['mix', 'even']) debugging.addPoint(`main.c:${lineOf(mark)}`);
  for (const address of [fill + 2, tally + 2]) debugging.addPoint({ kind: 'address', address });
  await load('firmware', 'e2e/firmware/mishaps/mishaps-edited.elf');
  const [mix, even, inFill, inTally] = debugging.state().points;
  expect([mix.title, even.title]).toEqual(['mix', 'even'].map((mark) => `main.c:${lineOf(mark) + 3}`));
  expect(debugging.locate('fill', 0).address & ~1).not.toBe(fill);
  expect(inFill.places).toMatchObject([{ address: (debugging.locate('fill', 0).address & ~1) + 2 }]);
  expect(inTally).toMatchObject({ places: [], problem: expect.stringContaining('could not be followed') });
  pass(10);
  expect(stack().slice(0, 2)).toEqual([`count:${lineOf('even') + 3}`, `main:${lineOf('inlined') + 3}`]);
});

test('a bare number is a line of the file that is shown', async () => {
  const { debugging } = await open(MISHAPS);
  expect(() => debugging.addPoint('71')).toThrow('An address begins with 0x');
  debugging.addPoint(String(lineOf('mix')), 'main.c');
  expect(debugging.state().points[0].title).toBe(`main.c:${lineOf('mix')}`);
});
