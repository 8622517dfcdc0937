// Chapter 36, programmable delay block.
import {
  type Clock,
  type Context,
  type DmaRequest,
  type Driver,
  Emitter,
  type InterruptLine,
  type Level,
  type Net,
  type RegisterHandle,
  type Registers,
  type RegisterWrite,
  Strength,
  type Timer,
} from '../../kernel';
import { PDB_LAYOUT } from '../layouts/pdb.generated';
import { PDB_REV_2_LAYOUT } from '../layouts/rev2.generated';
import { TriggerSelect } from '../trigger-select';
import { PdbCounter } from './counter';
import { LATENCY_TICKS, PRE_TRIGGER_COUNT, PreTriggers } from './pre-triggers';

const MULTIPLIERS = [1, 10, 20, 40];
const SOFTWARE_TRIGGER = 15;
/** The bits of SC[LDMOD]. With neither, LDOK loads at once. */
const LOAD_AT_MODULUS = 1;
const LOAD_AT_TRIGGER = 2;
const DAC_COUNT = 2;

/** Places in the list of buffered registers. */
enum Buffered {
  Modulus,
  InterruptDelay,
  DacInterval,
  ChannelDelay = 4,
  PulseDelays = 8,
}

export interface PdbWiring {
  readonly busClock: Clock;
  /** By SC[TRGSEL]. */
  readonly triggerInputs: readonly (Net | null)[];
  readonly pulseOuts: readonly Net[];
  readonly irq: InterruptLine;
  readonly dma: DmaRequest;
}

export class Pdb {
  readonly adcTrigger = new Emitter<[channel: number, slot: number]>();
  readonly dacTrigger = new Emitter<[dac: number]>();
  /** A setting that `awaitsConversion` depends on was written. */
  readonly reconfigured = new Emitter();
  private readonly registers: Registers<typeof PDB_LAYOUT>;
  private readonly buffers: readonly Pick<RegisterHandle, 'value' | 'cell'>[];
  private readonly counter: PdbCounter;
  private readonly preTriggers: PreTriggers;
  private readonly input: TriggerSelect;
  private readonly pulses: readonly Driver[];
  private readonly attention: Timer;
  private readonly state;

  constructor(
    context: Context,
    private readonly wiring: PdbWiring,
  ) {
    const bank = context.bank(PDB_LAYOUT);
    const { SC, MOD, IDLY, DACINTn, CHnDLY0, CHnDLY1 } = (this.registers = bank.registers);
    const pulseDelays = bank.registersOf(PDB_REV_2_LAYOUT)?.POnDLY ?? [bank.registers.PODLY];
    this.buffers = [MOD, IDLY, ...DACINTn, CHnDLY0[0], CHnDLY1[0], CHnDLY0[1], CHnDLY1[1], ...pulseDelays];
    this.state = context.keep(() => ({
      loaded: this.buffers.map(({ cell }) => cell.resetValue),
      /** A bit for each pulse output. */
      pulses: 0,
      /** Masks of the outputs that have matched and not yet fired. */
      duePreTriggers: 0,
      dueDacs: 0,
    }));
    this.counter = new PdbCounter(context, wiring.busClock, {
      modulus: () => this.state.loaded[Buffered.Modulus],
      continuous: () => SC.CONT === 1,
      passed: (first, last) => this.match(first, last),
      wrapped: () => this.loadAt(LOAD_AT_MODULUS),
    });
    this.preTriggers = new PreTriggers(context, this.registers, wiring.busClock, {
      trigger: (channel, slot) => this.adcTrigger.emit(channel, slot),
      errorRaised: () => this.request(),
    });
    this.input = new TriggerSelect(context, wiring.triggerInputs, () => this.trigger());
    this.pulses = pulseDelays.map((_, output) => context.driver(wiring.pulseOuts[output], Strength.Output));
    this.attention = context.timer('match', () => this.refresh());

    bank.beforeWrites(() => this.counter.advance());
    this.declareReads();
    this.declareWrites();
    for (const net of wiring.pulseOuts) net.demandChanged.on(() => this.attention.after(0));
    wiring.dma.done.on(() => {
      this.counter.advance();
      SC.PDBIF = 0;
      this.settle();
    });
    context.onReset(() => {
      this.input.select(null);
      this.settle();
    });
  }

  awaitsConversion(adc: number): boolean {
    return this.preTriggers.awaits(adc) || this.dacFollowsAdc(adc);
  }

