import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Board } from '../board';
import { FLOATING, Track } from './track';
import { streamVcd, tracksToVcd } from './vcd';

const bodyOf = (vcd: string) => vcd.split('$enddefinitions $end\n')[1].trim().split('\n').join(' ');

test('a dump has unknown and floating values, and the last of several changes in a nanosecond', () => {
  const [pin, handler] = [new Track(8), new Track(8)];
  const steps = { 2000: FLOATING, 5000: 3.3, 7100: 0, 7300: 3.3, 8600: 0 };
  for (const [time, volts] of Object.entries(steps)) pin.step(Number(time), volts);
  handler.step(0, 0);
  handler.step(5000, 3.3);
  const vcd = tracksToVcd('chip', new Map(Object.entries({ PTA1: pin, 'IRQ PIT0': handler })), 0, 10_000);
  expect(vcd).toContain('$var wire 1 p1 IRQ_PIT0 $end');
  expect(bodyOf(vcd)).toBe('#0 xp0 0p1 #2 zp0 #5 1p0 1p1 #9 0p0 #10');
});

test('a stream keeps the first future, and takes up the second where that ended', () => {
  const board = new Board({ firmware: readFileSync('public/demos/blink/blink.elf') });
  board.setPin('RESET_b', 0);
  let vcd = '';
  const finish = streamVcd(board, (text) => (vcd += text));
  const drive = (pin: string, level: 0 | 1 | 'z', microseconds: number) => {
    board.runUntil(BigInt(microseconds * 1e6));
    board.setPin(pin, level);
  };
  const start = board.save();
  drive('PTA10', 1, 1);
  drive('PTA10', 'z', 2);
  board.restore(start);
  drive('PTA11', 0, 1);
  drive('PTA12', 1, 3);
  finish();
  expect(vcd).toContain('$var wire 1 p10 PTA10 $end');
  expect(bodyOf(vcd)).toMatch(/ #1000 1p10 #2000 zp10 #3000 0p11 1p12$/);
});
