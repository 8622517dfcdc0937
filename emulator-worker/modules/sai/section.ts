// The SAI of mask rev 2: its transmitter or its receiver, with the FIFOs, flags and requests.
import {
  type Context,
  type DmaRequest,
  Emitter,
  type InterruptLine,
  type Level,
  type PinSignal,
} from '../../kernel';
import { StreamGaps } from '../stream-gaps';
import type { BitClock } from './bit-clock';
import { type FrameListener, Framer } from './framer';
import { ENABLE, type SectionRegisters } from './parts';

const CHANNELS = [0, 1];
const FIFO_DEPTH = 8;
const POINTER_MASK = 2 * FIFO_DEPTH - 1;
/** CSR's FEF, SEF and WSF. */
const CLEARED_BY_ONE = 0x1c_0000;
/** CSR's five flags begin here, and so do their enables. */
const [FLAGS, INTERRUPT_ENABLES] = [16, 8];
const FIRST_CHANNEL_ENABLE = 16;

export interface SectionPorts {
  readonly frameSync: PinSignal;
  /** One for each channel. */
  readonly data: readonly PinSignal[];
  readonly irq: InterruptLine;
  readonly dma: DmaRequest;
}

export class Section implements FrameListener {
  /** It may have begun or ceased to need its clocks. */
  readonly changed = new Emitter();
  readonly framer: Framer;
  private readonly gaps: StreamGaps;
  private readonly state;

  constructor(
    private readonly context: Context,
    readonly registers: SectionRegisters,
    private readonly ports: SectionPorts,
  ) {
    const { CSR, CR1, CR2, CR3, CR4 } = registers;
    this.framer = new Framer(context, registers, ports.frameSync, this);
    this.gaps = new StreamGaps(context, registers.transmits, registers.transmits ? 'TCSR[FEF]' : 'RCSR[FEF]');
    this.state = context.keep(() => ({
      fifos: CHANNELS.map(() => ({ words: [] as number[], readPointer: 0 })),
      shifters: CHANNELS.map(() => 0),
      /** The mask register, as it was when the frame began. */
      mask: 0,
      masked: false,
      /** From a FIFO error until the first frame after its flag is cleared. */
      halted: false,
    }));
    CSR.cell.oneClears = CLEARED_BY_ONE;
    CSR.compute(
      () => (CSR.value & CSR.cell.readable) | (this.framer.busy ? ENABLE : 0),
      () => Infinity,
    );
    CSR.cell.afterWrite.push(() => this.control());
    for (const { cell } of [CR1, CR2, CR3, CR4]) cell.afterWrite.push(() => this.reconfigure());
    context.onReset(() => this.reconfigure());
  }

  /** The value of TFRn or RFRn. */
  pointers(channel: number): number {
    const { words, readPointer } = this.state.fifos[channel];
    return (((readPointer + words.length) & POINTER_MASK) << 16) | readPointer;
  }

  front(channel: number): number {
    return this.state.fifos[channel].words[0] ?? 0;
  }

  /** False if the FIFO is full. */
  push(channel: number, word: number): boolean {
    const { words } = this.state.fifos[channel];
    if (words.length === FIFO_DEPTH || !this.uses(channel)) return false;
    words.push(word >>> 0);
    if (this.registers.transmits) this.gaps.served();
    this.request();
    return true;
  }

  pop(channel: number): number | undefined {
    const fifo = this.state.fifos[channel];
    const word = fifo.words.shift();
    if (word !== undefined) fifo.readPointer = (fifo.readPointer + 1) & POINTER_MASK;
    if (word !== undefined && !this.registers.transmits) this.gaps.served();
    this.request();
    return word;
  }

  beginWord(word: number): void {
    const { state } = this;
    const { CSR, CR3, MR, transmits } = this.registers;
    if (word === 0) [state.mask, state.halted] = [MR.value, CSR.FEF === 1];
    state.masked = ((state.mask >>> word) & 1) === 1;
    if (word === CR3.WDFL) CSR.WSF = 1;
    for (const channel of CHANNELS) {
      const next = transmits && this.moves(channel) ? this.pop(channel) : 0;
      if (next === undefined) this.fail();
      state.shifters[channel] = next ?? 0;
    }
    this.request();
  }