  conversionCompleted(adc: number, slot: number): void {
    this.preTriggers.acknowledge(adc, slot);
    if (this.dacFollowsAdc(adc)) this.dacTrigger.emit(adc);
  }

  private declareReads(): void {
    const { SC, CNT, CHnS } = this.registers;
    const { counter, state } = this;
    const lazily = (
      { cell }: Pick<RegisterHandle, 'cell'>,
      value: () => number,
      changesAt: () => number,
    ): void => {
      cell.compute = () => {
        counter.advance();
        return value();
      };
      cell.stableUntil = () => this.wiring.busClock.timeOf(Math.min(changesAt(), this.loadTick));
    };
    lazily(
      SC,
      () => SC.value,
      () => (SC.PDBIF ? Infinity : counter.matchTick(state.loaded[Buffered.InterruptDelay])),
    );
    lazily(
      CNT,
      () => counter.count,
      () => counter.nextCountTick,
    );
    CHnS.forEach((S, channel) =>
      lazily(
        S,
        () => S.value,
        () => this.delayTick((~S.CF & 3) << (2 * channel)),
      ),
    );
    this.buffers.forEach((buffer, index) =>
      lazily(
        buffer,
        () => state.loaded[index],
        () => Infinity,
      ),
    );
  }

  private declareWrites(): void {
    const { SC, CHnC1, CHnS, DACINTCn, POEN } = this.registers;
    SC.writeZeroToClear('PDBIF').onWrite((write) => this.controlWritten(write));
    for (const { cell } of this.buffers) cell.permitted = () => (SC.LDOK ? 0 : ~0);
    for (const S of CHnS) {
      // This part's description clears ERR with ones and later ones with zeros. Drivers do either.
      S.writeZeroToClear('CF').onWrite(({ lanes }) => {
        if (lanes & S.mask('ERR')) S.ERR = 0;
        this.settle();
      });
    }
    for (const register of [...CHnC1, ...DACINTCn, POEN]) register.onWrite(() => this.configure());
  }

  private controlWritten({ previous }: RegisterWrite): void {
    const { SC } = this.registers;
    const triggered = SC.SWTRIG === 1 && SC.TRGSEL === SOFTWARE_TRIGGER;
    SC.SWTRIG = 0;
    SC.LDOK = SC.PDBEN & (SC.LDOK | SC.fieldOf(previous, 'LDOK'));
    if (SC.LDOK && SC.LDMOD === 0) this.load();
    if (!SC.PDBEN) {
      this.counter.stop();
      this.state.pulses = 0;
    }
    this.counter.setDivider(MULTIPLIERS[SC.MULT] << SC.PRESCALER);
    this.input.select(SC.PDBEN ? SC.TRGSEL : null);
    this.configure();
    if (triggered) this.trigger();
  }

  private configure(): void {
    this.preTriggers.configured();
    this.settle();
    this.reconfigured.emit();
  }

  private trigger(): void {
    const { busClock } = this.wiring;
    if (!this.registers.SC.PDBEN || !busClock.running) return;
    this.counter.advance();
    this.loadAt(LOAD_AT_TRIGGER);
    this.counter.start(busClock.ticks + LATENCY_TICKS);
    this.preTriggers.triggerInput();
    this.settle();
  }

  private loadsAt(moment: number): boolean {
    const { SC } = this.registers;
    return SC.LDOK === 1 && (SC.LDMOD & moment) !== 0;
  }

  private loadAt(moment: number): void {
    if (this.loadsAt(moment)) this.load();
  }

  private load(): void {
    this.state.loaded = this.buffers.map(({ value }) => value);
    this.registers.SC.LDOK = 0;
  }

  private get loadTick(): number {
    return this.loadsAt(LOAD_AT_MODULUS) ? this.counter.wrapTick : Infinity;
  }

  private dacFollowsAdc(dac: number): boolean {
    const { TOE, EXT } = this.registers.DACINTCn[dac];
    return (this.registers.SC.PDBEN & TOE & EXT) === 1;
  }

  private dacFollowsCounter(dac: number): boolean {
    const { TOE, EXT } = this.registers.DACINTCn[dac];
    return TOE === 1 && EXT === 0;
  }

