import type { Board } from '../board';
import { History } from '../debug/history';
import { SerialOutput } from '../instruments/serial-output';
import type { Runnable } from './run-until';

/**
 * A board with its history, its serial output and its debugger. The page, the command, scenarios and the library all
 * run one. It has no clock of its own: its user decides when it runs, and how far.
 */
export class Simulation implements Runnable {
  readonly serial: SerialOutput;
  /** While there is one, the board runs through it, and stops at its breakpoints. */
  debugger: Pick<Runnable, 'runUntil'> | null = null;
  private history: History | null = null;

  constructor(readonly board: Board) {
    this.serial = new SerialOutput(board, () => this.replaying);
  }

  get picoseconds(): bigint {
    return this.board.picoseconds;
  }

  get exitStatus(): number | null {
    return this.board.exitStatus;
  }

  /** The board is doing again what it has done before. */
  get replaying(): boolean {
    return this.history?.replaying ?? false;
  }

  /** From this moment on. The wall clock only paces the history's checkpoints. */
  keepHistory(wallMilliseconds: () => number): History {
    return (this.history ??= new History(this.board, wallMilliseconds));
  }

  /** It may end early: when the firmware exits, or a listener or the debugger stops the board. */
  runUntil(end: bigint): void {
    (this.debugger ?? this.history ?? this.board).runUntil(end);
  }
}
