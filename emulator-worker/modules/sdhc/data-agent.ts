// Chapter 46, SDHC: the data buffer, and blocks on the data lines.
import type { Context, Timer } from '../../kernel';
import { SdChannel, type SdLine } from '../../protocols/sd/channel';
import {
  blockClocks,
  blockFrame,
  CRC_STATUS,
  readBlockFrame,
  toBytes,
  toSymbols,
} from '../../protocols/sd/frames';
import { packWords, unpackWords } from './byte-order';
import { InternalDma } from './internal-dma';
import type { SdhcBus, SdhcCore, SdhcFlag } from './parts';
import { idleTransfer, type Step } from './transfer';

const WIDTHS = [1, 4, 8, 1];
const MAX_BLOCK_SIZE = 4096;
const BUFFER_WORDS = 128;
/** Before a written block, and before the card shows that it is busy. */
const TURNAROUND_CLOCKS = 2;
/** For a channel's pause: the symbols follow at once, on the edge on which the last ones ended. */
const NO_GAP = -1;
const READ_WAIT_LINE = 2;

/** A block enters or leaves the buffer a watermark's worth at a time. The internal DMA fetches a block to write whole. */
export class DataAgent {
  private readonly state;
  private readonly channel: SdChannel;
  private readonly dma: InternalDma;
  private readonly timeout: Timer;
  private readonly turnaround: Timer;
  private readonly watermark: Timer;

  constructor(
    context: Context,
    private readonly core: SdhcCore,
    private readonly lines: readonly SdLine[],
    bus: SdhcBus,
    private readonly sendAutoStop: () => void,
  ) {
    const event =
      <Details extends unknown[]>(handle: (...details: Details) => void) =>
      (...details: Details): void => {
        handle(...details);
        core.update();
      };
    const checkBusy = event(() => this.lines[0].level() === 1 && this.busyEnded());
    this.state = context.keep(idleTransfer);
    this.dma = new InternalDma(context, core, bus);
    this.channel = new SdChannel(context, 'data', {
      // Between the bursts of a block, the lines keep their levels.
      lines: lines.map((line) => ({
        ...line,
        drive: (value) => (value !== null || !this.withinBlock) && line.drive(value),
      })),
      clock: () => core.edges,
      sent: event(() =>
        this.withinBlock ? this.sendBurst() : this.listen('crc status', CRC_STATUS.good.length, 1),
      ),
      expected: () => this.awaitBurst(),
      received: event((frame) => (this.state.reading ? this.takeBlock(frame) : this.takeCrcStatus(frame))),
    });
    this.timeout = context.timer(
      'data time-out',
      event(() => this.channel.receiving || this.fail('DTOE')),
    );
    this.turnaround = context.timer('turnaround', checkBusy);
    this.watermark = context.timer(
      'watermark',
      event(() => this.takeBurst()),
    );
    lines[0].onChange(() => this.state.step === 'busy' && !this.turnaround.armed && checkBusy());
  }

  /** CDIHB. */
  get inhibited(): boolean {
    return this.state.step !== 'idle' && this.state.step !== 'block gap';
  }

  /** DLA. */
  get lineActive(): boolean {
    return this.inhibited && this.state.step !== 'draining';
  }

  get readActive(): boolean {
    return this.inhibited && this.state.transferring && this.state.reading;
  }

  get writeActive(): boolean {
    return this.inhibited && this.state.transferring && !this.state.reading;
  }

  get readable(): boolean {
    return this.state.reading && this.state.buffer.length > 0;
  }

  /** BWEN: the buffer has room for the rest of the burst that firmware is at. */
  get writable(): boolean {
    const { sent, buffer, burst } = this.state;
    if (!this.takesWords) return false;
    const at = (sent.length / 4 + buffer.length) % this.blockWords;
    return buffer.length + Math.min(burst - (at % burst), this.blockWords - at) <= BUFFER_WORDS;
  }

  /** An SDIO card may ask for an interrupt on DAT1. */
  get interruptPeriod(): boolean {
    const atGap = this.state.step === 'block gap';
    return this.width === 1 || (atGap ? this.core.registers.PROCTL.IABG === 1 : !this.lineActive);
  }

  /** The SD clock must stand still, lest the buffer overrun or run dry. */
  get holdsClock(): boolean {
    const { step, buffer, early } = this.state;
    if (step === 'receiving') return buffer.length > early;
    return step === 'filling' || (this.readPaused && !this.core.registers.PROCTL.RWCTL);
  }

