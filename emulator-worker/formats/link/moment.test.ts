import { readFileSync } from 'node:fs';
import { assert, expect, test } from 'vitest';
import { Board, DEFAULT_WIRING } from '../../board';
import { replayMoment } from '../../simulation/replay';
import { Simulation } from '../../simulation/simulation';
import { decodeLink, encodeLink, momentLink } from './link';

const SHELL = readFileSync('public/demos/shell/shell.elf');

function listen(board: Board) {
  const bytes: number[] = [];
  board.serial.on((_, byte) => bytes.push(byte));
  return () => Buffer.from(bytes).toString();
}

function follow(link: string) {
  const { firmware, setup, moment } = decodeLink(link.split('#')[1]);
  const board = new Board({ firmware, ...setup });
  const printed = listen(board);
  assert(moment);
  Array.from(replayMoment(new Simulation(board), moment));
  return { board, printed };
}

function withInputs(inputs: unknown[]) {
  const shared = decodeLink(momentLink(new Board({ firmware: SHELL }), '').slice(1));
  return `#${encodeLink({ ...shared, moment: { picoseconds: 9n, inputs: inputs as never } })}`;
}

test('a moment link leads to the same cycle, RAM and output', () => {
  const board = new Board({ firmware: SHELL, wiring: DEFAULT_WIRING });
  const printed = listen(board);
  board.setPin('PTE1', 0, 0.015);
  board.run(0.0101);
  board.setControl('slider1', 'volts', 2.5);
  board.reset();
  board.sendSerial(0, Buffer.from('help\r'));
  board.run(0.0303);
  board.writeMemory(0x2000_0100, Uint8Array.of(1, 2, 3));
  board.writeRegister('r11', 77);
  const link = momentLink(board, 'http://127.0.0.1:8010/k10/#old');
  expect(link).toMatch(/^http:\/\/127.0.0.1:8010\/k10\/#v2\./);
  const copy = follow(link);
  expect(copy.board.picoseconds).toBe(board.picoseconds);
  expect(copy.board.report()).toEqual(board.report());
  expect(copy.board.readRegister('r11')).toBe(77);
  expect(
    Buffer.compare(copy.board.readMemory(0x1fff_0000, 0x20000), board.readMemory(0x1fff_0000, 0x20000)),
  ).toBe(0);
  expect(printed()).toContain('help');
  expect(copy.printed()).toBe(printed());
});

test.each([
  [{ kind: 'explode' }, 'no valid moment'],
  [{ kind: 'serial', uart: 0, bytes: '*' }, 'no valid moment'],
  [{ kind: 'register', name: 'constructor', value: 0 }, 'no valid moment'],
  [{ kind: 'schedule', picoseconds: 1n, input: { kind: 'pin', pin: 'PTZ1', value: 0 } }, 'Unknown pin'],
  [{ kind: 'serial', uart: 9, bytes: 'AA' }, 'no UART'],
  [{ kind: 'control', device: 'none', control: 'x', value: 1 }, 'Unknown device'],
  [{ kind: 'pin', pin: 'PTE1', value: { volts: 99 } }, 'A pin takes'],
  [{ kind: 'flash-records', bytes: 'AA' }, 'another part'],
])('a wrong input is refused with its cause: %#', (input, cause) => {
  expect(() => follow(withInputs([{ picoseconds: 0n, input }]))).toThrow(cause);
});

test('inputs must be in order, and no later than the moment', () => {
  const at = (...times: bigint[]) =>
    withInputs(times.map((picoseconds) => ({ picoseconds, input: { kind: 'reset' } })));
  expect(() => follow(at(2n, 1n))).toThrow('no valid moment');
  expect(() => follow(at(10n))).toThrow('no valid moment');
});

test('a board whose log has lost inputs makes no link', () => {
  const board = new Board({ firmware: SHELL });
  board.inputs.dropped = 1;
  expect(() => momentLink(board, '')).toThrow('too many for a link');
});
