import { expect, test } from 'vitest';
import { viewOf, wiredBoard } from './wired-board';

test('the lcd demo follows its knob', () => {
  const board = wiredBoard('public/demos/lcd');
  board.run(0.07);
  expect(viewOf(board, 'display').lines).toEqual(['Turn the knob 40', '▒'.repeat(8).padEnd(16)]);
  board.setControl('knob', 'turn', 3);
  board.run(0.08);
  expect(viewOf(board, 'display').lines).toEqual(['Turn the knob 43', '▒'.repeat(9).padEnd(16)]);
  board.setControl('knob', 'pressed', true);
  board.run(0.02);
  expect(viewOf(board, 'display')).toMatchObject({
    lines: ['Turn the knob  0', ' '.repeat(16)],
    lostBytes: 0,
  });
  expect(board.diagnostics).toEqual([]);
});

test('the motor demo holds its speed under load and backwards, and the servo shows it', () => {
  const board = wiredBoard('public/demos/motor');
  const expectSpeed = (rpm, drive) => {
    board.run(0.6);
    expect(viewOf(board, 'motor').rpm / rpm).toBeCloseTo(1, 1.5);
    expect(viewOf(board, 'motor').drive).toBeCloseTo(drive, 1.5);
    expect(Math.abs(viewOf(board, 'gauge').degrees - (90 + (90 * rpm) / 2000))).toBeLessThan(2);
  };
  expectSpeed(1000, 1 / 3);
  board.setControl('motor', 'load', 30);
  expectSpeed(1000, 1 / 3 + 0.3);
  board.setControl('speed', 'volts', 3.3 * 0.375);
  expectSpeed(-500, -1 / 6 - 0.3);
  expect(board.diagnostics).toEqual([]);
});

test('the led-strip demo moves a rainbow by eight hues a frame', () => {
  const board = wiredBoard('public/demos/led-strip');
  const thirds = () => viewOf(board, 'strip').colors.filter((_color, led) => led % 8 === 0);
  board.run(0.02);
  expect(thirds()).toEqual([0xff0000, 0x00ff00, 0x0000ff]);
  board.run(0.12);
  expect(thirds()).toEqual([0xe71800, 0x00e718, 0x1800e7]);
  expect(viewOf(board, 'strip').colors[23]).toBe(0xf80007);
  expect(board.diagnostics).toEqual([]);
});

test('a touch pad on the TSI sounds a buzzer on the CMT, and a switch is read through a wire', () => {
  const board = wiredBoard('e2e/firmware/controls');
  board.run(0.01);
  expect([viewOf(board, 'beeper').hz, board.measure('PTC2').duty]).toEqual([null, expect.closeTo(0.25)]);
  board.setControl('pad', 'touched', true);
  board.setControl('mode', 'closed', true);
  board.run(0.01);
  expect([viewOf(board, 'beeper').hz, board.measure('PTC2').duty]).toEqual([
    expect.closeTo(1250),
    expect.closeTo(0.5),
  ]);
  expect(board.diagnostics).toEqual([]);
});
