// Chapter 21, the eDMA's engine: it activates a channel, runs its minor loop, and retires it.
import { BUS_ERROR, type Clock, type Context, hex, type InterruptLine, type Timer } from '../../kernel';
import { highestPriority, nextInTurn, preemptor, prioritiesAreUnique } from './arbiter';
import {
  configurationErrors,
  type Descriptor,
  DESCRIPTOR_BYTES,
  type DmaError,
  type DmaRegisters,
  ERRORS,
  type MinorLoop,
  moveAddress,
} from './descriptor';
import {
  betweenSequences,
  type DmaBus,
  EXIT_CYCLES,
  moveData,
  nextAddress,
  nextWidth,
  quietCycles,
  stallCycles,
} from './mover';

export interface DmaWiring {
  /** Bytes by SSIZE or DSIZE; zero where reserved. */
  readonly sizes: readonly number[];
  readonly clock: Clock;
  readonly bus: DmaBus;
  readonly channelIrqs: readonly InterruptLine[];
  readonly errorIrq: InterruptLine;
  /** The channel has served its peripheral's request. */
  acknowledge(channel: number): void;
}

/** From a request to an idle engine's choice of channel. */
const HARDWARE_START_CYCLES = 3;
const SOFTWARE_START_CYCLES = 2;
/** From that choice until the first read begins. */
const ENTRY_CYCLES = 4;

export class DmaEngine {
  private readonly state;
  private readonly timer: Timer;
  /** Its own accesses can lead back to it. Never true between events. */
  private stepping = false;
  /** What the descriptors say: the channels with CSR[START], and whether all priorities differ. Null when in doubt. */
  private started: number | null = null;
  private prioritiesDiffer: boolean | null = null;

  constructor(
    private readonly context: Context,
    readonly registers: DmaRegisters,
    private readonly descriptors: readonly Descriptor[],
    private readonly wiring: DmaWiring,
  ) {
    this.state = context.keep(() => ({
      /** What happens at the tick `due`. */
      next: 'nothing' as 'nothing' | 'arbitrate' | 'move' | 'retire',
      due: 0,
      active: null as MinorLoop | null,
      preempted: null as MinorLoop | null,
      requests: 0,
      lastChannel: 0,
    }));
    this.timer = context.timer('step', () => this.run(wiring.clock.ticks));
    context.onReset(() => this.doubt());
    context.onRestore(() => this.doubt());
  }

  /** The peripherals' requests that are enabled. */
  get hardwareRequests(): number {
    return this.state.requests & this.registers.ERQ.value;
  }

  /** The minor loop that the channel is in the middle of. */
  loopOf(channel: number): MinorLoop | null {
    const { active, preempted } = this.state;
    return active?.channel === channel ? active : preempted?.channel === channel ? preempted : null;
  }

  setRequests(channels: number): void {
    this.catchUp();
    this.state.requests = channels;
    this.wake(HARDWARE_START_CYCLES);
  }

  /** Makes the accesses to memory that are due, and that had no event of their own. */
  catchUp(): void {
    if (this.stepping || this.state.next !== 'move') return;
    this.run(Math.min(this.wiring.clock.ticks, this.timer.tick - 1));
  }

  /** Call it after a change to the registers. */
  reconsider(): void {
    this.doubt();
    this.wake(SOFTWARE_START_CYCLES);
  }

  updateInterrupts(): void {
    const { INT, ERR, EEI } = this.registers;
    this.wiring.channelIrqs.forEach((line, channel) => line(((INT.value >>> channel) & 1) === 1));
    this.wiring.errorIrq((ERR.value & EEI.value) !== 0);
  }

  private doubt(): void {
    this.started = this.prioritiesDiffer = null;
  }

  private wake(latency: number): void {
    const { state } = this;
    if (state.next !== 'move') this.takeCancellation();
    if (state.next === 'nothing' && this.pending !== 0) {
      state.next = 'arbitrate';
      state.due = this.wiring.clock.ticks + latency;
    }
    if (!this.stepping) this.schedule();
  }

