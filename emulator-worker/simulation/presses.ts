import type { Board } from '../board';
import type { History } from '../debug/history';

/** No finger is quicker, and firmware that debounces counts on it. */
export const MIN_PRESS_SECONDS = 0.04;

/** The controls that are on only while a finger is on them. */
const HELD_CONTROLS = ['pressed', 'touched'];

interface Press {
  readonly control: string;
  readonly until: number;
  released: boolean;
}

/** Makes each press last long enough in virtual time, also one that is made while the board is paused. */
export class Presses {
  private readonly presses = new Map<string, Press>();

  constructor(
    private readonly board: Board,
    private readonly history: History,
  ) {
    history.forked.on(() => this.adoptHeld());
  }

  press(id: string, control: string): void {
    this.board.setControl(id, control, true);
    this.presses.set(id, { control, until: this.board.seconds + MIN_PRESS_SECONDS, released: false });
  }

  release(id: string): void {
    const press = this.presses.get(id);
    if (press) press.released = true;
    this.endDue();
  }

  /** In the past a release would drop the future, so it waits for the latest moment. */
  endDue(): void {
    const { board } = this;
    for (const [id, { control, until, released }] of this.presses) {
      if (!released || board.seconds < until || this.history.replaying) continue;
      this.presses.delete(id);
      if (this.isHeld(id, control)) board.setControl(id, control, false);
    }
  }

  /** A new future may begin in the middle of a press, whose release has been dropped. */
  private adoptHeld(): void {
    this.presses.clear();
    for (const { id } of this.board.wiring.devices) {
      const control = HELD_CONTROLS.find((name) => this.isHeld(id, name));
      if (control)
        this.presses.set(id, { control, until: this.board.seconds + MIN_PRESS_SECONDS, released: true });
    }
  }

  private isHeld(id: string, control: string): boolean {
    const view = this.board.devices().find((device) => device.id === id)?.view;
    return Object(view)[control] === true;
  }
}
