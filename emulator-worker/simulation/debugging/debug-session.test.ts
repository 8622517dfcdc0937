import { expect, test } from 'vitest';
import { marksIn, open } from './testing/open-session';

const DEBUGGEE = 'e2e/firmware/debuggee/debuggee.elf';
const lineOf = marksIn('e2e/firmware/debuggee/main.c');

test('breakpoints stay through a rebuild, and go with another firmware', async () => {
  const { desk, load, pass } = await open(DEBUGGEE);
  desk.addPoint('spoil');
  desk.addPoint(` MAIN.C : ${lineOf('product')}`);
  await load();
  pass(20);
  expect(
    desk
      .state()
      .stack.map((frame) => frame.function)
      .slice(0, 2),
  ).toEqual(['square', 'main']);
  desk.step('out');
  pass(20);
  expect(desk.state().stack[0].function).toBe('main');
  await load('other');
  expect(desk.state().points).toEqual([]);
});

test('a point that has no place is refused with its cause', async () => {
  const { desk } = await open(DEBUGGEE);
  expect(() => desk.addPoint('nowhere')).toThrow('no function named nowhere');
  expect(() => desk.addPoint('main.c:999')).toThrow('at or after line 999');
  expect(() => desk.addPoint('0x30000000')).toThrow('nothing at 0x30000000');
  expect(() => desk.addPoint({ kind: 'watch', expression: '1 + 1', access: 'write', frame: 0 })).toThrow(
    'not in memory',
  );
  expect(desk.state().points).toEqual([]);
});

test('a cancelled search leaves the board and its past as they were', async () => {
  const { host, desk, clock, pass, value } = await open(DEBUGGEE);
  pass(20);
  host.runner.pause();
  const [before, ticks] = [host.runner.frame().history, value('ticks')];
  clock.tick = 100;
  const search = desk.goToLastWrite('ledger.target', 0);
  expect(desk.progress()).toBeLessThan(1);
  expect(host.runner.frame()).toBeNull();
  desk.cancelSearch();
  pass(5);
  await search;
  expect([host.runner.frame().history, value('ticks'), desk.state().stop]).toEqual([before, ticks, null]);
});

test('a command that cancels a step back is carried out', async () => {
  const { host, desk, clock, pass } = await open(DEBUGGEE);
  pass(20);
  clock.tick = 100;
  const search = desk.stepBack('line');
  expect(desk.progress()).not.toBeNull();
  clock.tick = 0;
  host.runner.run();
  pass(5);
  await search;
  expect(host.runner.frame().status).toMatchObject({ running: true, inThePast: false });
});

test('after reset the clock tree is that of FEI mode', async () => {
  const { desk } = await open(DEBUGGEE);
  const { mode, clocks } = desk.clocks();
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
  for (const { name } of looked.desk.modules()) {
    const rows = looked.desk.values({ kind: 'module', name }, 0, new Map());
    expect(rows.length, name).toBeGreaterThan(0);
    expect(rows.filter(({ error }) => error)).toEqual([]);
  }
  for (const { pass } of [looked, plain]) pass(20);
  expect(looked.host.runner.frame().serial).toEqual(plain.host.runner.frame().serial);
  expect(looked.desk.registers()).toEqual(plain.desk.registers());
});

test('a chosen code pauses in the handler, and a watchpoint leads back to the write', async () => {
  const { host, desk, pass, value } = await open(DEBUGGEE);
  desk.setPauseOn('fault', true);
  pass(30);
  expect(desk.state().stop).toContain('diagnostic fault');
  expect(desk.state().stack[1]).toMatchObject({ function: 'main', interrupted: true });
  desk.addPoint({ kind: 'watch', expression: 'ledger.target', access: 'write', frame: 0 });
  await desk.runBack();
  expect(desk.state().stop).toBe('Watchpoint: ledger.target is about to be written with 0x30000000.');
  expect(desk.state().stack[0].line).toBe(lineOf('spoil'));
  expect(() => desk.writeRegister('r9', 0x1234)).toThrow('its recording goes on');
  host.runner.dropFuture();
  desk.writeRegister('r9', 0x1234);
  desk.writeMemory(desk.locate('sink', 0).address, 4, 77);
  expect([value('$r9'), value('sink')]).toEqual(['0x00001234', '77']);
});

