import type { Board, Input } from '../board';
import type { History } from '../debug/history';
import type { Moment } from '../formats/link/moment';

/** A replay is cut into pieces of about this much of the host's work. The first covers 10 µs. */
const PIECE_MILLISECONDS = 10;
const FIRST_PIECE = 10_000_000n;

/** What an input names can only be checked against the board as it then is. */
export function applyChecked(board: Board, input: Input): void {
  switch (input.kind) {
    case 'pin':
      return board.setPin(input.pin, input.value);
    case 'control':
      return board.setControl(input.device, input.control, input.value);
    case 'contents':
      return board.setContents(input.device, input.bytes);
    case 'serial':
      return board.sendSerial(input.uart, input.bytes);
    case 'memory':
      return board.writeMemory(input.address, input.bytes);
    default:
      return board.apply(input);
  }
}

/** Brings a new board to the moment in short pieces, and may be left after any of them. */
export function* replayMoment(
  board: Board,
  { picoseconds, inputs }: Moment,
  runner: Pick<History, 'runUntil'> = board,
  hostMilliseconds: () => number = () => 0,
): Generator<void, void, void> {
  let piece = FIRST_PIECE;
  for (const { picoseconds: end, input } of [...inputs, { picoseconds, input: null }]) {
    while (board.picoseconds < end && board.exitStatus === null) {
      const [next, started] = [board.picoseconds + piece, hostMilliseconds()];
      runner.runUntil(next < end ? next : end);
      const took = hostMilliseconds() - started;
      if (took < PIECE_MILLISECONDS / 2 && next < end) piece *= 2n;
      else if (took > 2 * PIECE_MILLISECONDS && piece > FIRST_PIECE) piece /= 2n;
      yield;
    }
    if (input) applyChecked(board, input);
    yield;
  }
}
