import { expect, test } from 'vitest';
import { marksIn, open } from './testing/open-session';

const DEBUGGEE = 'e2e/firmware/debuggee/debuggee.elf';
const lineOf = marksIn('e2e/firmware/debuggee/main.c');

test('breakpoints stay through a rebuild, and go with another firmware', async () => {
  const { debugging, load, pass } = await open(DEBUGGEE);
  debugging.addPoint('spoil');
  debugging.addPoint(` MAIN.C : ${lineOf('product')}`);
  await load();
  pass(20);
  expect(
    debugging
      .state()
      .stack.map((frame) => frame.function)
      .slice(0, 2),
  ).toEqual(['square', 'main']);
  debugging.step('out');
  pass(20);
  expect(debugging.state().stack[0].function).toBe('main');
  await load('other');
  expect(debugging.state().points).toEqual([]);
});

test('a point that has no place is refused with its cause', async () => {
  const { debugging } = await open(DEBUGGEE);
  expect(() => debugging.addPoint('nowhere')).toThrow('no function named nowhere');
  expect(() => debugging.addPoint('main.c:999')).toThrow('at or after line 999');
  expect(() => debugging.addPoint('0x30000000')).toThrow('nothing at 0x30000000');
  expect(() => debugging.addPoint({ kind: 'watch', expression: '1 + 1', access: 'write', frame: 0 })).toThrow(
    'not in memory',
  );
  expect(debugging.state().points).toEqual([]);
});

test('a cancelled search leaves the board and its past as they were', async () => {
  const { host, debugging, clock, pass, value } = await open(DEBUGGEE);
  pass(20);
  host.runner.pause();
  const [before, ticks] = [host.runner.frame().history, value('ticks')];
  clock.tick = 100;
  const search = debugging.goToLastWrite('ledger.target', 0);
  expect(debugging.progress()).toBeLessThan(1);
  expect(host.runner.frame()).toBeNull();
  debugging.cancelSearch();
  pass(5);
  await search;
  expect([host.runner.frame().history, value('ticks'), debugging.state().stop]).toEqual([
    before,
    ticks,
    null,
  ]);
});

test('a command that cancels a step back is carried out', async () => {
  const { host, debugging, clock, pass } = await open(DEBUGGEE);
  pass(20);
  clock.tick = 100;
  const search = debugging.stepBack('line');
  expect(debugging.progress()).not.toBeNull();
  clock.tick = 0;
  host.runner.run();
  pass(5);
  await search;
  expect(host.runner.frame().status).toMatchObject({ running: true, inThePast: false });
});

test('after reset the clock tree is that of FEI mode', async () => {
  const { debugging } = await open(DEBUGGEE);
  const { mode, clocks } = debugging.clocks();
  expect(mode).toBe('FEI');
  expect(clocks).toContainEqual({
    name: 'MCGFLLCLK',
    hz: 32_768 * 640,
    from: { name: 'Slow IRC', ratio: '×640' },
  });
  expect(clocks).toContainEqual({ name: 'MCGPLLCLK', hz: 0, from: null });
  expect(clocks.find(({ name }) => name === 'Flash').from).toEqual({ name: 'MCGOUTCLK', ratio: '÷2' });
});

test('every register of every module can be read, and looking changes nothing', async () => {
  const [looked, plain] = [
    await open('public/demos/shell/shell.elf'),
    await open('public/demos/shell/shell.elf'),
  ];
  for (const { host, pass } of [looked, plain]) {
    host.controls.sendSerial(0, Buffer.from('help\r'));
    pass(10);
  }
  for (const { name } of looked.debugging.modules()) {
    const rows = looked.debugging.values({ kind: 'module', name }, 0, new Map());
    expect(rows.length, name).toBeGreaterThan(0);
    expect(rows.filter(({ error }) => error)).toEqual([]);
  }
  for (const { pass } of [looked, plain]) pass(20);
  expect(looked.host.runner.frame().serial).toEqual(plain.host.runner.frame().serial);
  expect(looked.debugging.registers()).toEqual(plain.debugging.registers());
});

test('a chosen code pauses in the handler, and a watchpoint leads back to the write', async () => {
  const { host, debugging, pass, value } = await open(DEBUGGEE);
  debugging.setPauseOn('fault', true);
  pass(30);
  expect(debugging.state().stop).toContain('diagnostic fault');
  expect(debugging.state().stack[1]).toMatchObject({ function: 'main', interrupted: true });
  debugging.addPoint({ kind: 'watch', expression: 'ledger.target', access: 'write', frame: 0 });
  await debugging.runBack();
  expect(debugging.state().stop).toBe('Watchpoint: ledger.target is about to be written with 0x30000000.');
  expect(debugging.state().stack[0].line).toBe(lineOf('spoil'));
  expect(() => debugging.writeRegister('r9', 0x1234)).toThrow('its recording goes on');
  host.runner.dropFuture();
  debugging.writeRegister('r9', 0x1234);
  debugging.writeMemory(debugging.locate('sink', 0).address, 4, 77);
  expect([value('$r9'), value('sink')]).toEqual(['0x00001234', '77']);
});

