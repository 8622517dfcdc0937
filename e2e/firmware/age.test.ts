import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Board } from '../../emulator-worker/board';

test('a run that is stopped during a translation goes on, past 2^31 cycles', () => {
  const firmware = readFileSync('public/demos/shell/shell.elf');
  const [board, plain] = [new Board({ firmware }), new Board({ firmware, engine: 'interpreter' })];
  let text = '';
  board.serial.on((_uart, byte) => (text += String.fromCharCode(byte)));
  for (const each of [board, plain]) {
    each.run(24);
    each.sendSerial(0, Buffer.from('help\r'));
  }
  expect(board.chip.core.cycles).toBeGreaterThan(2 ** 31);
  let stops = 0;
  board.chip.core.translated.on(() => (stops++, board.stop()));
  for (const end = board.picoseconds + 200_000_000_000n; board.picoseconds < end;) {
    board.runUntil(end);
    plain.runUntil(board.picoseconds);
    expect(board.chip.core.instructions).toBe(plain.chip.core.instructions);
  }
  expect(stops).toBeGreaterThan(0);
  expect(text).toMatch(/help\r\n[^]*led/);
});
