import type { Board, PinValue, Wiring } from '../board';
import { copyOfChip, type StoredChip } from '../board/stored';
import type { History } from '../debug/history';

/** What outlasts a reload. An array that has not changed is the same array as before. */
export interface Lasting {
  readonly wiring: Wiring;
  readonly pins: Record<string, PinValue>;
  readonly chip: StoredChip;
  readonly memories: ReadonlyMap<string, Uint8Array>;
}

/** What is put on the pins from outside. */
export function forcedPins(board: Board): Record<string, PinValue> {
  const forced = board.pins().filter((pin) => pin.forced !== 'z');
  return Object.fromEntries(forced.map((pin) => [pin.name, pin.forced]));
}

/** Knows what the board holds at its latest moment, also while it is at an earlier one. */
export class LatestState {
  private state: Lasting;
  private readonly images = new WeakMap<object, { revision: number; image: Uint8Array }>();

  constructor(
    private readonly board: Board,
    private readonly history: History,
  ) {
    this.state = this.look();
    history.leaving.on(() => this.read());
  }

  read(): Lasting {
    if (!this.history.replaying) this.state = this.look(this.state.chip);
    return this.state;
  }

  private look(chipBefore?: StoredChip): Lasting {
    const { board } = this;
    const { wiring } = board;
    const memories = new Map<string, Uint8Array>();
    for (const { id } of wiring.devices) {
      const contents = board.contents(id);
      if (!contents) continue;
      let known = this.images.get(contents);
      if (known?.revision !== contents.revision)
        known = { revision: contents.revision, image: contents.readUsed() };
      this.images.set(contents, known);
      memories.set(id, known.image);
    }
    return { wiring, pins: forcedPins(board), chip: copyOfChip(board, chipBefore), memories };
  }
}
