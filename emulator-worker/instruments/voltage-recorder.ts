import type { Net, Unsubscribe } from '../kernel';
import type { Steps } from './trace';

export const RECORDED_STEPS = 16_384;

/** The latest changes of a net's voltage. It adds no event to the run. A replay records them anew. */
export class VoltageRecorder {
  readonly stop: Unsubscribe;
  private readonly times = new Float64Array(RECORDED_STEPS);
  private readonly volts = new Float32Array(RECORDED_STEPS);
  private count = 0;
  private oldest = 0;

  constructor(
    private readonly net: Net,
    private readonly seconds: () => number,
  ) {
    this.record();
    this.stop = net.changed.on(() => this.record());
  }

  /** The board has been put at another moment. */
  jump(forwards: boolean): void {
    const now = this.seconds();
    if (forwards) this.oldest = this.count;
    while (this.count > this.oldest && this.times[(this.count - 1) % RECORDED_STEPS] > now) this.count--;
    this.record();
  }

  steps(): Steps {
    const now = this.seconds();
    const length = this.count - this.oldest;
    const steps = { times: new Float64Array(length), volts: new Float32Array(length) };
    for (let index = 0; index < length; index++) {
      const slot = (this.count - length + index) % RECORDED_STEPS;
      steps.times[index] = this.times[slot] - now;
      steps.volts[index] = this.volts[slot];
    }
    return steps;
  }

  private record(): void {
    const now = this.seconds();
    // Of several changes in one instant, only the last is seen on a wire.
    if (this.count > this.oldest && this.times[(this.count - 1) % RECORDED_STEPS] === now) this.count--;
    const slot = this.count++ % RECORDED_STEPS;
    this.oldest = Math.max(this.oldest, this.count - RECORDED_STEPS);
    this.times[slot] = now;
    this.volts[slot] = this.net.volts;
  }
}
