import { type Board, BoardError } from '../board';
import type { Context } from '../kernel';
import { Simulation } from '../simulation/simulation';
import { Lockstep } from './lockstep';

const members = new WeakMap<object, Member>();

/** What stands behind one of the library's boards. */
export class Member {
  readonly simulation: Simulation;
  lockstep: Lockstep;
  /** Custom devices and ends of links. A snapshot fits only while this stays the same. */
  additions = 0;

  constructor(
    facade: object,
    readonly board: Board,
  ) {
    this.simulation = new Simulation(board);
    this.lockstep = new Lockstep(this);
    members.set(facade, this);
  }

  static of(facade: object): Member {
    const member = members.get(facade);
    if (!member) throw new BoardError('Each end of a link needs a Board as its "board".');
    return member;
  }

  /** For something that is added to the board for good. */
  add(kind: string): Context {
    return this.board.context(`${kind} ${++this.additions}`);
  }

  /** Keeps what a user's listener throws from unwinding the emulator in mid-event. The run ends, and throws it. */
  guard<Values extends unknown[]>(listener: (...values: Values) => void): (...values: Values) => void {
    return (...values) => {
      try {
        listener(...values);
      } catch (error) {
        this.lockstep.fail(error);
      }
    };
  }
}
