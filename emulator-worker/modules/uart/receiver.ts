// Chapter 45, UART: the receive buffer, its error flags, idle detection and wake-up.
import type { Context, Timer } from '../../kernel';
import { decode, hasParityError } from './frame';
import type { Settings } from './settings';
import type { SmartCard } from './smart-card';

export interface ReceivedFrame {
  /** The tick at which its start bit began. */
  readonly start: number;
  readonly payload: number;
  readonly framingError: boolean;
  readonly noisy: boolean;
  /** `baud-mismatch` has been raised for it, which explains its errors. */
  readonly wrongRate?: boolean;
}

/** A buffer entry holds R8 and D, and above them ED. */
const WORD_MASK = 0x1ff;
const PARITY_ERROR = 0x4000;
const NOISY = 0x8000;

/** Mask rev 2's SFIFO[RXOF], and CFIFO[RXOFE]. */
export const RECEIVE_OVERFLOW = 1 << 2;

export class Receiver {
  private readonly state;
  private readonly idleTimer: Timer;

  constructor(
    private readonly context: Context,
    private readonly settings: Settings,
    private readonly card: SmartCard | null,
    /** Flags may have changed. */
    private readonly changed: () => void,
  ) {
    this.state = context.keep(() => ({ buffer: [] as number[], addressed: false, idleCounts: false }));
    this.idleTimer = context.timer('idle', () => this.detectIdle());
  }

  get count(): number {
    return this.state.buffer.length;
  }

  get atWatermark(): boolean {
    return this.count >= Math.max(1, this.settings.registers.RWFIFO.RXWATER);
  }

  /** D has been read. */
  take(): void {
    if (this.state.buffer.shift() === undefined) this.settings.registers.SFIFO.RXUF = 1;
    this.showOldest();
  }

  flush(): void {
    this.state.buffer.length = 0;
  }

  abort(): void {
    this.idleTimer.cancel();
    this.settings.registers.S2.RAF = 0;
  }

  /** False if the receiver lets this start bit pass. */
  startFrame(tick: number): boolean {
    if (this.card && !this.card.startReception(tick)) return false;
    this.idleTimer.cancel();
    this.settings.registers.S2.RAF = 1;
    return true;
  }

  finishFrame(frame: ReceivedFrame): void {
    const { settings, card } = this;
    const { S1, S2 } = settings.registers;
    if (settings.smartCard) S2.RAF = 0;
    else if (!frame.framingError) this.countIdleAfter(frame);
    if (!card || card.isPastInitialCharacter(frame)) {
      const { format } = settings;
      const payload = frame.payload ^ settings.payloadInversion(S2.RXINV);
      const word = decode(payload, format);
      const parityError = hasParityError(payload, format);
      const { SFIFO } = settings.registers;
      const overrun = S1.OR === 1 || (S2.LBKDE ? S2.LBKDIF === 1 : this.count >= settings.receiveDepth);
      const refused = card?.refuses(frame, parityError, overrun) ?? false;
      if (this.isForUs(word, payload >> (format.payloadBits - 1) === 1)) {
        if (this.count >= settings.receiveDepth) SFIFO.value |= SFIFO.cell.oneClears & RECEIVE_OVERFLOW;
        if (overrun) S1.OR = 1;
        else if (!refused) this.store(word, parityError, frame);
        if (overrun && !refused) this.reportOverrun();
      }
    }
    this.changed();
  }

  /** The line has been high since this tick. */
  countIdleFrom(tick: number): void {
    const { clock, divisor, frameBits } = this.settings;
    this.idleTimer.at(clock, Math.ceil(tick + (frameBits * divisor) / 2));
  }

  detectBreak(): void {
    this.settings.registers.S2.LBKDIF = 1;
    this.state.idleCounts = true;
    this.changed();
  }

  /** With C1[ILT] clear, the ones at the end of a frame count towards an idle character. */
  private countIdleAfter({ start, payload }: ReceivedFrame): void {
    const { divisor, frameBits, registers } = this.settings;
    let firstIdleBit = frameBits;
    if (registers.C1.ILT === 0) {
      firstIdleBit--;
      while (firstIdleBit > 1 && (payload >> (firstIdleBit - 2)) & 1) firstIdleBit--;
    }
    this.countIdleFrom(start + (firstIdleBit * divisor) / 2);
  }

  private isForUs(word: number, isAddress: boolean): boolean {
    const { C1, C2, C4, MA1, MA2 } = this.settings.registers;
    if (C2.RWU && C1.WAKE && isAddress) C2.RWU = 0;
    if (C2.RWU) return false;
    if (!C4.MAEN1 && !C4.MAEN2) return true;
    if (isAddress) {
      const address = word & 0xff;
      this.state.addressed = (C4.MAEN1 === 1 && address === MA1.MA) || (C4.MAEN2 === 1 && address === MA2.MA);
    }
    return this.state.addressed;
  }

  private reportOverrun(): void {
    const { name } = this.context;
    this.context.report(
      'uart-overrun',
      `${name} dropped a byte, because the one before was not read in time (${name}_S1[OR]). ` +
        `It receives nothing more until ${name}_S1 and then ${name}_D are read. ` +
        'Read each byte before the next one ends, by interrupt or DMA if the main loop is busy.',
    );
  }

  private reportBadFrame(fault: 'FE' | 'PF'): void {
    const { name } = this.context;
    const [what, cure] =
      fault === 'FE'
        ? [
            'no stop bit',
            `the same baud rate, data bits and parity. Read ${name}_S1 and then ${name}_D to receive again`,
          ]
        : [
            'the wrong parity',
            `the same ${name}_C1[PE] and [PT]. Eight data bits with parity also need C1[M]`,
          ];
    this.context.report(
      'uart-bad-frame',
      `${name} received a frame with ${what} (${name}_S1[${fault}]). Give both ends ${cure}.`,
    );
  }

  private store(word: number, parityError: boolean, frame: ReceivedFrame): void {
    const { state, settings } = this;
    const { framingError, noisy, wrongRate } = frame;
    const { S1, S2 } = settings.registers;
    if (S1.FE) return;
    if (S2.LBKDE) {
      // While it waits for a LIN break, words overwrite each other and raise no flag.
      state.buffer.pop();
    } else {
      if (framingError && !settings.smartCard) S1.FE = 1;
      if (parityError) S1.PF = 1;
      if (noisy) S1.NF = 1;
      const isBreak = framingError && word === 0;
      if ((S1.FE || parityError) && !isBreak && !wrongRate) this.reportBadFrame(S1.FE ? 'FE' : 'PF');
      state.idleCounts = true;
    }
    state.buffer.push((word & WORD_MASK) | (parityError ? PARITY_ERROR : 0) | (noisy ? NOISY : 0));
    this.showOldest();
  }

  /** An empty buffer goes on showing its last word. */
  private showOldest(): void {
    if (this.count === 0) return;
    const { D, C3, ED } = this.settings.registers;
    const [entry] = this.state.buffer;
    D.RT = entry;
    C3.R8 = entry >> 8;
    ED.value = (entry & (PARITY_ERROR | NOISY)) >> 8;
  }

  private detectIdle(): void {
    const { state, settings } = this;
    const { C1, C2, S1, S2 } = settings.registers;
    S2.RAF = 0;
    if (settings.smartCard) return;
    const flagged = C2.RWU ? C1.WAKE === 0 && S2.RWUID === 1 : state.idleCounts;
    if (C1.WAKE === 0) C2.RWU = 0;
    if (flagged && S1.OR === 0) S1.IDLE = 1;
    state.idleCounts = false;
    this.changed();
  }
}
