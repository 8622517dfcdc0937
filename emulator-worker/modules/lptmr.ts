// Chapter 39, the low power timer.
import {
  type Clock,
  type Context,
  type Driver,
  type InterruptLine,
  type Net,
  pulseTrain,
  type Registers,
  Strength,
  type Timer,
} from '../kernel';
import { InputSelector } from './input-selector';
import { LPTMR_LAYOUT } from './layouts/lptmr.generated';

export interface LptmrWiring {
  /** By PSR[PCS]. */
  readonly clocks: readonly Clock[];
  /** By CSR[TPS]. */
  readonly pulseInputs: readonly Net[];
  readonly irq: InterruptLine;
  readonly trigger: Net;
  readonly wakeUp: Net;
  /** Mask rev 2: CNR shows the count as it was at the last write to CNR. */
  readonly latchesCount: boolean;
}

const COUNTER_RANGE = 0x1_0000;

export class Lptmr {
  private readonly registers: Registers<typeof LPTMR_LAYOUT>;
  private readonly input: InputSelector;
  private readonly trigger: Driver;
  private readonly wakeUp: Driver;
  private readonly compare: Timer;
  private readonly glitchFilter: Timer;
  private readonly state;

  constructor(
    context: Context,
    private readonly wiring: LptmrWiring,
  ) {
    this.registers = context.bank(LPTMR_LAYOUT).registers;
    this.state = context.keep(() => ({
      /** The tick of the selected clock at which the time counter last stepped. */
      steppedAt: 0,
      /** The pulse input, after its filter. It starts asserted, so that a level is not taken for a pulse. */
      asserted: true,
      /** The last step was a compare. */
      compared: false,
      latched: 0,
    }));
    this.input = new InputSelector(context, wiring.pulseInputs, () => this.senseInput());
    this.trigger = context.driver(wiring.trigger, Strength.Output);
    this.wakeUp = context.driver(wiring.wakeUp, Strength.Output);
    this.compare = context.timer('compare', () => this.request());
    this.glitchFilter = context.timer('glitch filter', () => this.acceptInput());

    const { CSR, PSR, CMR, CNR } = this.registers;
    const catchUp = (): void => this.catchUp();
    CSR.writeOneToClear('TCF')
      .beforeWrite(catchUp)
      .onWrite(({ previous }) => {
        const changed = previous ^ CSR.value;
        if (changed & CSR.mask('TEN', 'TMS')) this.restartPrescaler();
        if (changed & ~CSR.mask('TCF', 'TIE')) this.configure();
        else this.request();
      })
      .compute(
        () => {
          this.catchUp();
          return CSR.value;
        },
        () => (this.timing && !CSR.TCF ? this.clock.timeOf(this.compareTick) : Infinity),
      );
    PSR.beforeWrite(catchUp).onWrite(({ previous }) => {
      if (previous === PSR.value) return;
      this.restartPrescaler();
      this.configure();
    });
    CMR.beforeWrite(catchUp).onWrite(() => this.configure());
    const count = (): number => {
      this.catchUp();
      return CNR.value;
    };
    CNR.readOnly();
    if (wiring.latchesCount)
      CNR.onWrite(() => (this.state.latched = count())).compute(
        () => this.state.latched,
        () => Infinity,
      );
    else
      CNR.compute(count, () =>
        this.timing ? this.clock.timeOf(this.state.steppedAt + this.divider) : Infinity,
      );
    context.onReset(() => this.configure());
  }

  private get timing(): boolean {
    return this.registers.CSR.TEN === 1 && this.registers.CSR.TMS === 0;
  }

  private get clock(): Clock {
    return this.wiring.clocks[this.registers.PSR.PCS];
  }

  private get divider(): number {
    return this.registers.PSR.PBYP ? 1 : 2 << this.registers.PSR.PRESCALE;
  }

  /** TCF sets when the counter equals CMR and then steps. */
  private get stepsToCompare(): number {
    return ((this.registers.CMR.value - this.registers.CNR.value) & 0xffff) + 1;
  }

  private get compareTick(): number {
    return this.state.steppedAt + this.stepsToCompare * this.divider;
  }

  private get period(): number {
    return this.registers.CSR.TFC ? COUNTER_RANGE : this.registers.CMR.value + 1;
  }

  private restartPrescaler(): void {
    this.state.steppedAt = this.clock.ticks;
  }

  private configure(): void {
    const { CSR, CNR } = this.registers;
    if (!CSR.TEN) {
      CSR.TCF = CNR.value = 0;
      this.state.asserted = true;
      this.state.compared = false;
    }
    this.catchUp();
    this.input.select(CSR.TEN && CSR.TMS ? CSR.TPS : null);
    if (this.input.listening) this.senseInput();
    else this.glitchFilter.cancel();
    this.driveTrigger();
    this.request();
  }

  private catchUp(): void {
    if (!this.timing) return;
    const steps = Math.floor((this.clock.ticks - this.state.steppedAt) / this.divider);
    if (steps <= 0) return;
    this.state.steppedAt += steps * this.divider;
    this.step(steps);
  }

  private step(steps: number): void {
    const { CSR, CNR } = this.registers;
    const past = steps - this.stepsToCompare;
    if (past >= 0) CSR.TCF = 1;
    this.state.compared = past >= 0 && past % this.period === 0;
    CNR.value = past >= 0 && !CSR.TFC ? past % this.period : (CNR.value + steps) % COUNTER_RANGE;
  }

  private senseInput(): void {
    const { CSR, PSR } = this.registers;
    if ((this.input.level !== CSR.TPP) === this.state.asserted) this.glitchFilter.cancel();
    else if (PSR.PBYP) this.acceptInput();
    else if (!this.glitchFilter.armed) this.glitchFilter.afterTicks(this.clock, 1 << PSR.PRESCALE);
  }

  private acceptInput(): void {
    this.glitchFilter.cancel();
    this.state.asserted = !this.state.asserted;
    if (!this.state.asserted) return;
    this.step(1);
    this.driveTrigger();
    this.request();
  }

  /** The trigger is high from a compare until the next step. */
  private driveTrigger(): void {
    const { clock, divider, period, compareTick, state } = this;
    if (!this.timing) this.trigger.drive(state.compared ? 1 : 0);
    else if (period > 1) this.trigger.drive(pulseTrain(clock, compareTick, divider, period * divider, 1));
    else
      this.trigger.drive(state.compared ? 1 : { clock, start: compareTick, first: 0, edges: [0], period: 0 });
  }

  private request(): void {
    this.catchUp();
    const { TIE, TCF } = this.registers.CSR;
    if (this.timing && TIE && !TCF) this.compare.at(this.clock, this.compareTick);
    else this.compare.cancel();
    const requesting = (TIE & TCF) === 1;
    this.wiring.irq(requesting);
    this.wakeUp.drive(requesting ? 1 : 0);
  }
}