  /** A command may run a held clock, as long as a block that comes meanwhile has room. */
  get mayClockCommand(): boolean {
    return this.state.reading ? this.state.buffer.length <= this.blockWords : !this.withinBlock;
  }

  get needsClock(): boolean {
    return this.lineActive && this.state.step !== 'failed';
  }

  get nextWord(): number {
    return this.readable ? this.state.buffer[0] : 0;
  }

  /** A command that uses the data lines has been issued. */
  begin(): void {
    const { XFERTYP, BLKATTR, WML } = this.core.registers;
    const multiple = XFERTYP.MSBSEL === 1;
    const blocks = !multiple ? 1 : XFERTYP.BCEN ? BLKATTR.BLKCNT : Infinity;
    const transferring = XFERTYP.DPSEL === 1 && blocks > 0 && BLKATTR.BLKSIZE > 0;
    this.reset();
    this.state.step = 'command';
    if (!transferring) return;
    this.dma.begin();
    Object.assign(this.state, {
      transferring,
      reading: XFERTYP.DTDSEL === 1,
      dma: XFERTYP.DMAEN === 1,
      counted: multiple && XFERTYP.BCEN === 1,
      autoStop: multiple && XFERTYP.AC12EN === 1,
      blockSize: Math.min(BLKATTR.BLKSIZE, MAX_BLOCK_SIZE),
      blocksLeft: blocks,
      burst: Math.min((XFERTYP.DTDSEL ? WML.RDWML : WML.WRWML) || BUFFER_WORDS, BUFFER_WORDS),
    });
  }

  /** An abort command has been issued. It ends the transfer when the card is no longer busy. */
  abort(): void {
    const transferring = this.inhibited && this.state.transferring;
    this.reset();
    Object.assign(this.state, { step: 'command', transferring });
  }

  commandEnded(automatic: boolean, answered: boolean): void {
    const { state } = this;
    if (state.step !== (automatic ? 'auto stop' : 'command')) return;
    if (!answered && !automatic) this.reset();
    else if (state.blocksLeft > 0) this.startBlock();
    else this.awaitBusy();
  }

  /** CREQ. */
  resume(): void {
    if (this.state.step !== 'block gap') return;
    this.lines[READ_WAIT_LINE].drive(null);
    this.startBlock();
  }

  popWord(): void {
    if (!this.readable) return;
    this.state.buffer.shift();
    if (this.state.step === 'draining') this.finish();
  }

  pushWord(word: number): void {
    if (!this.takesWords) return;
    this.state.buffer.push(word);
    if (this.state.step === 'filling') this.sendBurst();
  }

  reset(): void {
    this.halt();
    Object.assign(this.state, idleTransfer());
  }

  private get width(): number {
    return WIDTHS[this.core.registers.PROCTL.DTW];
  }

  private get blockWords(): number {
    return Math.ceil(this.state.blockSize / 4);
  }

  private get atGap(): boolean {
    return this.state.blocksLeft > 0;
  }

  private get readPaused(): boolean {
    const { step, reading } = this.state;
    return reading && (step === 'block gap' || (step === 'draining' && this.atGap));
  }

  private get withinBlock(): boolean {
    return this.state.sent.length > 0;
  }

  private get takesWords(): boolean {
    const { step, reading, dma, blocksLeft, buffer, sent } = this.state;
    const open = step === 'filling' || step === 'sending' || step === 'crc status' || step === 'busy';
    const wanted = blocksLeft * this.blockWords - sent.length / 4;
    return open && !reading && !dma && buffer.length < Math.min(wanted, BUFFER_WORDS);
  }

  private halt(): void {
    this.channel.stop();
    for (const line of this.lines) line.drive(null);
    this.timeout.cancel();
    this.turnaround.cancel();
    this.watermark.cancel();
  }

  private fail(...flags: SdhcFlag[]): void {
    this.state.step = 'failed';
    this.halt();
    this.core.raise(...flags);
  }

  private wait(step: Step): void {
    this.state.step = step;
    this.timeout.afterTicks(this.core.edges, 2 * 2 ** (13 + this.core.registers.SYSCTL.DTOCV));
  }

  private listen(step: Step, clocks: number, width: number): void {
    this.wait(step);
    this.channel.listen(clocks, width);
  }

  private awaitBusy(): void {
    this.wait('busy');
    this.turnaround.afterTicks(this.core.edges, 2 * TURNAROUND_CLOCKS);
  }