test("a port's output leads back to its set and clear registers", async () => {
  const { debugging, pass, value } = await open('public/demos/blink/blink.elf');
  pass(100);
  await debugging.goToLastWrite('GPIOA_PDOR', 0);
  // The first LED is on PTA10.
  expect(debugging.state().stop).toBe(
    'Last write: GPIOA_PDOR is about to be written with 0x00000400 through PCOR.',
  );
  expect(value('GPIOA_PDOR >> 10 & 1')).toBe('1');
});

test('the last write may be by DMA', async () => {
  const { debugging, pass } = await open('public/demos/adc-dma/adc-dma.elf');
  pass(100);
  await debugging.goToLastWrite('samples', 0);
  expect(debugging.state().stop).toMatch(
    /^Last write: samples is about to be written with 0x\w{4} by DMA\.$/,
  );
});

test('a local in a register, and a core register, lead back to their last change', async () => {
  const { host, debugging, pass, value } = await open(DEBUGGEE);
  debugging.addPoint('spoil');
  pass(30);
  const [round] = debugging.values({ kind: 'watches', expressions: ['round'] }, 1, new Map());
  expect(round).toMatchObject({ text: '2000', address: null });
  await debugging.goToLastWrite('round', 1);
  expect(debugging.state().stop).toBe('Last change: round is about to go from 1999 to 2000.');
  expect(debugging.state().stack[0].function).toBe('main');

  debugging.addPoint(`main.c:${lineOf('add')}`);
  host.runner.run();
  pass(10);
  expect(Number(value('$r0'))).toBe(2000 * 2000);
  await debugging.goToLastWrite('$r0', 0);
  const [{ function: writer, address }] = debugging.state().stack;
  expect([writer, debugging.disassemble(address, 1, 0)[0].text]).toEqual([
    'square',
    expect.stringMatching(/^mul\S* r0/),
  ]);
  expect(debugging.state().stop).toMatch(/r0 is about to go from 0x000007D0 to 0x003D0900/);
});

test('a step in a handler that never returns ends, or says where the core is', async () => {
  const { host, debugging, pass } = await open(DEBUGGEE);
  pass(30);
  host.runner.pause();
  debugging.step('over');
  pass(10);
  expect(debugging.state().stop).toBe('This is an endless loop, in the handler of HardFault.');
  debugging.step('out');
  pass(10);
  expect(debugging.state().stepping).toMatch(/in an endless loop in \w+, in the handler of HardFault/);
  host.runner.pause();
  expect(debugging.state()).toMatchObject({ stepping: null, stack: { 0: { exceptionName: 'HardFault' } } });

  // The loop's millions of rounds do not hold up a search. The store that faulted took its address from R3.
  host.runner.run();
  pass(1000);
  await debugging.goToLastWrite('$r3', 0);
  expect(debugging.state().stack[0]).toMatchObject({ function: 'main', line: lineOf('use') });
  expect(debugging.state().stop).toContain('to 0x30000000');
});

test('a diagnostic that an input raises pauses the board, and has its moment, in the past too', async () => {
  const { host, debugging, pass } = await open('public/demos/blink/blink.elf');
  debugging.setPauseOn('pin-contention', true);
  pass(100);
  const moment = host.runner.frame().history.end / 2n;
  await host.runner.travelTo(moment);
  host.runner.dropFuture();
  // The first LED's pin is driven low.
  host.controls.setPin('PTA10', 1);
  host.runner.run();
  pass(20);
  expect(debugging.state().stop).toBe('Stopped by the diagnostic pin-contention.');
  host.runner.run();
  pass(20);
  expect(host.runner.frame().history.present).toBeGreaterThan(moment);
  await debugging.goToDiagnostic(0);
  expect(host.runner.frame().history.present).toBe(moment);
});

test('a chosen code pauses on its repeats too', async () => {
  const { host, debugging, pass } = await open(DEBUGGEE);
  pass(30);
  debugging.setPauseOn('fault', true);
  host.controls.reset();
  pass(30);
  expect(debugging.state().stop).toBe('Stopped by the diagnostic fault, raised 2 times now.');
});
