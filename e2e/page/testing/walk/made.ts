// What a person has made on one board, as the walk expects to find it again.

export interface Thing {
  /** Unique in the walk: a device's id, or the stem of a file's name on the card. */
  mark: string;
  kind: 'device' | 'file';
  present: boolean;
  /** The virtual time of the last change. A future that is dropped on purpose may take that change along. */
  seconds: number;
}

/** The page shows the time to a millisecond. */
const TIME_STEP = 0.002;

export class Made {
  constructor(
    /** The firmware's file. */
    readonly name: string,
    /** The demo that the firmware is a copy of. */
    readonly program: string,
    public things: Thing[] = [],
  ) {}

  marks(kind: Thing['kind'], present = true) {
    return this.things
      .filter((thing) => thing.kind === kind && thing.present === present)
      .map(({ mark }) => mark);
  }

  note(thing: Thing) {
    this.things = [...this.things.filter(({ mark }) => mark !== thing.mark), thing];
  }

  dropFutureFrom(seconds: number) {
    this.things = this.things.filter((thing) => thing.seconds < seconds - TIME_STEP);
  }

  /** The same, on a board that starts anew with it all in place. */
  reopened() {
    return new Made(
      this.name,
      this.program,
      this.things.map((thing) => ({ ...thing, seconds: -1 })),
    );
  }

  /** What is wrong with the text of a stored board's files. */
  faultsIn(text: string) {
    const lost = this.things.filter(({ mark, present }) => present && !text.includes(mark));
    const back = this.marks('device', false).filter((mark) => text.includes(mark));
    return [...lost.map(({ mark }) => `${mark} is lost`), ...back.map((mark) => `${mark} is back`)];
  }
}
