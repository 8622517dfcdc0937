import type { Board, Input } from '../board';
import { PieceLength } from '../debug/piece-length';
import type { Moment } from '../formats/link/moment';
import { runInSteps } from './run-until';
import type { Simulation } from './simulation';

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
  simulation: Simulation,
  { picoseconds, inputs }: Moment,
  wallMilliseconds: () => number = () => 0,
): Generator<void, void, void> {
  const piece = new PieceLength(wallMilliseconds);
  for (const { picoseconds: end, input } of [...inputs, { picoseconds, input: null }]) {
    const steps = runInSteps(simulation, { end, step: () => piece.picoseconds });
    let next = steps.next();
    while (!next.done) {
      const isWhole = simulation.picoseconds + piece.picoseconds < end;
      next = piece.measure(() => steps.next(), isWhole);
      yield;
    }
    if (input) applyChecked(simulation.board, input);
    yield;
  }
}
