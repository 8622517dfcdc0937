// Chapter 32, analog-to-digital converter.
import {
  type Clock,
  type Context,
  type DmaRequest,
  Emitter,
  HERE,
  hertz,
  type InterruptLine,
  type RegisterCell,
  type Timer,
} from '../../kernel';
import { ADC_LAYOUT } from '../layouts/adc.generated';
import type { StopDepth } from '../stop-depth';
import { AdcInputs, type AdcInputWiring, CHANNEL_DISABLED } from './inputs';
import { SampleSequence } from './sequence';
import {
  adackHz,
  type AdcRegisters,
  calibrationTicks,
  type ClockRates,
  conversionTiming,
  InputClock,
  type Timing,
} from './timing';
import { passesCompare, resultBits } from './transfer';

export interface AdcWiring {
  readonly inputs: AdcInputWiring;
  readonly busClock: Clock;
  readonly alternateClock: Clock;
  readonly irq: InterruptLine;
  readonly dma: DmaRequest;
  stopDepth(): StopDepth;
  /** Whether anything waits for `completed`. Call `refresh` when the answer changes. */
  completionWanted(): boolean;
  /** Tells of a result from a pin, whether or not the compare function keeps it. */
  record(pin: string, channel: number, bits: number, code: number): void;
}

const NONE = -1;

/** A slot is a pair of SC1n and Rn: 0 for A, 1 for B. */
export class Adc {
  readonly registers: AdcRegisters;
  /** A slot's COCO has been set. */
  readonly completed = new Emitter<[slot: number]>();
  private readonly inputs: AdcInputs;
  private readonly sequence: SampleSequence;
  private readonly adack: Clock;
  private readonly attention: Timer;
  private readonly calibration: Timer;
  private readonly calibrated: RegisterCell[];
  private readonly state;
  private readonly selectionBits: number;
  /** SC1n's choice of input, while that is known to give `steadyCode`. */
  private steadySelection = NONE;
  private steadyCode = 0;
  /** By SC1n[DIFF], for the present settings and clocks. */
  private readonly timings: (Timing | null)[] = [null, null];

  constructor(
    private readonly context: Context,
    private readonly wiring: AdcWiring,
  ) {
    const bank = context.bank(ADC_LAYOUT);
    const { SC1n, Rn, SC2, SC3 } = (this.registers = bank.registers);
    this.inputs = new AdcInputs(this.registers, wiring.inputs);
    this.sequence = new SampleSequence(context, (code) => this.deliver(code));
    this.adack = context.clock('ADACK');
    this.attention = context.timer('conversion', () => this.refresh());
    this.calibration = context.timer('calibration', () => this.finishCalibration());
    this.selectionBits = SC1n[0].mask('ADCH', 'DIFF');
    this.calibrated = bank.cells.filter(({ name }) => /^(OFS|CL[PM].)$/.test(name));
    this.state = context.keep(() => ({
      slot: 0,
      varying: false,
      announcing: false,
      unannounced: false,
      /** RA holds a result that nobody has read. */
      unread: false,
    }));

    for (const register of [...SC1n, ...Rn, SC2]) {
      register.compute(
        () => {
          this.catchUp();
          return register.value;
        },
        () => (this.sequence.active ? this.clock.timeOf(this.sequence.resultTick) : Infinity),
      );
    }
    bank.beforeWrites(() => this.catchUp());
    SC1n.forEach((SC1, slot) => SC1.onWrite(() => this.controlWritten(slot)));
    Rn.forEach((R, slot) => R.onRead(() => this.resultRead(slot)));
    SC3.writeOneToClear('CALF');
    for (const cell of bank.cells) {
      if (!/^(SC1|R)[AB]$/.test(cell.name)) cell.afterWrite.push(() => this.settingWritten());
    }
    for (const net of this.inputs.nets) {
      net.whileSensed(() => {
        this.steadySelection = NONE;
        if (this.sequence.active && this.inputs.uses(this.state.slot, net)) this.refresh();
      });
    }
    context.onClocksChanged(() => this.forgetSettings());
    context.onRestore(() => this.forgetSettings());
    context.onReset(() => {
      this.forgetSettings();
      this.settle();
    });
  }