test("a port's output leads back to its set and clear registers", async () => {
  const { desk, pass, value } = await open('public/demos/blink/blink.elf');
  pass(100);
  await desk.goToLastWrite('GPIOA_PDOR', 0);
  // The first LED is on PTA10.
  expect(desk.state().stop).toBe(
    'Last write: GPIOA_PDOR is about to be written with 0x00000400 through PCOR.',
  );
  expect(value('GPIOA_PDOR >> 10 & 1')).toBe('1');
});

test('the last write may be by DMA', async () => {
  const { desk, pass } = await open('public/demos/adc-dma/adc-dma.elf');
  pass(100);
  await desk.goToLastWrite('samples', 0);
  expect(desk.state().stop).toMatch(/^Last write: samples is about to be written with 0x\w{4} by DMA\.$/);
});

test('a local in a register, and a core register, lead back to their last change', async () => {
  const { host, desk, pass, value } = await open(DEBUGGEE);
  desk.addPoint('spoil');
  pass(30);
  const [round] = desk.values({ kind: 'watches', expressions: ['round'] }, 1, new Map());
  expect(round).toMatchObject({ text: '2000', address: null });
  await desk.goToLastWrite('round', 1);
  expect(desk.state().stop).toBe('Last change: round is about to go from 1999 to 2000.');
  expect(desk.state().stack[0].function).toBe('main');

  desk.addPoint(`main.c:${lineOf('add')}`);
  host.runner.run();
  pass(10);
  expect(Number(value('$r0'))).toBe(2000 * 2000);
  await desk.goToLastWrite('$r0', 0);
  const [{ function: writer, address }] = desk.state().stack;
  expect([writer, desk.disassemble(address, 1, 0)[0].text]).toEqual([
    'square',
    expect.stringMatching(/^mul\S* r0/),
  ]);
  expect(desk.state().stop).toMatch(/r0 is about to go from 0x000007D0 to 0x003D0900/);
});

test('a step in a handler that never returns ends, or says where the core is', async () => {
  const { host, desk, pass } = await open(DEBUGGEE);
  pass(30);
  host.runner.pause();
  desk.step('over');
  pass(10);
  expect(desk.state().stop).toBe('This is an endless loop, in the handler of HardFault.');
  desk.step('out');
  pass(10);
  expect(desk.state().stepping).toMatch(/in an endless loop in \w+, in the handler of HardFault/);
  host.runner.pause();
  expect(desk.state()).toMatchObject({ stepping: null, stack: { 0: { exceptionName: 'HardFault' } } });

  // The loop's millions of rounds do not hold up a search. The store that faulted took its address from R3.
  host.runner.run();
  pass(1000);
  await desk.goToLastWrite('$r3', 0);
  expect(desk.state().stack[0]).toMatchObject({ function: 'main', line: lineOf('use') });
  expect(desk.state().stop).toContain('to 0x30000000');
});

test('a diagnostic that an input raises pauses the board, and has its moment, in the past too', async () => {
  const { host, desk, pass } = await open('public/demos/blink/blink.elf');
  desk.setPauseOn('pin-contention', true);
  pass(100);
  const moment = host.runner.frame().history.end / 2n;
  await host.runner.travelTo(moment);
  host.runner.dropFuture();
  // The first LED's pin is driven low.
  host.controls.setPin('PTA10', 1);
  host.runner.run();
  pass(20);
  expect(desk.state().stop).toBe('Stopped by the diagnostic pin-contention.');
  host.runner.run();
  pass(20);
  expect(host.runner.frame().history.present).toBeGreaterThan(moment);
  await desk.goToDiagnostic(0);
  expect(host.runner.frame().history.present).toBe(moment);
});

test('a chosen code pauses on its repeats too', async () => {
  const { host, desk, pass } = await open(DEBUGGEE);
  pass(30);
  desk.setPauseOn('fault', true);
  host.controls.reset();
  pass(30);
  expect(desk.state().stop).toBe('Stopped by the diagnostic fault, raised 2 times now.');
});