  /** POnDLY has DLY1, at which the pulse rises, above DLY2. */
  private pulseDelay(output: number, rise: boolean): number {
    return (this.state.loaded[Buffered.PulseDelays + output] >>> (rise ? 16 : 0)) & 0xffff;
  }

  /** Books what the counts from `first` to `last` have matched. Nothing outside the PDB hears of it yet. */
  private match(first: number, last: number): void {
    const { state } = this;
    const { SC, CHnS } = this.registers;
    const passed = (value: number): boolean => value >= first && value <= last;
    if (passed(state.loaded[Buffered.InterruptDelay])) SC.PDBIF = 1;
    for (let index = 0; index < PRE_TRIGGER_COUNT; index++) {
      if (!passed(state.loaded[Buffered.ChannelDelay + index])) continue;
      CHnS[index >> 1].CF |= 1 << (index & 1);
      state.duePreTriggers |= this.preTriggers.delayed & (1 << index);
    }
    for (let dac = 0; dac < DAC_COUNT; dac++) {
      if (!this.dacFollowsCounter(dac)) continue;
      // An interval counter runs from zero to DACINT, and starts anew with the main counter.
      const interval = state.loaded[Buffered.DacInterval + dac] + 1;
      if (Math.floor((last + 1) / interval) > Math.floor(first / interval)) state.dueDacs |= 1 << dac;
    }
    for (let output = 0; output < this.pulses.length; output++) {
      const rise = this.pulseDelay(output, true);
      const fall = this.pulseDelay(output, false);
      if (passed(rise)) state.pulses |= 1 << output;
      if (passed(fall) && (fall >= rise || !passed(rise))) state.pulses &= ~(1 << output);
    }
  }

  private refresh(): void {
    this.counter.advance();
    this.settle();
  }

  /** Arms an event for the next match that anyone would notice, and drives the outputs. */
  private settle(): void {
    const { state } = this;
    const { duePreTriggers, dueDacs } = state;
    state.duePreTriggers = state.dueDacs = 0;
    const tick = this.nextNoticedTick();
    if (tick === Infinity) this.attention.cancel();
    else this.attention.at(this.wiring.busClock, tick);
    this.request();
    for (let output = 0; output < this.pulses.length; output++)
      this.pulses[output].drive(this.pulseWanted(output) ? (((state.pulses >> output) & 1) as Level) : 0);
    for (let dac = 0; dac < DAC_COUNT; dac++) if (dueDacs & (1 << dac)) this.dacTrigger.emit(dac);
    this.preTriggers.assert(duePreTriggers);
  }

  private pulseWanted(output: number): boolean {
    return ((this.registers.POEN.POEN >> output) & 1) === 1 && this.wiring.pulseOuts[output].watched;
  }

  private request(): void {
    const { SC, CHnS } = this.registers;
    const sequenceError = SC.PDBEIE === 1 && (CHnS[0].ERR | CHnS[1].ERR) !== 0;
    this.wiring.irq(sequenceError || (SC.PDBIF & SC.PDBIE & ~SC.DMAEN) === 1);
    this.wiring.dma.set((SC.PDBIF & SC.DMAEN) === 1);
  }

  private nextNoticedTick(): number {
    const { counter } = this;
    const { SC } = this.registers;
    const { loaded, pulses } = this.state;
    let tick = Math.min(this.loadTick, this.delayTick(this.preTriggers.delayed));
    if (!SC.PDBIF && (SC.PDBIE || SC.DMAEN)) {
      tick = Math.min(tick, counter.matchTick(loaded[Buffered.InterruptDelay]));
    }
    for (let dac = 0; dac < DAC_COUNT; dac++) {
      const interval = loaded[Buffered.DacInterval + dac];
      if (this.dacFollowsCounter(dac)) tick = Math.min(tick, counter.matchTick(interval, interval + 1));
    }
    for (let output = 0; output < this.pulses.length; output++) {
      if (!this.pulseWanted(output)) continue;
      tick = Math.min(tick, counter.matchTick(this.pulseDelay(output, ((pulses >> output) & 1) === 0)));
    }
    return tick;
  }

  /** When the counter next matches the delay of any pre-trigger in `mask`. */
  private delayTick(mask: number): number {
    let tick = Infinity;
    for (let index = 0; mask >> index !== 0; index++) {
      if (!(mask & (1 << index))) continue;
      tick = Math.min(tick, this.counter.matchTick(this.state.loaded[Buffered.ChannelDelay + index]));
    }
    return tick;
  }
}
