// Frames of words on a bit clock and a frame sync. It knows no registers, so any audio interface can use it.
import {
  bitSequence,
  type Clock,
  type Context,
  type Level,
  type PinSignal,
  pulseTrain,
  type Timer,
} from '../../kernel';

export interface FrameFormat {
  /** Ticks in half a bit, or 0 if the bit clock comes from outside. */
  readonly halfBit: number;
  /** The level to which the bit clock goes as a bit is shifted out. The other edge latches. */
  readonly shiftLevel: Level;
  readonly idleLevel: Level;
  /** With `both-edges`, each edge from outside starts a slot. With `none`, the clock runs only during words. */
  readonly sync: 'output' | 'input' | 'both-edges' | 'none';
  readonly syncLevel: Level;
  readonly syncBits: number;
  /** The sync comes one bit before the data. */
  readonly syncEarly: boolean;
  readonly slots: number;
  readonly slotBits: number;
  /** The first slot may be shorter than the others. */
  readonly firstSlotBits: number;
  /** The first bits of a slot, which hold its word. */
  readonly wordBits: number;
}

/** A word has its first bit on the wire in bit 31. */
export interface FrameClient {
  /** `rest` keeps the clock and sync going, with no data until `wake`. */
  frameStarts(): 'run' | 'rest' | 'stop';
  /** Null leaves the data pin floating for this slot. */
  wordToSend(slot: number): number | null;
  receivesIn(slot: number): boolean;
  received(word: number): void;
}

export interface SerialPins {
  readonly clock: PinSignal;
  readonly sync: PinSignal;
  readonly output: PinSignal | null;
  readonly input: PinSignal;
}

const BETWEEN_FRAMES = -1;
/** Bits of clock before the first frame, so that an early sync has an edge to be seen by. */
const LEAD_BITS = 2;

function frameBits({ slots, slotBits, firstSlotBits }: FrameFormat): number {
  return firstSlotBits + (slots - 1) * slotBits;
}

/** Where a bit of the frame is in its slot. */
function placeOf({ slotBits, firstSlotBits }: FrameFormat, bit: number): number {
  return bit < firstSlotBits ? bit : (bit - firstSlotBits) % slotBits;
}

/** As a master that only sends, it costs one event for each slot. Otherwise it follows each edge of the bit clock. */
export class Serialiser {
  private readonly shiftEdge: Timer;
  private readonly latchEdge: Timer;
  private readonly state;

  constructor(
    context: Context,
    private readonly clock: Clock,
    private readonly pins: SerialPins,
    private readonly client: FrameClient,
  ) {
    this.shiftEdge = context.timer(`${pins.clock.name} shift`, () => this.shiftOnOwnClock());
    this.latchEdge = context.timer(`${pins.clock.name} latch`, () => this.latch());
    this.state = context.keep(() => ({
      format: null as FrameFormat | null,
      origin: 0,
      resting: false,
      /** The bit of the frame that is on the wire. */
      bit: BETWEEN_FRAMES,
      /** Where a sync from outside sends `bit` at the next shift. */
      jumpTo: null as number | null,
      syncActive: false,
      sending: null as number | null,
      receiving: false,
      receivedWord: 0,
    }));
    pins.clock.edge.on((level) => (level === this.state.format?.shiftLevel ? this.shift() : this.latch()));
    pins.sync.edge.on(() => this.syncEdge());
    context.onReset(() => this.release());
  }

  get format(): FrameFormat | null {
    return this.state.format;
  }

  start(format: FrameFormat): void {
    const { state, pins, clock } = this;
    const { halfBit, shiftLevel, sync, syncBits, syncLevel, syncEarly } = format;
    const bitTicks = 2 * halfBit;
    const first = clock.ticks + 1;
    const origin = first + LEAD_BITS * bitTicks;
    const syncActive = pins.sync.level === syncLevel;
    Object.assign(state, {
      format,
      origin,
      resting: false,
      bit: BETWEEN_FRAMES,
      jumpTo: null,
      syncActive,
      receiving: false,
    });
    pins.clock.watch(halfBit === 0);
    pins.sync.watch(sync === 'input' && !syncEarly);
    if (halfBit === 0) {
      if (sync === 'output') pins.sync.drive((syncLevel ^ 1) as Level);
      return;
    }
    pins.clock.drive(
      sync === 'none' ? format.idleLevel : pulseTrain(clock, first, halfBit, bitTicks, shiftLevel),
    );
    if (sync === 'output') {
      const start = origin - (syncEarly ? bitTicks : 0);
      pins.sync.drive(pulseTrain(clock, start, syncBits * bitTicks, frameBits(format) * bitTicks, syncLevel));
    }
    this.shiftEdge.at(clock, origin);
  }

  /** Lets go of the pins. */
  release(): void {
    this.state.format = null;
    this.shiftEdge.cancel();
    this.latchEdge.cancel();
    for (const pin of [this.pins.clock, this.pins.sync]) {
      pin.watch(false);
      pin.drive(null);
    }
    this.pins.output?.drive(null);
  }

  /** Ends a rest at the next frame. */
  wake(): void {
    const { state, clock } = this;
    const { format } = state;
    if (!format || !state.resting) return;
    state.resting = false;
    const step = 2 * format.halfBit * (format.sync === 'none' ? 1 : frameBits(format));
    this.shiftEdge.at(clock, state.origin + (Math.floor((clock.ticks - state.origin) / step) + 1) * step);
  }

