import type { Context } from '../../kernel';

const RING_FRAMES = 4096;

/** The latest stereo frames. */
export class SampleRing {
  private readonly state;

  constructor(context: Context) {
    this.state = context.keep(() => ({ count: 0, samples: new Int16Array(2 * RING_FRAMES) }));
  }

  get count(): number {
    return this.state.count;
  }

  push(left: number, right: number): void {
    const { state } = this;
    const index = 2 * (state.count++ % RING_FRAMES);
    state.samples[index] = left;
    state.samples[index + 1] = right;
  }

  /** Oldest first. */
  latest(): Int16Array {
    const { count, samples } = this.state;
    if (count <= RING_FRAMES) return samples.slice(0, 2 * count);
    const split = 2 * (count % RING_FRAMES);
    const ordered = new Int16Array(samples.length);
    ordered.set(samples.subarray(split));
    ordered.set(samples.subarray(0, split), samples.length - split);
    return ordered;
  }
}
