import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Board } from '../board';
import { readDebugInfo } from '../firmware/dwarf';
import { Debugger } from './debugger';
import { History } from './history';

const folder = new URL('../../e2e/firmware/debuggee/', import.meta.url);
const firmware = readFileSync(new URL('debuggee.elf', folder));
const sourceLines = readFileSync(new URL('main.c', folder), 'utf8').split('\n');
const info = readDebugInfo(firmware);
const lineOf = (mark) => sourceLines.findIndex((line) => line.includes(`@${mark} `)) + 1;
const addressOf = (mark) => info.addressesOfLine('debuggee/main.c', lineOf(mark)).addresses[0];
const MILLISECOND = 10n ** 9n;

function complete(search) {
  for (;;) {
    const { done, value } = search.next();
    if (done) return value;
  }
}

function start(engine) {
  const board = new Board({ firmware, engine });
  let milliseconds = 0;
  const history = new History(board, () => (milliseconds += 1));
  const source = {
    info,
    caller: () => ({ pc: board.readRegister('lr') & ~1, sp: board.readRegister('sp') }),
  };
  const debug = new Debugger(board, history, source);
  const run = () => {
    for (let slice = 0; slice < 30; slice++) {
      const stop = debug.runUntil(board.picoseconds + MILLISECOND);
      if (stop) return stop;
      if (!history.replaying) history.checkpoint();
    }
    return null;
  };
  const step = (kind) => {
    debug.step(kind);
    return run();
  };
  return {
    board,
    debug,
    history,
    run,
    step,
    line: () => (debug.standpoint ?? info.lineAt(board.readRegister('pc'))).line,
  };
}

