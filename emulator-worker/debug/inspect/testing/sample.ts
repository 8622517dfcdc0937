// What a debugger should see in e2e/firmware/inspect/main.c, however it is compiled. The values are the source's.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { Board } from '../../../board/board';
import { readDebugInfo } from '../../../firmware';
import { Inspector } from '../inspector';

export const SAMPLE_FOLDER = 'e2e/firmware/inspect';
export const sampleImage = () => new Uint8Array(readFileSync(`${SAMPLE_FOLDER}/inspect.elf`));

export function lineOf(text: string) {
  return (
    readFileSync(`${SAMPLE_FOLDER}/main.c`, 'utf8')
      .split('\n')
      .findIndex((line) => line.includes(text)) + 1
  );
}

/** Stopped at the first instruction of `stop_here`. */
export function stopped(firmware: Uint8Array) {
  const board = new Board({ firmware });
  const address = board.firmware.symbols.find(({ name }) => name.includes('stop_here'))?.address ?? 0;
  board.chip.core.hooks.trap(address, () => {
    board.stop();
    board.chip.core.halt();
    return true;
  });
  board.run(0.01);
  expect(board.chip.core.state.pc).toBe(address);
  const info = readDebugInfo(firmware);
  return { board, info, inspector: new Inspector(board, info) };
}

export const GLOBALS: [expression: string, type: string, text: string][] = [
  ['small', 'int8_t', '-7'],
  ['big', 'uint64_t', '18364758544493064720'],
  ['negative', 'int64_t', '-5000000000'],
  ['ratio', 'float', '0.1'],
  ['precise', 'double', '-0.0025'],
  ['enabled', '_Bool', 'true'],
  ['letter', 'char', "107 'k'"],
  ['title', 'char[12]', '"say \\"hi\\"\\n"'],
  ['greeting[1]', 'const char', "101 'e'"],
  ['state', 'State', 'FAILED'],
  ['grid', 'volatile int16_t[2][3]', '{{1, 2, 3}, {4, 5, -6}}'],
  ['flags', 'struct flags', '{ready = 1, trim = -3, state = BUSY, wide = 703710, huge = 78187493530}'],
  ['flags.trim', 'int : 5', '-3'],
  ['packet.bytes', 'uint8_t[4]', '{68, 51, 34, 17}'],
  ['packet.corners[0]', 'Point', '{x = 1, y = -2}'],
  ['ring[0].next->next->next->value', 'int', '20'],
  ['samples[299]', 'uint16_t', '77'],
  ['leaf::calls', 'int', '1'],
];

export function expectSample(inspector: Inspector) {
  const seen = GLOBALS.map(([expression]) => inspector.evaluate(expression));
  expect(seen.map(({ expression, type, text }) => [expression, type, text])).toEqual(GLOBALS);
  expect(inspector.evaluate('greeting')).toMatchObject({
    type: 'const char *const',
    text: expect.stringMatching(/ "hello"$/),
  });
  expect(inspector.evaluate('callback')).toMatchObject({
    type: 'int (*)(int)',
    text: expect.stringMatching(/ <descend>$/),
  });

  const stack = inspector.callStack();
  expect(stack.map((frame) => [frame.function, frame.exception, frame.interrupted, frame.inlined])).toEqual([
    ['stop_here', 14, false, false],
    ['PendSV_Handler', 14, false, false],
    ['SVC_Handler', 11, true, false],
    ['call_supervisor', 0, true, false],
    ['inlined', 0, false, true],
    ['leaf', 0, false, false],
    ...Array(3).fill(['descend', 0, false, false]),
    ['task', 0, false, false],
  ]);
  expect(stack[3].sp % 8).toBe(4);
  expect([stack[4].line, stack[5].line]).toEqual([lineOf('line: inlined'), lineOf('line: leaf')]);

  const locals = (frame: number) =>
    Object.fromEntries(inspector.locals(frame).map(({ name, text }) => [name, text]));
  expect(locals(4)).toEqual({ doubled: '42' });
  expect(locals(5)).toMatchObject({
    count: '21',
    point: '{x = 8, y = -9}',
    total: '-6000000000',
    calls: '1',
    shadow: '3',
    limit: '-40',
    text: '"abc"',
  });
  expect([6, 7, 8].map((frame) => inspector.evaluate('depth', frame).text)).toEqual(['0', '1', '2']);
}