  private shiftOnOwnClock(): void {
    const { state, clock, shiftEdge } = this;
    const { tick } = shiftEdge;
    const bits = this.shift();
    const { format } = state;
    if (!format || state.resting) return;
    if (bits === 1) this.latchEdge.at(clock, tick + format.halfBit);
    shiftEdge.at(clock, tick + 2 * format.halfBit * bits);
  }

  /** Returns how many bits it has dealt with. */
  private shift(): number {
    const { state, pins } = this;
    const { format } = state;
    if (!format) return 0;
    const { halfBit, sync, syncEarly, syncLevel } = format;
    const ownFrames = sync === 'output' || sync === 'none';
    const syncsOutsideClock = halfBit === 0 && sync === 'output';
    if (syncsOutsideClock && syncEarly && state.bit === BETWEEN_FRAMES && pins.sync.output !== syncLevel) {
      pins.sync.drive(syncLevel);
      return 1;
    }
    if (sync === 'input' && !syncEarly) this.pollSync(format);
    state.bit = state.jumpTo ?? this.nextBit(format, ownFrames);
    state.jumpTo = null;
    if (state.bit === BETWEEN_FRAMES) {
      state.receiving = false;
      pins.output?.drive(null);
      return 1;
    }
    const place = placeOf(format, state.bit);
    if (place === 0 && !this.startSlot(format)) return 0;
    if (syncsOutsideClock) pins.sync.drive(this.syncLevelAt(format));
    if (halfBit > 0 && ownFrames && !state.receiving) return this.sendRestOfSlot(format, place);
    pins.output?.drive(state.sending === null ? null : this.bitAt(place));
    return 1;
  }

  private nextBit(format: FrameFormat, ownFrames: boolean): number {
    const next = this.state.bit + 1;
    if (ownFrames) return next % frameBits(format);
    return next % (format.sync === 'both-edges' ? format.slotBits : frameBits(format)) === 0
      ? BETWEEN_FRAMES
      : next;
  }

  /** Returns false if there is no slot after all. */
  private startSlot(format: FrameFormat): boolean {
    const { state, pins, client } = this;
    const { halfBit, sync, idleLevel } = format;
    const slot = Math.ceil(state.bit / format.slotBits);
    const verdict = slot === 0 ? client.frameStarts() : 'run';
    if (verdict === 'stop') {
      this.release();
      if (halfBit > 0) pins.clock.drive(idleLevel);
      if (sync === 'output') pins.sync.drive((format.syncLevel ^ 1) as Level);
      return false;
    }
    if (verdict === 'rest' && halfBit > 0 && (sync === 'output' || sync === 'none')) {
      Object.assign(state, { resting: true, bit: BETWEEN_FRAMES });
      pins.output?.drive(null);
      if (sync === 'none') pins.clock.drive(idleLevel);
      return false;
    }
    if (halfBit > 0 && sync === 'none')
      pins.clock.drive(pulseTrain(this.clock, this.shiftEdge.tick, halfBit, 2 * halfBit, format.shiftLevel));
    state.sending = client.wordToSend(slot);
    state.receiving = client.receivesIn(slot);
    state.receivedWord = 0;
    return true;
  }

  private bitAt(place: number): Level {
    return (((this.state.sending ?? 0) >>> (31 - place)) & 1) as Level;
  }

  private sendRestOfSlot({ slotBits, firstSlotBits, halfBit }: FrameFormat, place: number): number {
    const { state } = this;
    const length = state.bit < firstSlotBits ? firstSlotBits : slotBits;
    const bits: Level[] = [];
    for (let index = place; index < length; index++) bits.push(this.bitAt(index));
    this.pins.output?.drive(
      state.sending === null ? null : bitSequence(this.clock, this.shiftEdge.tick, 2 * halfBit, bits),
    );
    state.bit += bits.length - 1;
    return bits.length;
  }

  private syncLevelAt(format: FrameFormat): Level {
    const { syncBits, syncEarly, syncLevel } = format;
    const active = (this.state.bit + Number(syncEarly)) % frameBits(format) < syncBits;
    return active ? syncLevel : ((syncLevel ^ 1) as Level);
  }

  private latch(): void {
    const { state } = this;
    const { format } = state;
    if (!format) return;
    if (state.receiving) {
      const place = placeOf(format, state.bit);
      state.receivedWord |= this.pins.input.level << (31 - place);
      if (place === format.wordBits - 1 || state.bit === format.firstSlotBits - 1) this.finishWord();
    }
    if (format.sync === 'both-edges' || (format.sync === 'input' && format.syncEarly)) this.pollSync(format);
  }

  private finishWord(): void {
    this.state.receiving = false;
    this.client.received(this.state.receivedWord >>> 0);
  }

  private pollSync({ sync, syncLevel, slotBits }: FrameFormat): void {
    const { state } = this;
    const active = this.pins.sync.level === syncLevel;
    if (active === state.syncActive) return;
    state.syncActive = active;
    if (!active && sync !== 'both-edges') return;
    state.jumpTo = active ? 0 : slotBits;
    if (state.receiving && sync === 'both-edges') this.finishWord();
  }

  /** A sync that comes with its first bit may follow the clock's edge, and the bit must go out at once. */
  private syncEdge(): void {
    const { format, syncActive } = this.state;
    if (!format || syncActive || this.pins.sync.level !== format.syncLevel) return;
    const shifting = format.halfBit > 0 ? this.latchEdge.armed : this.pins.clock.level === format.shiftLevel;
    if (shifting) this.shift();
  }
}