  private get pending(): number {
    if (this.registers.CR.HALT) return 0;
    this.started ??= this.descriptors.reduce((mask, { CSR, channel }) => mask | (CSR.START << channel), 0);
    return this.hardwareRequests | this.started;
  }

  private setStart(channel: number, start: number): void {
    const { CSR } = this.descriptors[channel];
    if (CSR.START === start) return;
    CSR.START = start;
    this.started = null;
  }

  private run(until: number): void {
    const { state } = this;
    this.stepping = true;
    while (state.next !== 'nothing' && state.due <= until) {
      if (!state.active) this.arbitrate();
      else if (state.next === 'move') this.move(state.active);
      else this.retire(state.active);
    }
    this.stepping = false;
    this.schedule();
  }

  private schedule(): void {
    const { state, timer } = this;
    if (state.next === 'nothing') return;
    const { CR } = this.registers;
    const loop = state.next === 'move' ? state.active : null;
    const quiet =
      loop && !CR.CX && !CR.ECX && !this.preemptorOf(loop) ? quietCycles(loop, this.wiring.bus) : 0;
    if (!timer.armed || timer.tick !== state.due + quiet) timer.at(this.wiring.clock, state.due + quiet);
  }

  private arbitrate(): void {
    const { state, descriptors, pending } = this;
    const chosen = this.registers.CR.ERCA
      ? nextInTurn(descriptors, pending, state.lastChannel)
      : highestPriority(descriptors, pending);
    if (chosen) this.activate(chosen);
    else state.next = 'nothing';
  }

  private preemptorOf({ channel }: MinorLoop): Descriptor | null {
    const { descriptors } = this;
    if (!descriptors[channel].DCHPRI.ECP || this.state.preempted || this.registers.CR.ERCA) return null;
    return preemptor(descriptors, this.pending, channel);
  }

  private activate(descriptor: Descriptor): void {
    const { state } = this;
    const { CSR, channel } = descriptor;
    const loop = descriptor.beginMinorLoop(((this.hardwareRequests >>> channel) & 1) === 1);
    const errors = configurationErrors(loop, descriptor.count);
    this.prioritiesDiffer ??= prioritiesAreUnique(this.descriptors);
    if (!this.prioritiesDiffer && !this.registers.CR.ERCA) errors.push('CPE');
    this.setStart(channel, 0);
    CSR.DONE = 0;
    CSR.ACTIVE = 1;
    state.lastChannel = channel;
    state.due += ENTRY_CYCLES;
    if (errors.length > 0) this.abandon(loop, errors);
    else this.proceed(loop);
  }

  /** Times the loop's next access. */
  private proceed(loop: MinorLoop): void {
    const { state } = this;
    state.active = loop;
    state.next = 'move';
    state.due += this.wiring.bus.cycles(nextAddress(loop), loop.writing, nextWidth(loop));
  }

  private move(loop: MinorLoop): void {
    const { state } = this;
    if (!moveData(loop, this.wiring.bus))
      return this.abandon(loop, [loop.writing ? 'DBE' : 'SBE'], nextAddress(loop));
    state.due += stallCycles(loop);
    if (!betweenSequences(loop)) return this.proceed(loop);
    const cancellation = this.takeCancellation();
    if (cancellation === 'ECX' && loop.remaining > 0) return this.abandon(loop, ['ECX']);
    if (cancellation || loop.remaining === 0) {
      state.next = 'retire';
      state.due += EXIT_CYCLES;
      return;
    }
    const urgent = this.preemptorOf(loop);
    if (!urgent) return this.proceed(loop);
    state.preempted = loop;
    this.activate(urgent);
  }

  private takeCancellation(): 'CX' | 'ECX' | null {
    const { CR } = this.registers;
    const cancellation = CR.ECX ? 'ECX' : CR.CX ? 'CX' : null;
    if (cancellation) CR.CX = CR.ECX = 0;
    return cancellation;
  }