  /** A hardware trigger. False if it is lost, as one that comes during a conversion is. */
  trigger(slot: number): boolean {
    if (!this.registers.SC2.ADTRG || !this.powered) return false;
    if (this.sequence.active || this.state.unannounced) this.refresh();
    if (this.sequence.active) return false;
    this.start(slot);
    this.settle();
    return true;
  }

  powerChanged(): void {
    if (this.powered) return;
    this.catchUp();
    if (this.sequence.active && this.wiring.stopDepth() === 'low-leakage') {
      for (const R of this.registers.Rn) R.value = 0;
    }
    this.abort();
    this.settle();
  }

  refresh(): void {
    this.catchUp();
    this.sense();
    this.settle();
  }

  /** Brings the registers up to date. Nothing outside the ADC hears of it. */
  catchUp(): void {
    const { sequence, state } = this;
    if (!sequence.active) return;
    if (state.varying) sequence.setInput(this.inputs.sample(state.slot));
    sequence.advance(this.clock.ticks);
    this.registers.SC2.ADACT = Number(sequence.active);
  }

  private get clock(): Clock {
    const { ADICLK } = this.registers.CFG1;
    if (ADICLK === InputClock.Asynchronous) return this.adack;
    return ADICLK === InputClock.Alternate ? this.wiring.alternateClock : this.wiring.busClock;
  }

  private get powered(): boolean {
    const depth = this.wiring.stopDepth();
    return depth === 'none' || (depth === 'stop' && this.clock === this.adack);
  }

  private controlWritten(slot: number): void {
    const { SC1n, SC2 } = this.registers;
    const starts = slot === 0 && !SC2.ADTRG;
    SC1n[slot].COCO = 0;
    if (starts || slot === this.state.slot || this.calibration.armed) this.abort();
    if (starts) this.start(slot);
    this.settle();
  }

  /** A write to any other register ends the conversion under way. */
  private settingWritten(): void {
    this.forgetSettings();
    this.abort();
    if (this.registers.SC3.CAL) this.startCalibration();
    this.settle();
  }

  private resultRead(slot: number): void {
    if (slot === 0) this.checkReadOfA();
    this.registers.SC1n[slot].COCO = 0;
    this.settle();
  }

  /** It is no mistake to start the next conversion and then collect the last, or to read a stream at any time. */
  private checkReadOfA(): void {
    const { context, state } = this;
    const { SC2, SC3 } = this.registers;
    if (!state.unread && this.sequence.active && !SC2.ADTRG && !SC3.ADCO)
      context.report(
        'adc-early-read',
        `${context.name}_RA was read${HERE} while its conversion was under way, so it gave the result before. ` +
          `Wait for ${context.name}_SC1A[COCO] first.`,
      );
    state.unread = false;
  }

  private start(slot: number): void {
    const { registers } = this;
    const { ADCH, DIFF } = registers.SC1n[slot];
    if (ADCH === CHANNEL_DISABLED) return;
    const timing = this.timings[DIFF] ?? conversionTiming(registers, DIFF, this.startClock());
    this.timings[DIFF] = timing;
    this.state.slot = slot;
    this.sequence.start(this.clock.ticks, timing, registers.SC3.ADCO === 1);
    registers.SC2.ADACT = 1;
    this.sense();
  }

  /** ADACK is left running afterwards: it costs nothing, and its start-up time is part of the timing. */
  private startClock(): ClockRates {
    const { clock } = this;
    if (clock === this.adack) clock.oscillate(hertz(adackHz(this.registers)));
    return { inputHz: clock.hz, busHz: this.wiring.busClock.hz };
  }

