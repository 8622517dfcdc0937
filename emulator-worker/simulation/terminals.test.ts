import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Board } from '../board';
import { History } from '../debug/history';
import { SerialOutput } from '../instruments/serial-output';
import type { Pace } from './outbox';
import { Terminals } from './terminals';

const STEP = 2_000_000_000n;

function shell() {
  const board = new Board({ firmware: readFileSync('public/demos/shell/shell.elf') });
  const history = new History(board, () => 0);
  const terminals = new Terminals(board, history, new SerialOutput(board, () => history.replaying));
  const run = (seconds: number) => {
    for (const end = board.seconds + seconds; board.seconds < end;) {
      history.runUntil(board.picoseconds + STEP);
      terminals.feed();
    }
  };
  run(0.02);
  const send = (text: string, pace: Pace) => terminals.send(0, Buffer.from(text), pace);
  const count = (part: string) => String(Buffer.from(terminals.shown(0).bytes)).split(part).length - 1;
  return { board, history, terminals, run, send, count, waiting: () => terminals.list()[0].waiting };
}

test.each(['\r', '\r\n'])('by line, the shell answers each of 100 lines that end in %j', (end) => {
  const { run, send, count, waiting } = shell();
  send(`echo one line among a hundred others${end}help${end}`.repeat(50), 'line');
  run(3);
  expect([count('\none line among a hundred others\r'), count('restart the chip'), waiting()]).toEqual([
    50, 50, 0,
  ]);
});

test('at full pace the wire has no gap', () => {
  const { board, run, send, waiting } = shell();
  send('\x01'.repeat(10_000), 'full');
  run(0.5);
  const { baud, waiting: queued } = board.chip.uarts[0];
  expect(Math.abs(10_000 - waiting() - queued - (0.5 * baud) / 10)).toBeLessThan(30);
});

test.each(['line', 'full'] as const)('text at the pace %s can be stopped', (pace) => {
  const { terminals, run, send, count, waiting } = shell();
  send('echo again\r'.repeat(1000), pace);
  run(0.1);
  terminals.stopSending(0);
  // The shell has up to 1 KiB of its own to work off.
  run(0.4);
  const answers = count('\nagain');
  run(0.2);
  expect([count('\nagain'), waiting()]).toEqual([answers, 0]);
  expect(answers).toBeGreaterThan(3);
});

test('text waits while the board is in its past, and goes with a future that is dropped', () => {
  const { board, history, run, send, count, waiting } = shell();
  const early = board.picoseconds + 5n * STEP;
  send('echo again\r'.repeat(20), 'line');
  run(0.1);
  const [{ end }, left] = [history, waiting()];
  history.travelTo(early);
  run(0.05);
  expect([history.end, waiting()]).toEqual([end, left]);
  run(0.4);
  expect(count('\nagain')).toBe(20);

  send('echo later\r'.repeat(20), 'line');
  history.travelTo(early);
  board.setPin('PTE0', 1);
  run(0.1);
  expect([count('later'), waiting()]).toEqual([0, 0]);
});
