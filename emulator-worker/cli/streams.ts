import { setImmediate as nextTurn } from 'node:timers/promises';
import { MILLISECOND } from '../kernel';
import type { Simulation } from '../simulation/simulation';
import { Interruption } from './interruption';
import { SerialLink } from './serial-link';
import { openStandardInput } from './standard-input';
import { StandardOutput } from './standard-output';

/** Wall time between looks at signals. */
const TURN_MILLISECONDS = 20;

/** Joins a simulation to standard input, standard output and signals. The board runs in slices between which they are served. */
export class Streams {
  readonly interruption = new Interruption();
  private readonly output = new StandardOutput();
  private readonly link: SerialLink;
  private lastTurn = performance.now();

  /** `afterSlice` passes on any other output. */
  constructor(
    private readonly simulation: Simulation,
    private readonly afterSlice: () => void,
  ) {
    const openInput = (): ReturnType<typeof openStandardInput> =>
      openStandardInput(() => this.interruption.raise('SIGINT'));
    this.link = new SerialLink(simulation, openInput, (bytes) => {
      for (const byte of bytes) this.output.add(byte);
      if (this.output.full) simulation.board.stop();
    });
  }

  /** A signal has come, or nobody reads the output any more. */
  get ended(): boolean {
    return Boolean(this.interruption.signal) || this.output.closed;
  }

  /** Depends on virtual time alone, so that input arrives at the same moments in every run. Short at start-up. */
  sliceLength(): bigint {
    const longest = this.link.busy ? 20 : 100;
    const milliseconds = Math.min(Math.max(Math.floor(this.simulation.board.seconds * 100), 1), longest);
    return BigInt(milliseconds * MILLISECOND);
  }

  /** Before a slice. In the past it does nothing, as new input there would drop the future. */
  async takeInput(): Promise<void> {
    if (!this.simulation.replaying && this.link.hungry) await this.link.feed();
  }

  /** After a slice. */
  async giveOutput(): Promise<void> {
    this.afterSlice();
    if (!this.output.empty) await this.flush();
    if (performance.now() - this.lastTurn < TURN_MILLISECONDS) return;
    await nextTurn();
    this.lastTurn = performance.now();
  }

  async flush(): Promise<void> {
    await this.interruption.unless(this.output.flush());
  }

  closeInput(): void {
    this.link.close();
  }
}
