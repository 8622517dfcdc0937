import type { Board } from '../../board';
import { DEVICE_TYPES, type Picture } from '../../devices';
import type { Reading } from './protocol';

/** The frame carries all that the page shows of these. */
const IN_THE_FRAME: readonly string[] = [
  'led',
  'button',
  'slider',
  'generator',
] satisfies (keyof typeof DEVICE_TYPES)[];

function samePicture(a: Picture, b: Picture | undefined): boolean {
  return a.width === b?.width && a.height === b.height && a.rgba.every((byte, at) => byte === b.rgba[at]);
}

/** A view's samples are many, and come with a count that tells when they change. */
function withoutArrays(_key: string, value: unknown): unknown {
  return ArrayBuffer.isView(value) ? null : value;
}

/** Remembers what the page has been sent of each device, so that only changes go. */
export class Readings {
  private sent = new Map<string, { text: string; picture?: Picture }>();
  private seconds = 0;

  constructor(readonly board: Board) {}

  changes(): Map<string, Reading> {
    const { board, sent } = this;
    // After a rewind, a picture's number may come again with another picture.
    const rewound = board.seconds < this.seconds;
    this.seconds = board.seconds;
    this.sent = new Map();
    const changes = new Map<string, Reading>();
    for (const { id, type, spec, view } of board.devices()) {
      if (IN_THE_FRAME.includes(type)) continue;
      const before = sent.get(id);
      const revision = board.contents(id)?.revision;
      const text = JSON.stringify([spec, view, revision], withoutArrays);
      if (text === before?.text && !rewound) {
        this.sent.set(id, before);
        continue;
      }
      const picture = board.isDisplay(id) ? board.picture(id) : undefined;
      this.sent.set(id, { text, picture });
      const fresh = picture && !samePicture(picture, before?.picture);
      changes.set(id, fresh ? { type, view, revision, picture } : { type, view, revision });
    }
    return changes;
  }
}