  private retire(loop: MinorLoop): void {
    const { CR } = this.registers;
    const descriptor = this.descriptors[loop.channel];
    const { CITER, BITER, CSR } = descriptor;
    if (loop.requested) this.wiring.acknowledge(loop.channel);
    if (CITER.ELINK !== BITER.ELINK) return this.abandon(loop, ['NCE']);
    CSR.ACTIVE = 0;
    if (descriptor.count <= 1) {
      this.completeMajorLoop(descriptor, loop);
      return this.release();
    }
    moveAddress(loop.source, loop.source.minorOffset);
    moveAddress(loop.destination, loop.destination.minorOffset);
    descriptor.storeAddresses(loop);
    CITER.value--;
    if (CSR.INTHALF && descriptor.count === descriptor.beginningCount >> 1) this.interrupt(loop.channel);
    const link = descriptor.minorLink;
    if (link !== null) this.setStart(link, 1);
    if (link === loop.channel && CR.CLM && !CR.HALT) this.activate(descriptor);
    else this.release();
  }

  /** The last minor loop takes neither its offset nor its link. */
  private completeMajorLoop(descriptor: Descriptor, loop: MinorLoop): void {
    const { SLAST, DLASTSGA, CITER, BITER, CSR, channel } = descriptor;
    const link = CSR.MAJORELINK ? CSR.MAJORLINKCH : null;
    moveAddress(loop.source, SLAST.value);
    if (!CSR.ESG) moveAddress(loop.destination, DLASTSGA.value);
    descriptor.storeAddresses(loop);
    CITER.value = BITER.value;
    CSR.DONE = 1;
    if (CSR.DREQ) this.registers.ERQ.value &= ~(1 << channel);
    if (CSR.INTMAJOR) this.interrupt(channel);
    if (CSR.ESG) this.gather(descriptor);
    if (link !== null) this.setStart(link, 1);
  }

  private gather(descriptor: Descriptor): void {
    const { bus } = this.wiring;
    const start = descriptor.DLASTSGA.value;
    if (start % DESCRIPTOR_BYTES !== 0) return this.recordError(descriptor.channel, ['SGE']);
    const words: number[] = [];
    for (let address = start; address < start + DESCRIPTOR_BYTES; address += 4) {
      const word = bus.read(address, 4);
      if (word === BUS_ERROR) return this.recordError(descriptor.channel, ['SBE'], address);
      words.push(word);
      this.state.due += bus.cycles(address, false);
    }
    descriptor.load(words);
    this.doubt();
  }

  private abandon(loop: MinorLoop, errors: DmaError[], address?: number): void {
    const descriptor = this.descriptors[loop.channel];
    descriptor.storeAddresses(loop);
    descriptor.CSR.ACTIVE = 0;
    this.recordError(loop.channel, errors, address);
    this.takeCancellation();
    this.state.due += EXIT_CYCLES;
    this.release();
  }

  /** Goes back to the channel that was pre-empted, or on to the next. */
  private release(): void {
    const { state } = this;
    const { preempted } = state;
    state.active = state.preempted = null;
    if (preempted) this.proceed(preempted);
    else state.next = 'arbitrate';
  }

  private interrupt(channel: number): void {
    this.registers.INT.value |= 1 << channel;
    this.wiring.channelIrqs[channel](true);
  }

  private recordError(channel: number, errors: DmaError[], address?: number): void {
    const { CR, ES, ERR, EEI } = this.registers;
    const known = (ERR.value >>> channel) & 1;
    ES.value = ES.mask(...errors);
    ES.ERRCHN = channel;
    ERR.value |= 1 << channel;
    if (CR.HOE) CR.HALT = 1;
    this.wiring.errorIrq((ERR.value & EEI.value) !== 0);
    if (known || ES.ECX) return;
    const causes = errors.map((error) => `${ERRORS[error]} (DMA_ES[${error}])`).join('; ');
    const place = address === undefined ? '' : ` at ${hex(address)}`;
    this.context.report('fault', `DMA channel ${channel} stopped${place}: ${causes}.`);
  }
}
