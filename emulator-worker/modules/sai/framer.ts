// The SAI of mask rev 2: where one section stands in its frame, and its frame sync.
import { type Context, Emitter, type Level, type PinSignal } from '../../kernel';
import { type SectionRegisters, SYNCHRONOUS } from './parts';

export interface FrameListener {
  beginWord(word: number): void;
  /** `index` is the bit's place in the FIFO's word. It can lie outside the word. */
  driveBit(index: number): void;
  sampleBit(index: number, lastOfWord: boolean): void;
  endFrame(): void;
  syncError(): void;
}

export class Framer {
  /** The frame sync that it makes, or that its pin brings, has become active. */
  readonly synced = new Emitter();
  private readonly state;

  constructor(
    context: Context,
    private readonly registers: SectionRegisters,
    private readonly pin: PinSignal,
    private readonly listener: FrameListener,
  ) {
    this.state = context.keep(() => ({
      enabled: false,
      inFrame: false,
      word: 0,
      bit: 0,
      sampled: false,
      /** A frame sync has come since the last sampling edge. */
      syncSeen: false,
      /** An early frame sync has announced a frame for the next driving edge. */
      announced: false,
      syncActive: false,
    }));
    pin.edge.on((level) => level !== registers.CR4.FSP && this.synced.emit());
  }

  /** When it is disabled, it still ends its frame. */
  get busy(): boolean {
    return this.state.enabled || this.state.inFrame;
  }

  enable(enabled: boolean): void {
    this.state.enabled = enabled;
    if (!enabled) this.state.announced = this.state.syncSeen = false;
  }

  abort(): void {
    Object.assign(this.state, { inFrame: false, announced: false, syncSeen: false, syncActive: false });
  }

  configure(): void {
    this.pin.watch(this.busy && !this.registers.CR4.FSD && this.registers.CR2.SYNC !== SYNCHRONOUS);
    this.driveSync(this.busy && this.state.syncActive);
  }

  takeSync(): void {
    const { state } = this;
    if (this.master || !state.enabled) return;
    const free = !state.inFrame || (this.lastOfFrame && state.sampled);
    if (free && !this.registers.CR4.FSE) this.beginFrame();
    else state.syncSeen = true;
  }

  drivingEdge(): void {
    const { state, master } = this;
    const { FSE, SYWD } = this.registers.CR4;
    // A frame sync that came just before this edge has already begun the frame.
    if (state.inFrame && !state.sampled) return;
    const ended = state.inFrame && this.lastOfFrame;
    if (state.inFrame && !ended) this.advance();
    else if (state.announced || (state.enabled && master && !FSE)) this.beginFrame();
    else state.inFrame = false;
    if (master) {
      state.announced = FSE === 1 && state.enabled && (!state.inFrame || this.lastOfFrame);
      this.driveSync(state.announced || (state.inFrame && state.word === 0 && state.bit + FSE <= SYWD));
    }
    if (ended && !state.inFrame) this.listener.endFrame();
  }

  samplingEdge(): void {
    const { state } = this;
    if (state.inFrame && !state.sampled) this.listener.sampleBit(this.index, this.lastOfWord);
    state.sampled = true;
    if (!state.syncSeen) return;
    state.syncSeen = false;
    if (this.registers.CR4.FSE && (!state.inFrame || this.lastOfFrame)) state.announced = true;
    else this.listener.syncError();
  }

  /**
   * For a master that only sends, after a driving edge: passes over the bits before the next one that begins a word or
   * can move the frame sync. Returns the indices of the present bit and of those, or none if it must see each edge.
   */
  skipPlainBits(): number[] {
    const { state } = this;
    if (!this.master || !state.inFrame) return [];
    const { FSE, SYWD } = this.registers.CR4;
    const indices = [this.index];
    while (!this.lastOfWord && !(state.word === 0 && state.bit + FSE === SYWD)) {
      state.bit++;
      if (FSE && this.lastOfFrame) {
        state.bit--;
        break;
      }
      indices.push(this.index);
    }
    state.sampled = true;
    return indices;
  }

  private get master(): boolean {
    return this.registers.CR4.FSD === 1 && this.registers.CR2.SYNC !== SYNCHRONOUS;
  }

  private get lastOfWord(): boolean {
    const { CR5 } = this.registers;
    return this.state.bit >= (this.state.word === 0 ? CR5.W0W : CR5.WNW);
  }

  private get lastOfFrame(): boolean {
    return this.lastOfWord && this.state.word >= this.registers.CR4.FRSZ;
  }

  private get index(): number {
    const { CR4, CR5 } = this.registers;
    return CR5.FBT + (CR4.MF ? -this.state.bit : this.state.bit);
  }

  private beginFrame(): void {
    this.state.inFrame = true;
    this.state.announced = false;
    this.moveTo(0, 0);
  }

  private advance(): void {
    const { word, bit } = this.state;
    if (this.lastOfWord) this.moveTo(word + 1, 0);
    else this.moveTo(word, bit + 1);
  }

  private moveTo(word: number, bit: number): void {
    const { state } = this;
    state.word = word;
    state.bit = bit;
    state.sampled = false;
    if (bit === 0) this.listener.beginWord(word);
    this.listener.driveBit(this.index);
  }

  private driveSync(active: boolean): void {
    const began = active && !this.state.syncActive;
    this.state.syncActive = active;
    this.pin.drive(this.master ? ((Number(active) ^ this.registers.CR4.FSP) as Level) : null);
    if (began) this.synced.emit();
  }
}
