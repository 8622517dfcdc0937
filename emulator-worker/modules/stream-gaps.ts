// data-lost, for one direction of an audio stream.
import type { Context } from '../kernel';

/** Firmware that comes back later than this had ended its stream, and begins another. */
const LONGEST_GAP_SECONDS = 0.01;

/** A FIFO runs dry or full before a stream begins and after it ends. Only a gap in the middle is a mistake. */
export class StreamGaps {
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly transmits: boolean,
    /** The flag that tells of it, such as `TCSR[FEF]`. */
    private readonly flag: string,
  ) {
    this.state = context.keep(() => ({ flowing: false, gapSince: null as number | null }));
  }

  /** The FIFO had no word to send, or no room for one. */
  missed(): void {
    if (this.state.flowing) this.state.gapSince ??= this.context.seconds;
  }

  /** The firmware or the DMA has moved a word. */
  served(): void {
    const { context, state } = this;
    state.flowing = true;
    if (state.gapSince === null) return;
    const gap = context.seconds - state.gapSince;
    state.gapSince = null;
    if (gap > LONGEST_GAP_SECONDS) return;
    const [what, cure] = this.transmits
      ? ['transmit FIFO ran empty', 'Fill']
      : ['receive FIFO overflowed', 'Read'];
    context.report(
      'data-lost',
      `${context.name}'s ${what} in the middle of a stream (${context.name}_${this.flag}), so the sound has a gap. ` +
        `${cure} it sooner: by DMA, or in a more urgent interrupt.`,
    );
  }
}
