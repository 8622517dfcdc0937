// Chapter 42, FlexCAN: arbitration between mailboxes, matching, locks and aborts.
import type { Context, RegisterWrite } from '../../kernel';
import { type CanFrame, CRC_BITS, frameBits, numberAt } from '../../protocols/can';
import {
  alignedId,
  type Arrival,
  BUFFER_COUNT,
  type CanRegisters,
  Code,
  idBitsOf,
  MessageBuffer,
} from './buffers';
import { ReceiveFifo } from './receive-fifo';

const NONE = -1;
const MASK_RTR = 1 << 31;
const MASK_IDE = 1 << 30;

export class Mailboxes {
  private readonly buffers: readonly MessageBuffer[];
  private readonly fifo: ReceiveFifo;
  private readonly state;

  /** `changed` follows an access that may have set a flag or queued a frame. */
  constructor(
    private readonly context: Context,
    private readonly registers: CanRegisters,
    private readonly changed: () => void,
  ) {
    this.buffers = Array.from({ length: BUFFER_COUNT }, (_, index) => new MessageBuffer(registers, index));
    this.fifo = new ReceiveFifo(context, registers, this.buffers);
    this.state = context.keep(() => ({
      sending: NONE,
      abortPending: false,
      locked: NONE,
      /** A frame for the locked mailbox. */
      held: null as Arrival | null,
      /** A bit for each full mailbox that the firmware has read. */
      serviced: 0,
    }));
    for (const buffer of this.buffers) {
      // The buffers are RAM, and the FIFO's table uses all of a control word.
      buffer.CS.readWrite()
        .onRead(() => this.lock(buffer), { repeatable: () => !this.movesLock(buffer) })
        .guard((write) => this.screenControlWrite(buffer, write))
        .onWrite((write) => this.controlWritten(buffer, write));
    }
    registers.ESR2.compute(
      () => (registers.MCR.NOTRDY ? 0 : this.prioritySummary()),
      () => Infinity,
    );
  }

  get hasFrame(): boolean {
    return this.buffers.some((buffer) => buffer.waitsToSend && this.isMailbox(buffer));
  }

  clear(): void {
    Object.assign(this.state, { sending: NONE, abortPending: false, locked: NONE, held: null, serviced: 0 });
    this.fifo.clear();
  }

  takeFrame(): CanFrame {
    const [winner] = this.sendingOrder();
    this.state.sending = winner.index;
    return winner.read();
  }

  sent({ frame, timeStamp }: Arrival): void {
    const buffer = this.release();
    if (!buffer) return;
    const { CS } = buffer;
    const { CRCR } = this.registers;
    if (CS.CODE === Code.TransmitAnswer) CS.CODE = Code.RemoteAnswer;
    else CS.CODE = frame.remote ? Code.Empty : Code.TxInactive;
    CS.TIME_STAMP = timeStamp;
    const bits = frameBits(frame);
    CRCR.TXCRC = numberAt(bits, bits.length - CRC_BITS, CRC_BITS);
    CRCR.MBCRC = buffer.index;
    this.flag(buffer);
  }

  notSent(): void {
    const { abortPending } = this.state;
    const buffer = this.release();
    if (!buffer || !abortPending) return;
    buffer.CS.CODE = Code.Abort;
    this.flag(buffer);
  }

  /** Returns the number of the mailbox that took the frame, if one did. */
  receive(arrival: Arrival): number | undefined {
    const { fifo } = this;
    const { MCR, CTRL2 } = this.registers;
    const hit = fifo.match(arrival.frame);
    const matches = this.mailboxes().filter((buffer) => this.accepts(buffer, arrival.frame));
    const free = MCR.IRMQ ? matches.find((buffer) => this.isFree(buffer)) : matches[0];
    const fifoWins = hit >= 0 && (fifo.full ? matches.length === 0 : !CTRL2.MRP || !free);
    const winner = fifoWins ? undefined : (free ?? matches.at(-1));
    if (fifoWins && fifo.full) this.reportLoss('its receive FIFO was full (IFLAG1[BUF7I])');
    if (fifoWins) fifo.push(arrival, hit);
    else if (winner) this.moveIn(winner, arrival);
    return winner?.index;
  }

  unlock(): void {
    const { state } = this;
    const { locked, held } = state;
    if (locked === NONE) return;
    state.serviced |= 1 << locked;
    state.locked = NONE;
    state.held = null;
    if (!held) return;
    this.moveIn(this.buffers[locked], held);
    this.changed();
  }

  get anyLocked(): boolean {
    return this.state.locked !== NONE;
  }

  /** The first buffer that the FIFO leaves free. */
  get firstMailbox(): number {
    return this.fifo.size;
  }

  private isMailbox({ index }: MessageBuffer): boolean {
    return index >= this.fifo.size && index <= this.registers.MCR.MAXMB;
  }

  private mailboxes(): MessageBuffer[] {
    return this.buffers.filter((buffer) => this.isMailbox(buffer));
  }

