import type { Board } from '../../../emulator-worker/board';
import { wiredBoard } from '../wired-board';

export const LEFT_SAMPLES = [0, 7071, 10000, 7071, 0, -7071, -10000, -7071];

/** The program, waiting for a touch on the device `pad`. */
export function touchToneBoard(): Board {
  const board = wiredBoard('e2e/firmware/touch-tone');
  board.run(0.02);
  return board;
}
