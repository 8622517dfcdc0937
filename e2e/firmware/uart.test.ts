import { expect, it } from 'vitest';
import { ENGINE_NAMES } from '../../emulator-worker/board';
import { wiredBoard } from './wired-board';

it.each(ENGINE_NAMES)('one UART talks to another on interrupts, on the %s', (engine) => {
  const board = wiredBoard('e2e/firmware/uart', engine);
  const times = [];
  board.serial.on(() => times.push(board.seconds));
  board.run(0.02);
  const received = Buffer.from(board.readMemory(board.symbol('received').address, 32)).toString();
  expect(received).toBe('Thirty-two bytes over one wire.\n');
  expect(['errors', 'refills', 'idles'].map((name) => board.readWord(name))).toEqual([0, 4, 1]);
  expect(times[31] - times[0]).toBeCloseTo((31 * 11) / 100_000, 9);
  expect(board.diagnostics).toEqual([]);
});