describe.each(['translator', 'interpreter'])('the debugger on the %s', (engine) => {
  it('stops at a breakpoint once for each execution', () => {
    const { board, debug, run } = start(engine);
    const address = board.symbol('square').address;
    debug.addBreakpoint(address);
    for (let round = 0; round < 200; round++) {
      expect(run()).toEqual({ reason: 'breakpoint', address });
      expect(board.readRegister('r0')).toBe(round);
    }
  });

  it('does not change the run by stopping', () => {
    const [watched, plain] = [start(engine), start(engine)];
    const end = 2n * MILLISECOND;
    watched.debug.addBreakpoint(addressOf('tick'));
    watched.debug.addWatchpoint({
      address: watched.board.symbol('ledger').address,
      length: 4,
      kind: 'access',
    });
    let stops = 0;
    while (watched.debug.runUntil(end)) stops++;
    plain.debug.runUntil(end);
    expect(stops).toBeGreaterThan(1000);
    expect(watched.board.save().state.parts['core registers']).toEqual(
      plain.board.save().state.parts['core registers'],
    );
    expect(watched.board.readWord('ledger')).toBe(plain.board.readWord('ledger'));
  });

  it('steps over calls and interrupts, into a call, and out again', () => {
    const { board, debug, run, step, line } = start(engine);
    const remove = debug.addBreakpoint(addressOf('add'));
    run();
    remove();
    const visited = new Set();
    for (let count = 0; count < 200; count++) {
      expect(step('over')).toMatchObject({ reason: 'step' });
      visited.add(line());
    }
    expect(board.readWord('ticks')).toBeGreaterThan(5);
    expect([...visited]).toEqual(expect.arrayContaining(['call', 'add', 'check'].map(lineOf)));
    expect(Math.min(...visited)).toBeGreaterThan(lineOf('spoil'));

    for (let count = 0; count < 10 && line() !== lineOf('square'); count++) step('into');
    expect(line()).toBe(lineOf('square'));
    const removeSecond = debug.addBreakpoint(board.symbol('square').address);
    run();
    removeSecond();
    const round = board.readRegister('r0');
    step('out');
    expect([board.symbolAt(board.readRegister('pc')).name, board.readRegister('r0')]).toEqual([
      'main',
      round * round,
    ]);
  });

  it('steps back through the very states that it stepped forward through', () => {
    const { board, debug, step } = start(engine);
    debug.runUntil(MILLISECOND);
    const state = () => [
      board.picoseconds,
      ...['pc', 'sp', 'r0', 'xpsr'].map((name) => board.readRegister(name)),
    ];
    const trail = Array.from({ length: 80 }, () => (step('instruction'), state()));
    for (const expected of trail.reverse().slice(1)) {
      complete(debug.stepBack('instruction'));
      expect(state()).toEqual(expected);
    }
  });

  it('steps back to the start of the line before', () => {
    const { board, debug, run, line } = start(engine);
    debug.runUntil(MILLISECOND);
    debug.addBreakpoint(addressOf('product'));
    run();
    complete(debug.stepBack('line'));
    expect([line(), board.readRegister('pc')]).toEqual([lineOf('square'), addressOf('square')]);
  });

  it('steps back in short pieces, and may be left at any of them', () => {
    const { board, debug, history } = start(engine);
    debug.runUntil(2n * MILLISECOND);
    const state = () => [board.picoseconds, history.replaying, board.save().state.parts['core registers']];
    const before = state();
    let pieces = 0;
    for (const search = debug.stepBack('line'); !search.next().done;) pieces++;
    expect(pieces).toBeGreaterThan(6);
    history.travelTo(history.end);
    for (const taken of [1, pieces >> 1, pieces]) {
      const search = debug.stepBack('line');
      for (let piece = 0; piece < taken; piece++) search.next();
      search.return(null);
      expect(state()).toEqual(before);
    }
  });

  it('steps back out of an endless loop that has only just begun', () => {
    const { board, debug, run, step, line } = start(engine);
    debug.pauseOn.add('fault');
    run();
    for (let count = 0; count < 400; count++) step('instruction');
    const { instructions } = board.chip.core;
    complete(debug.stepBack('instruction'));
    expect(board.chip.core.instructions).toBe(instructions - 1);
    complete(debug.stepBack('line'));
    expect([line(), board.chip.core.state.exception]).toEqual([lineOf('use'), 0]);
  });

  it('leads from a fault back to the write that caused it', () => {
    const { board, debug, run, line } = start(engine);
    const target = board.symbol('ledger').address + 4;
    debug.pauseOn.add('fault');
    expect(run()).toMatchObject({ reason: 'diagnostic', diagnostic: { code: 'fault' } });
    const faulted = board.picoseconds;

    const write = complete(debug.lastWrite(target, 4));
    expect(write.what.value).toBe(0x3000_0000);
    expect(info.lineAt(write.what.pc).line).toBe(lineOf('spoil'));
    expect(board.picoseconds).toBe(faulted);

    debug.addWatchpoint({ address: target, length: 4, kind: 'write' });
    expect(complete(debug.runBack())).toMatchObject({ reason: 'watchpoint' });
    expect([line(), board.readWord(target)]).toEqual([lineOf('spoil'), board.symbol('sink').address]);
    expect(run()).toMatchObject({ reason: 'watchpoint', access: { value: 0x3000_0000 } });
    expect(run()).toMatchObject({ reason: 'diagnostic' });
    expect(board.picoseconds).toBe(faulted);
  });

  it('runs back from breakpoint to breakpoint, and then to the start', () => {
    const { board, debug, run } = start(engine);
    debug.addBreakpoint(board.symbol('square').address);
    for (let round = 0; round < 3; round++) run();
    const rounds = [1, 0].map(() => (complete(debug.runBack()), board.readRegister('r0')));
    expect(rounds).toEqual([1, 0]);
    expect(complete(debug.runBack())).toEqual({ reason: 'history-start' });
    expect(board.picoseconds).toBe(0n);
  });

  it('takes another future after an input in the past', () => {
    const { board, debug, history, run } = start(engine);
    debug.pauseOn.add('fault');
    run();
    const { picoseconds } = complete(debug.lastWrite(board.symbol('ledger').address + 4, 4));
    const forks = [];
    history.forked.on((moment) => forks.push(moment));
    debug.travelTo(picoseconds + 1n);
    board.writeMemory(
      board.symbol('ledger').address + 4,
      new Uint8Array(Uint32Array.of(board.symbol('sink').address).buffer),
    );
    expect(run()).toBeNull();
    expect(forks).toEqual([picoseconds + 1n]);
    expect(board.diagnostics).toEqual([]);
  });
});

it('keeps the rest of the code translated while a breakpoint and a watchpoint are set', () => {
  const { board, debug } = start('translator');
  const { core } = board.chip;
  debug.addBreakpoint(addressOf('spoil'));
  debug.addWatchpoint({ address: board.symbol('ledger').address + 4, length: 4, kind: 'write' });
  while (debug.runUntil(100n * MILLISECOND).reason !== 'breakpoint');
  expect(core.translatedInstructions).toBeGreaterThan(core.instructions / 10);
});