  private sendingOrder(): MessageBuffer[] {
    const { MCR, CTRL1 } = this.registers;
    const waiting = this.mailboxes().filter((buffer) => buffer.waitsToSend);
    const rank = ({ ID, arbitrationValue }: MessageBuffer): number =>
      (MCR.LPRIOEN ? ID.PRIO * 2 ** 32 : 0) + arbitrationValue;
    return CTRL1.LBUF ? waiting : waiting.sort((a, b) => rank(a) - rank(b));
  }

  /** ESR2: the first inactive mailbox, or else the one that would be sent last. */
  private prioritySummary(): number {
    const { ESR2 } = this.registers;
    const inactive = this.mailboxes().find(
      ({ CS }) => CS.CODE === Code.TxInactive || CS.CODE === Code.RxInactive,
    );
    const lowest = inactive ?? this.sendingOrder().findLast(({ index }) => index !== this.state.sending);
    return lowest ? ESR2.mask('VPS') | (inactive ? ESR2.mask('IMB') : 0) | (lowest.index << 16) : 0;
  }

  private release(): MessageBuffer | undefined {
    const { state } = this;
    const buffer = state.sending === NONE ? undefined : this.buffers[state.sending];
    state.sending = NONE;
    state.abortPending = false;
    return buffer;
  }

  private flag({ index }: MessageBuffer): void {
    this.registers.IFLAG1.value |= 1 << index;
  }

  private maskOf({ index }: MessageBuffer): number {
    const { MCR, RXIMRn, RXMGMASK, RX14MASK, RX15MASK } = this.registers;
    if (MCR.IRMQ) return RXIMRn[index].value;
    return (index === 14 ? RX14MASK : index === 15 ? RX15MASK : RXMGMASK).value;
  }

  private accepts(buffer: MessageBuffer, frame: CanFrame): boolean {
    const { CS, ID } = buffer;
    const { CTRL2 } = this.registers;
    const differences =
      ((ID.value ^ alignedId(frame)) & idBitsOf(frame)) |
      (CS.IDE === Number(frame.extended) ? 0 : MASK_IDE) |
      (CS.RTR === Number(frame.remote) ? 0 : MASK_RTR);
    if (frame.remote && !CTRL2.RRS) return CS.CODE === Code.RemoteAnswer && (differences & ~MASK_RTR) === 0;
    const mask = CTRL2.EACEN ? this.maskOf(buffer) : (this.maskOf(buffer) | MASK_IDE) & ~MASK_RTR;
    return (CS.CODE === Code.Empty || buffer.holdsFrame) && (differences & mask) === 0;
  }

  private isFree(buffer: MessageBuffer): boolean {
    const { locked, serviced } = this.state;
    return buffer.index !== locked && (!buffer.holdsFrame || ((serviced >> buffer.index) & 1) === 1);
  }

  private moveIn(buffer: MessageBuffer, arrival: Arrival): void {
    const { state } = this;
    if (buffer.CS.CODE === Code.RemoteAnswer) buffer.CS.CODE = Code.TransmitAnswer;
    else if (buffer.index === state.locked) state.held = arrival;
    else {
      if (!this.isFree(buffer) && (this.registers.IFLAG1.value >>> buffer.index) & 1)
        this.reportLoss(`mailbox ${buffer.index} was not read before the next came (CODE is OVERRUN)`);
      buffer.write(arrival, this.isFree(buffer) ? Code.Full : Code.Overrun);
      state.serviced &= ~(1 << buffer.index);
      this.flag(buffer);
    }
  }

  private reportLoss(cause: string): void {
    const { context } = this;
    context.report(
      'data-lost',
      `${context.name} lost a frame, because ${cause}. Read each frame as its flag in ${context.name}_IFLAG1 sets.`,
    );
  }

  /** Whether a read of the buffer's control word locks or unlocks anything. */
  private movesLock(buffer: MessageBuffer): boolean {
    if (buffer.index === this.state.locked || !this.isMailbox(buffer)) return false;
    return this.anyLocked || buffer.holdsFrame;
  }

  private lock(buffer: MessageBuffer): void {
    if (!this.movesLock(buffer)) return;
    this.unlock();
    if (buffer.holdsFrame) this.state.locked = buffer.index;
  }

  /** With MCR[AEN], a mailbox that is on the bus takes no write, but remembers an abort. */
  private screenControlWrite({ CS, index }: MessageBuffer, { written }: RegisterWrite): number {
    if (!this.registers.MCR.AEN || index !== this.state.sending) return ~0;
    if (CS.fieldOf(written, 'CODE') === Code.Abort) this.state.abortPending = true;
    return 0;
  }

  private controlWritten(buffer: MessageBuffer, { previous }: RegisterWrite): void {
    if (!this.isMailbox(buffer)) return;
    const { state } = this;
    const { CS, index } = buffer;
    if (index === state.sending) this.release();
    if (index === state.locked) Object.assign(state, { locked: NONE, held: null });
    const wasWaiting = [Code.Transmit, Code.TransmitAnswer].includes(CS.fieldOf(previous, 'CODE'));
    if (this.registers.MCR.AEN && wasWaiting && CS.CODE === Code.Abort) this.flag(buffer);
    this.changed();
  }
}
