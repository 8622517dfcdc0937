import { expect, test } from 'vitest';
import { viewOf, wiredBoard } from './wired-board';

const TEXT = 'By way of a card';

test('a strip, a display, an SD card and a flash work over the three DSPI ports', () => {
  const board = wiredBoard('e2e/firmware/buses');
  board.run(0.015);
  expect(viewOf(board, 'strip').colors).toEqual([0xff0000, 0x00ff00, 0x0000ff, 0x408020]);
  const { rgba } = board.picture('display');
  const columnByte = (x) =>
    [0, 1, 2, 3, 4, 5, 6, 7].reduce((byte, y) => byte | (Number(rgba[4 * (128 * y + x)] > 0) << y), 0);
  const columns = Array.from({ length: 128 }, (_, x) => x);
  expect(columns.map(columnByte)).toEqual(columns);
  const textAt = (id, at) =>
    Buffer.from(
      board
        .contents(id)
        .read()
        .subarray(at, at + TEXT.length),
    ).toString();
  expect([textAt('card', 512 * 5000), textAt('flash', 0x1_2340)]).toEqual([TEXT, TEXT]);
  expect(viewOf(board, 'card')).toMatchObject({ blocksRead: 1, blocksWritten: 1 });
  expect(board.diagnostics).toEqual([]);
});

test('a PWM signal follows the tilt of an MPU6050 on I2C1', () => {
  const board = wiredBoard('e2e/firmware/buses');
  for (const roll of [0, 30, -90]) {
    board.setControl('motion', 'roll', roll);
    board.run(0.09);
    const { hz, duty } = board.measure('PTB18');
    expect((1000 * duty) / hz).toBeCloseTo(1.5 + 0.5 * Math.sin((roll * Math.PI) / 180), 2);
  }
  expect(board.diagnostics).toEqual([]);
});
