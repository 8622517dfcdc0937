// Chapter 47, I2S: the synchronous serial interface of mask revision 1.
import { type Context, type DmaRequest, type InterruptLine, type PinSignal, pulseTrain } from '../../kernel';
import { I2S_LAYOUT } from '../layouts/i2s.generated';
import { StreamGaps } from '../stream-gaps';
import { Ac97, AC97_FLAGS } from './ac97';
import {
  AC97_TAG_BITS,
  alignmentOf,
  type Direction,
  frameFormat,
  fromWire,
  isSynchronous,
  type SsiRegisters,
  toWire,
  usesEverySlot,
} from './format';
import type { MasterClock } from './master-clock';
import { type FrameClient, Serialiser } from './serialiser';

type PinName = 'TX_BCLK' | 'TX_FS' | 'TXD' | 'RX_BCLK' | 'RX_FS' | 'RXD' | 'MCLK';

export interface SsiPorts {
  readonly masterClock: MasterClock;
  readonly pins: Readonly<Record<PinName, PinSignal>>;
  readonly irq: InterruptLine;
  readonly transmitDma: DmaRequest;
  readonly receiveDma: DmaRequest;
}

const FIFO_DEPTH = 15;
const DIRECTIONS = ['transmit', 'receive'] as const;
const CHANNELS = [0, 1] as const;

/** ISR and IER bits of channel 0. Channel 1 has the next one up. */
const [TFE, RFF, TUE, ROE, TDE, RDR] = [0, 2, 8, 10, 12, 14].map((bit) => 1 << bit);
const [RLS, TLS, RFS, TFS, TRFC, RFRC] = [4, 5, 6, 7, 23, 24].map((bit) => 1 << bit);

function idleSection(): { active: boolean; channel: number; fifos: number[][]; last: number[] } {
  // `active` is the enable bit as the present frame found it; `last` is what each channel's register held last.
  return { active: false, channel: 0, fifos: [[], []], last: [0, 0] };
}

