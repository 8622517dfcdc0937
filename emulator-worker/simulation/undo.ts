import type { DeviceSpec } from '../board';
import type { OpenBoard } from './open-board';

const MAX_STEPS = 100;
const MAX_BYTES = 256 * 2 ** 20;

/** The way back from a change. */
export interface Reversal {
  /** How much memory it holds on to. */
  readonly bytes: number;
  /** Returns the way forward again. */
  perform(): Reversal;
}

export interface EditTitle {
  /** Such as `card is removed`. */
  readonly text: string;
  /** The change took something away, so the page offers the way back unasked. */
  readonly loses: boolean;
}

export interface UndoStatus {
  /** The last change, and the last one that was undone. */
  undoable: { id: number; text: string; loses: boolean } | null;
  redoable: string | null;
}

interface Step extends EditTitle {
  readonly id: number;
  readonly reversal: Reversal;
}

export function sizeOf(images: Iterable<Uint8Array>): number {
  return [...images].reduce((sum, { length }) => sum + length, 0);
}

/** Those of `devices` that `others` lacks, or has in another form. */
function differing(devices: readonly DeviceSpec[], others: readonly DeviceSpec[]): DeviceSpec[] {
  const texts = new Set(others.map((spec) => JSON.stringify(spec)));
  return devices.filter((spec) => !texts.has(JSON.stringify(spec)));
}

/**
 * Changes the wiring or a memory's contents. The way back touches only what the change did, so sliders stay where they
 * have been moved since.
 */
export function changeReversibly(present: () => OpenBoard, change: (open: OpenBoard) => void): Reversal {
  const before = present().project;
  change(present());
  const after = present().project;
  const order = before.setup.wiring.devices.map(({ id }) => id);
  const removed = differing(before.setup.wiring.devices, after.setup.wiring.devices);
  const added = differing(after.setup.wiring.devices, before.setup.wiring.devices);
  const images = new Map(
    [...before.stored.memories].filter(([id, image]) => image !== after.stored.memories.get(id)),
  );
  const barePins = before.setup.barePins;

  function takeBack(open: OpenBoard): void {
    const { board } = open;
    const ids = new Set([...removed, ...added].map(({ id }) => id));
    const pins = new Set(removed.flatMap((spec) => Object.values(spec.pins)));
    // What the board has wired to those pins by itself since then makes way.
    const kept = board.wiring.devices.filter(
      (spec) => !ids.has(spec.id) && (order.includes(spec.id) || !pins.has(spec.pins.pin)),
    );
    const place = ({ id }: DeviceSpec): number => (order.includes(id) ? order.indexOf(id) : order.length);
    if (ids.size > 0) open.rewire([...kept, ...removed].sort((a, b) => place(a) - place(b)));
    for (const [id, image] of images) board.setContents(id, image);
    open.barePins = barePins ?? [];
  }
  return { bytes: sizeOf(images.values()), perform: () => changeReversibly(present, takeBack) };
}

/** What a person has changed on the open board, to undo and to redo. */
export class UndoStack {
  /** Counts every change, undone and redone ones too. */
  changes = 0;
  private done: Step[] = [];
  private undone: Step[] = [];

  add(title: EditTitle, reversal: Reversal): void {
    this.done.push({ ...title, id: ++this.changes, reversal });
    this.undone = [];
    const bytes = (): number => this.done.reduce((sum, step) => sum + step.reversal.bytes, 0);
    while (this.done.length > MAX_STEPS || (this.done.length > 1 && bytes() > MAX_BYTES)) this.done.shift();
  }

  undo(): void {
    this.move(this.done, this.undone);
  }

  redo(): void {
    this.move(this.undone, this.done);
  }

  clear(): void {
    [this.done, this.undone] = [[], []];
  }

  status(): UndoStatus {
    const last = this.done.at(-1);
    return {
      undoable: last ? { id: last.id, text: last.text, loses: last.loses } : null,
      redoable: this.undone.at(-1)?.text ?? null,
    };
  }

  private move(from: Step[], to: Step[]): void {
    const step = from.at(-1);
    if (!step) return;
    to.push({ ...step, reversal: step.reversal.perform() });
    from.pop();
    this.changes++;
  }
}
