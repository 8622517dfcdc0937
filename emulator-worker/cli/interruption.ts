import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

type Signal = (typeof SIGNALS)[number];

/** Turns Ctrl-C or termination into a request to finish. Repeats do no more, because npx and the terminal each send one. */
export class Interruption {
  signal: Signal | undefined;
  private abandon = (): void => {};

  constructor() {
    for (const signal of SIGNALS) process.on(signal, () => this.raise(signal));
  }

  /** What a shell would report for the signal, if one has come. */
  get status(): number | undefined {
    return this.signal && 128 + constants.signals[this.signal];
  }

  raise(signal: Signal): void {
    this.signal ??= signal;
    this.abandon();
  }

  /** Waits for the work, or until a signal comes. */
  unless(work: Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      this.abandon = resolve;
      work.then(resolve, reject);
    });
  }
}