export class Ssi {
  private readonly registers: SsiRegisters;
  /** By the pins that they use. */
  private readonly serialisers: Readonly<Record<Direction, Serialiser>>;
  private readonly gaps: Record<Direction, StreamGaps>;
  private readonly ac97: Ac97;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly ports: SsiPorts,
  ) {
    const { pins, masterClock } = ports;
    this.registers = context.bank(I2S_LAYOUT).registers;
    this.state = context.keep(() => ({
      transmit: idleSection(),
      receive: idleSection(),
      flags: 0,
      receivedSlot: 0,
    }));
    this.gaps = {
      transmit: new StreamGaps(context, true, 'ISR[TUE0]'),
      receive: new StreamGaps(context, false, 'ISR[ROE0]'),
    };
    this.ac97 = new Ac97(context, this.registers, () => this.updateRequests());
    const transmitPins = { clock: pins.TX_BCLK, sync: pins.TX_FS, output: pins.TXD, input: pins.RXD };
    const receivePins = { clock: pins.RX_BCLK, sync: pins.RX_FS, output: null, input: pins.RXD };
    this.serialisers = {
      transmit: new Serialiser(context, masterClock.edges, transmitPins, this.client('transmit')),
      receive: new Serialiser(context, masterClock.edges, receivePins, this.client('receive')),
    };
    this.declareData();
    this.declareControl();
    context.onReset(() => this.configure());
  }

  private declareData(): void {
    const { TX0, TX1, RX0, RX1, CR } = this.registers;
    const { state } = this;
    [TX0, TX1].forEach((register, channel) =>
      register.onWrite(() => {
        const fifo = state.transmit.fifos[channel];
        if (!CR.I2SEN || fifo.length >= this.depth('transmit', channel)) return;
        fifo.push(register.value);
        this.gaps.transmit.served();
        if (CR.TE) this.serialisers.transmit.wake();
        this.updateRequests();
      }),
    );
    [RX0, RX1].forEach((register, channel) =>
      register
        .readOnly()
        .compute(() => state.receive.fifos[channel][0] ?? state.receive.last[channel])
        .onRead((value) => {
          state.receive.last[channel] = value;
          if (state.receive.fifos[channel].shift() !== undefined) this.gaps.receive.served();
          this.updateRequests();
        }),
    );
  }

  private declareControl(): void {
    const { CR, TCR, RCR, TCCR, RCCR, ISR, IER, FCSR, ACNT } = this.registers;
    const { state } = this;
    for (const register of [CR, TCR, RCR, TCCR, RCCR, ACNT]) register.onWrite(() => this.configure());
    ISR.readOnly()
      .compute(
        () => this.status(),
        () => Infinity,
      )
      .onRead(() => this.clearFlags(TLS | RLS), { repeatable: (value) => !(value & (TLS | RLS)) })
      .onWrite(({ written }) => this.clearFlags(written & ((3 * TUE) | (3 * ROE) | TRFC | RFRC)));
    const counts = (channel: number): number =>
      (state.transmit.fifos[channel].length << 8) | (state.receive.fifos[channel].length << 12);
    FCSR.readOnly('TFCNT0', 'RFCNT0', 'TFCNT1', 'RFCNT1').compute(
      () => FCSR.value | counts(0) | (counts(1) << 16),
      () => Infinity,
    );
    for (const register of [IER, FCSR]) register.onWrite(() => this.updateRequests());
  }

  private client(side: Direction): FrameClient {
    return {
      frameStarts: () => this.frameStarts(side),
      wordToSend: (slot) => (side === 'transmit' ? this.wordToSend(slot) : null),
      receivesIn: (slot) => side === this.sideOf('receive') && this.receivesIn(slot),
      received: (word) => this.received(word),
    };
  }

  /** Whose clock and sync pins a direction uses. */
  private sideOf(direction: Direction): Direction {
    return isSynchronous(this.registers) ? 'transmit' : direction;
  }

  private enabled(direction: Direction): boolean {
    const { CR } = this.registers;
    return (direction === 'transmit' ? CR.TE : CR.RE) === 1;
  }

  private depth(direction: Direction, channel: number): number {
    const { TCR, RCR, ACNT } = this.registers;
    const enabled =
      direction === 'transmit' ? (channel ? TCR.TFEN1 : TCR.TFEN0) : channel ? RCR.RFEN1 : RCR.RFEN0;
    return enabled || (ACNT.AC97EN && channel === 0) ? FIFO_DEPTH : 1;
  }

  private configure(): void {
    const { CR } = this.registers;
    const { masterClock, pins } = this.ports;
    if (!CR.I2SEN) Object.assign(this.state, { transmit: idleSection(), receive: idleSection(), flags: 0 });
    if (!CR.I2SEN) this.ac97.reset();
    masterClock.enable(CR.I2SEN === 1 || CR.SYSCLKEN === 1);
    if (!CR.SYSCLKEN) pins.MCLK.drive(null);
    else if (pins.MCLK.output === null)
      pins.MCLK.drive(pulseTrain(masterClock.edges, masterClock.edges.ticks + 1, 1, 2, 1));
    for (const side of DIRECTIONS) this.configureSide(side);
    this.updateRequests();
  }

  private configureSide(side: Direction): void {
    const serialiser = this.serialisers[side];
    if (!this.registers.CR.I2SEN || this.sideOf(side) !== side) return serialiser.release();
    const wanted = DIRECTIONS.some((direction) => this.sideOf(direction) === side && this.enabled(direction));
    if (!wanted && !serialiser.format) return;
    const format = frameFormat(this.registers, side);
    if (JSON.stringify(format) === JSON.stringify(serialiser.format)) serialiser.wake();
    else {
      serialiser.release();
      serialiser.start(format);
    }
    this.reportProblems();
  }

  private reportProblems(): void {
    const { CR, TCR, RCR, ACNT } = this.registers;
    const { context } = this;
    if (CR.TE && !this.ports.pins.TXD.muxed && !this.ports.pins.TX_BCLK.muxed)
      context.report(
        'pin-not-muxed',
        `${context.name} transmits, but no pin is muxed to ${this.ports.pins.TXD.name}. ${this.ports.pins.TXD.muxAdvice}`,
      );
    if (CR.SYNCTXFS) context.notModelled('latching TE with the frame sync (CR[SYNCTXFS])', 'Clear SYNCTXFS');
    if (CR.SYN && CR.RE && !ACNT.AC97EN && TCR.TSCKP !== RCR.RSCKP)
      context.notModelled('latching on the edge that shifts', 'Give RCR[RSCKP] the value of TCR[TSCKP]');
    if (this.ports.masterClock.unusablePin)
      context.notModelled(
        'a master clock on I2S0_CLKIN that is not a steady wave',
        'Feed the pin a steady square wave, or choose another SIM_SOPT2[I2SSRC]',
      );
  }

  private frameStarts(side: Direction): 'run' | 'rest' | 'stop' {
    const { state } = this;
    const { CR } = this.registers;
    const { format } = this.serialisers[side];
    let active = false;
    for (const direction of DIRECTIONS) {
      if (this.sideOf(direction) !== side) continue;
      const section = state[direction];
      const enabled = this.enabled(direction);
      if (section.active && !enabled) state.flags |= direction === 'transmit' ? TRFC : RFRC;
      if (!section.active) section.channel = 0;
      section.active = enabled;
      active ||= enabled;
    }
    if (this.registers.ACNT.AC97EN) this.ac97.frameStarts(state.transmit.active);
    if (active) {
      const starved = format?.sync === 'none' && format.halfBit > 0 && state.transmit.fifos[0].length === 0;
      return starved ? 'rest' : 'run';
    }
    const disabled = side === 'transmit' ? CR.TFRCLKDIS : CR.RFRCLKDIS;
    if (disabled) state.flags |= side === 'transmit' ? TRFC : RFRC;
    this.updateRequests();
    return disabled || (format?.halfBit === 0 && format.sync !== 'output') ? 'stop' : 'rest';
  }

  private carriesData(slot: number, mask: number): boolean {
    return usesEverySlot(this.registers) ? ((mask >>> slot) & 1) === 0 : slot === 0;
  }

  private isLastSlot(direction: Direction, slot: number): boolean {
    return slot > 0 && slot + 1 === this.serialisers[this.sideOf(direction)].format?.slots;
  }

  /** In two-channel mode the slots that carry data use the two FIFOs by turns. */
  private nextChannel(direction: Direction): number {
    const section = this.state[direction];
    const { channel } = section;
    section.channel = this.registers.CR.TCHEN ? channel ^ 1 : 0;
    return channel;
  }

  private wordToSend(slot: number): number | null {
    const { state } = this;
    const { TMSK, ACNT } = this.registers;
    if (!state.transmit.active) return null;
    if (slot === 0) state.flags |= TFS;
    else if (usesEverySlot(this.registers)) state.flags &= ~TFS;
    if (this.isLastSlot('transmit', slot)) state.flags |= TLS;
    const carries = ACNT.AC97EN === 1 || this.carriesData(slot, TMSK.value);
    let word = ACNT.AC97EN ? this.ac97.wordToSend(slot) : null;
    if (carries && word === null) {
      const { fifos, last } = state.transmit;
      const channel = this.nextChannel('transmit');
      if (fifos[channel].length === 0) {
        state.flags |= TUE << channel;
        this.gaps.transmit.missed();
      }
      last[channel] = fifos[channel].shift() ?? last[channel];
      word = toWire(last[channel], alignmentOf(this.registers, 'transmit'));
    }
    this.updateRequests();
    return word;
  }

  private receivesIn(slot: number): boolean {
    const { state } = this;
    if (!state.receive.active) return false;
    state.receivedSlot = slot;
    if (slot === 0) state.flags |= RFS;
    else if (usesEverySlot(this.registers)) state.flags &= ~RFS;
    this.updateRequests();
    return this.registers.ACNT.AC97EN === 1 || this.carriesData(slot, this.registers.RMSK.value);
  }

  private received(word: number): void {
    const { state } = this;
    const { RCR, ACNT } = this.registers;
    const kind = ACNT.AC97EN ? this.ac97.receive(state.receivedSlot, word) : 'data';
    if (kind === 'tag') this.store(0, word >>> (32 - AC97_TAG_BITS));
    if (kind === 'data')
      this.store(
        this.nextChannel('receive'),
        fromWire(word, alignmentOf(this.registers, 'receive'), RCR.RXEXT === 1),
      );
    if (this.isLastSlot('receive', state.receivedSlot)) state.flags |= RLS;
    this.updateRequests();
  }

  private store(channel: number, word: number): void {
    const fifo = this.state.receive.fifos[channel];
    if (fifo.length >= this.depth('receive', channel)) {
      this.state.flags |= ROE << channel;
      this.gaps.receive.missed();
    } else fifo.push(word);
  }

  private clearFlags(flags: number): void {
    if ((this.state.flags & flags) === 0) return;
    this.state.flags &= ~flags;
    this.updateRequests();
  }

  private status(): number {
    const { transmit, receive, flags } = this.state;
    let status = flags | this.ac97.flags;
    for (const channel of CHANNELS) {
      const watermarks = this.registers.FCSR.value >>> (16 * channel);
      const [waiting, arrived] = [transmit.fifos[channel].length, receive.fifos[channel].length];
      if (FIFO_DEPTH - waiting >= (watermarks & 15)) status |= TFE << channel;
      if (waiting < this.depth('transmit', channel)) status |= TDE << channel;
      if (arrived >= Math.max(1, (watermarks >> 4) & 15)) status |= RFF << channel;
      if (arrived > 0) status |= RDR << channel;
    }
    return status;
  }

  private updateRequests(): void {
    const { CR, IER } = this.registers;
    const status = CR.I2SEN ? this.status() : 0;
    let [transmitFlags, receiveFlags, transmitDma, receiveDma] = [
      TFS | TLS | TRFC,
      RFS | RLS | RFRC | AC97_FLAGS,
      0,
      0,
    ];
    for (let channel = 0; channel <= CR.TCHEN; channel++) {
      const transmitLevel = (this.depth('transmit', channel) > 1 ? TFE : TDE) << channel;
      const receiveLevel = (this.depth('receive', channel) > 1 ? RFF : RDR) << channel;
      transmitFlags |= transmitLevel | ((TDE | TUE) << channel);
      receiveFlags |= receiveLevel | ((RDR | ROE) << channel);
      transmitDma |= transmitLevel;
      receiveDma |= receiveLevel;
    }
    this.ports.irq(
      (status & IER.value & ((IER.TIE ? transmitFlags : 0) | (IER.RIE ? receiveFlags : 0))) !== 0,
    );
    this.ports.transmitDma.set(IER.TDMAE === 1 && (status & transmitDma) !== 0);
    this.ports.receiveDma.set(IER.RDMAE === 1 && (status & receiveDma) !== 0);
  }
}