  private abort(): void {
    this.sequence.stop();
    this.registers.SC2.ADACT = 0;
    if (this.calibration.armed)
      this.failCalibration(
        'it was cut short by a write or a stop mode',
        'Leave the ADC alone until SC1A[COCO] is set',
      );
  }

  private sense(): void {
    const { sequence, state, inputs } = this;
    if (!sequence.active) return;
    const selection = this.registers.SC1n[state.slot].value & this.selectionBits;
    if (selection !== this.steadySelection) {
      inputs.heed(state.slot);
      this.steadyCode = inputs.sample(state.slot);
      this.steadySelection = inputs.varies(state.slot) ? NONE : selection;
    }
    sequence.setInput(this.steadyCode);
    state.varying = this.steadySelection === NONE;
  }

  private forgetSettings(): void {
    this.steadySelection = NONE;
    this.timings[0] = this.timings[1] = null;
  }

  private deliver(code: number): void {
    const { registers, state } = this;
    const SC1 = registers.SC1n[state.slot];
    for (const pin of this.inputs.channel(state.slot)?.pins ?? []) {
      this.wiring.record(pin, SC1.ADCH, resultBits(registers, SC1.DIFF), code);
    }
    if (!passesCompare(registers, SC1.DIFF, code)) return;
    registers.Rn[state.slot].D = code;
    SC1.COCO = 1;
    if (state.slot === 0) state.unread = true;
    state.unannounced = state.announcing;
  }

  /** Drives the requests, and arms an event if anyone would notice the next step. */
  private settle(): void {
    const { state, wiring } = this;
    const { SC1n, SC2 } = this.registers;
    const A = SC1n[0];
    const B = SC1n[1];
    state.announcing = wiring.completionWanted();
    const tick = this.nextNoticedTick();
    if (tick === Infinity) this.attention.cancel();
    else this.attention.at(this.clock, tick);
    wiring.irq(((A.COCO & A.AIEN) | (B.COCO & B.AIEN)) === 1);
    wiring.dma.set(((A.COCO | B.COCO) & SC2.DMAEN) === 1);
    if (!state.unannounced) return;
    state.unannounced = false;
    this.completed.emit(state.slot);
  }

  private nextNoticedTick(): number {
    const { sequence, state, registers } = this;
    if (!sequence.active) return Infinity;
    if (state.varying) return Math.min(sequence.sampleTick, sequence.resultTick);
    const { COCO, AIEN, DIFF } = registers.SC1n[state.slot];
    const requests = !COCO && (AIEN || registers.SC2.DMAEN);
    if (!requests && !state.announcing) return Infinity;
    const code = sequence.steadyCode;
    return code === null || passesCompare(registers, DIFF, code) ? sequence.resultTick : Infinity;
  }

  private startCalibration(): void {
    const { SC1n, SC2 } = this.registers;
    if (SC2.ADTRG) return this.failCalibration('the hardware trigger is selected', 'Clear SC2[ADTRG] first');
    const ticks = calibrationTicks(this.registers, this.startClock());
    this.calibration.afterTicks(this.clock, ticks);
    SC1n[0].COCO = 0;
    SC2.ADACT = 1;
  }

  private failCalibration(cause: string, cure: string): void {
    const { name } = this.context;
    const { SC3 } = this.registers;
    this.calibration.cancel();
    SC3.CAL = 0;
    SC3.CALF = 1;
    this.context.report(
      'adc-calibration-failed',
      `The calibration of ${name} failed (${name}_SC3[CALF]), because ${cause}. ${cure}.`,
    );
  }

  private finishCalibration(): void {
    const { SC1n, SC2, SC3 } = this.registers;
    for (const cell of this.calibrated) cell.reset();
    this.forgetSettings();
    SC3.CAL = SC2.ADACT = 0;
    SC1n[0].COCO = 1;
    this.settle();
  }
}
