import { FULL_KIT } from './full-kit';
import { LeanBoard } from './lean-board';
import type { BoardOptions } from './options';

/** A board with every type of device, and with the reader of debug data. `LeanBoard` has all its methods. */
export class Board extends LeanBoard {
  constructor(options: BoardOptions) {
    super(options, FULL_KIT);
  }
}