  driveBit(index: number): void {
    if (!this.registers.transmits) return;
    for (const channel of CHANNELS)
      this.ports.data[channel].drive(this.drives(channel) ? this.bitAt(channel, index) : null);
  }

  /** Sends as many bits as it can as one wave. Call it after a driving edge of its own bit clock. */
  sendAhead(clock: BitClock): void {
    const indices = this.framer.skipPlainBits();
    if (indices.length === 0) return;
    for (const channel of CHANNELS) {
      if (this.drives(channel))
        this.ports.data[channel].drive(clock.waveOf(indices.map((index) => this.bitAt(channel, index))));
    }
    clock.skip(indices.length);
  }

  sampleBit(index: number, lastOfWord: boolean): void {
    if (this.registers.transmits) return;
    const { shifters } = this.state;
    for (const channel of CHANNELS) {
      if (!this.moves(channel)) continue;
      if (index >= 0 && index < 32) shifters[channel] |= this.ports.data[channel].level << index;
      if (lastOfWord && !this.push(channel, shifters[channel])) this.fail();
    }
  }

  endFrame(): void {
    if (!this.framer.busy) this.reconfigure();
  }

  syncError(): void {
    const { name } = this.context;
    this.registers.CSR.SEF = 1;
    this.context.report(
      'data-lost',
      `A frame sync reached ${name} in the middle of a frame (${name}_${this.registers.transmits ? 'T' : 'R'}CSR[SEF]), ` +
        'so words are lost. Give both ends the same word width and frame size.',
    );
    this.request();
  }

  private uses(channel: number): boolean {
    return ((this.registers.CR3.value >> (FIRST_CHANNEL_ENABLE + channel)) & 1) === 1;
  }

  private drives(channel: number): boolean {
    return this.uses(channel) && !this.state.masked;
  }

  private bitAt(channel: number, index: number): Level {
    return index >= 0 && index < 32 ? (((this.state.shifters[channel] >>> index) & 1) as Level) : 0;
  }

  private moves(channel: number): boolean {
    return this.drives(channel) && !this.state.halted;
  }

  private fail(): void {
    this.registers.CSR.FEF = 1;
    this.state.halted = true;
    this.gaps.missed();
    this.request();
  }

  private control(): void {
    const { CSR } = this.registers;
    if (CSR.FR || CSR.SR) this.state.fifos = CHANNELS.map(() => ({ words: [], readPointer: 0 }));
    CSR.FR = 0;
    if (CSR.SR) {
      CSR.value &= ~CLEARED_BY_ONE;
      this.framer.abort();
    }
    this.framer.enable(CSR.value >= ENABLE && !CSR.SR);
    if (this.framer.busy) CSR.BCE = 1;
    this.reconfigure();
  }

  private reconfigure(): void {
    if (!this.framer.busy) for (const pin of this.ports.data) pin.drive(null);
    this.framer.configure();
    this.request();
    this.changed.emit();
  }

  private request(): void {
    const { CSR, CR1, transmits } = this.registers;
    CSR.FRF = CSR.FWF = 0;
    for (const channel of CHANNELS) {
      if (!this.uses(channel)) continue;
      const count = this.state.fifos[channel].words.length;
      if (transmits ? count <= CR1.value : count > CR1.value) CSR.FRF = 1;
      if (count === (transmits ? 0 : FIFO_DEPTH)) CSR.FWF = 1;
    }
    this.ports.irq(((CSR.value >> FLAGS) & (CSR.value >> INTERRUPT_ENABLES) & 0x1f) !== 0);
    this.ports.dma.set(((CSR.FRF & CSR.FRDE) | (CSR.FWF & CSR.FWDE)) === 1);
  }
}