  private startBlock(): void {
    const { state, width } = this;
    if (state.reading) return this.listen('receiving', blockClocks(state.blockSize, width), width);
    this.sendBurst();
  }

  private sendBurst(): void {
    const { state, width } = this;
    const done = state.sent.length / 4;
    const count = Math.min(state.dma ? Infinity : state.burst, this.blockWords - done);
    const last = done + count === this.blockWords;
    state.step = 'filling';
    if (!state.dma && state.buffer.length < count) return;
    const words = state.dma ? Array<number>(count).fill(0) : state.buffer.splice(0, count);
    if (last && !this.passBlock(words)) return;
    const bytes = state.sent.concat(unpackWords(words, this.core.registers.PROCTL.EMODE));
    const symbols = last
      ? blockFrame(bytes.slice(0, state.blockSize), width)
      : [0, ...toSymbols(bytes, width)];
    state.sent = last ? [] : bytes;
    state.step = 'sending';
    if (done === 0) this.channel.send(symbols, width, TURNAROUND_CLOCKS);
    else this.channel.send(symbols.slice(this.symbolOf(done)), width, NO_GAP);
  }

  /** Counts a block, and lets the DMA move what is left of it. */
  private passBlock(words: number[]): boolean {
    const { state, dma } = this;
    let moved = !state.dma || dma.move(words, state.reading);
    if (moved) {
      state.blocksLeft =
        state.blocksLeft === Infinity && state.dma && dma.exhausted ? 0 : state.blocksLeft - 1;
      if (state.counted) this.core.registers.BLKATTR.BLKCNT = state.blocksLeft;
      if (state.dma && state.blocksLeft === 0) moved = dma.end();
    }
    if (!moved) this.fail();
    return moved;
  }

  /** Where a word of the block begins in its frame. */
  private symbolOf(word: number): number {
    return 1 + (32 * word) / this.width;
  }

  /** The last burst of a block waits for the CRC. */
  private awaitBurst(): void {
    const { step, early, burst } = this.state;
    const due = step === 'receiving' && early + burst < this.blockWords;
    const tick = due ? this.channel.tickOf(this.symbolOf(early + burst)) : null;
    if (tick === null) this.watermark.cancel();
    else this.watermark.at(this.core.edges, tick);
  }

  private takeBurst(): void {
    const { state } = this;
    const symbols = this.channel.symbols(
      this.symbolOf(state.early),
      this.symbolOf(state.early + state.burst),
    );
    const words = packWords(toBytes(symbols, this.width), this.core.registers.PROCTL.EMODE);
    if (!state.dma) state.buffer.push(...words);
    else if (!this.dma.move(words, true)) return this.fail();
    state.early += state.burst;
    this.awaitBurst();
  }

  private takeBlock(frame: number[]): void {
    const { state } = this;
    const { bytes, crcGood, endGood } = readBlockFrame(frame, this.width);
    const words = packWords(bytes.slice(0, state.blockSize), this.core.registers.PROCTL.EMODE).slice(
      state.early,
    );
    this.timeout.cancel();
    this.watermark.cancel();
    if (!state.dma) state.buffer.push(...words);
    state.early = 0;
    if (!endGood) this.core.raise('DEBE');
    if (!crcGood) this.core.raise('DCE');
    if (!endGood || !crcGood) this.fail();
    else if (this.passBlock(words)) this.blockEnded();
  }

  private takeCrcStatus(frame: number[]): void {
    if (frame.at(-1) === 0) this.fail('DEBE');
    else if (frame.some((bit, index) => bit !== CRC_STATUS.good[index])) this.fail('DCE');
    else this.awaitBusy();
  }

  private busyEnded(): void {
    this.timeout.cancel();
    if (this.state.transferring) this.blockEnded();
    else this.state.step = 'idle';
  }

  private blockEnded(): void {
    const { state } = this;
    if (this.atGap && !this.core.registers.PROCTL.SABGREQ) return this.startBlock();
    if (this.atGap) this.core.raise('BGE');
    else if (state.autoStop) {
      state.autoStop = false;
      state.step = 'auto stop';
      return this.sendAutoStop();
    }
    state.step = 'draining';
    if (this.readPaused && this.core.registers.PROCTL.RWCTL) this.lines[READ_WAIT_LINE].drive(0);
    this.finish();
  }

  private finish(): void {
    if (this.readable) return;
    this.state.step = this.atGap ? 'block gap' : 'idle';
    this.core.raise('TC');
  }
}
