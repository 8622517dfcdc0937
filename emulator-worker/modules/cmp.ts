// Chapter 33, comparator, with its 6-bit DAC and input multiplexers.
import {
  type Clock,
  type Context,
  type DmaRequest,
  type Driver,
  type InterruptLine,
  type Level,
  NANOSECOND,
  type Net,
  type PinSignal,
  type Registers,
  Strength,
  type Timer,
  type Watcher,
} from '../kernel';
import { CMP_LAYOUT } from './layouts/cmp.generated';
import type { StopDepth } from './stop-depth';

const DAC_INPUT = 7;
const DAC_STEPS = 64;
/** The data sheet's typical figures: the whole band by CR0[HYSTCTR], and the delay by CR1[PMODE]. */
const HYSTERESIS_VOLTS = [0.005, 0.01, 0.02, 0.03];
const PROPAGATION_DELAYS = [250 * NANOSECOND, 50 * NANOSECOND];

export interface CmpWiring {
  /** IN0 to IN6. One with nothing on it reads 0 V. */
  readonly inputs: readonly (Net | null)[];
  /** By DACCR[VRSEL]. */
  readonly dacReferences: readonly [Net, Net];
  readonly window: Net;
  readonly busClock: Clock;
  /** COUT, for other modules. */
  readonly output: Net;
  readonly pin: PinSignal;
  readonly wakeUp: Net;
  readonly irq: InterruptLine;
  readonly dma: DmaRequest;
  stopDepth(): StopDepth;
}

/** The signal passes the analog comparator, the inverter, the window (COUTA) and the filter (COUT). */
export class Cmp {
  private readonly registers: Registers<typeof CMP_LAYOUT>;
  /** Only mask rev 1 has MUXCR[PEN], MUXCR[MEN] and SCR[SMELB]. */
  private readonly rev1: Registers<typeof CMP_LAYOUT> | null;
  private readonly inputWatchers: readonly (Watcher | null)[];
  private readonly windowWatcher: Watcher;
  private readonly output: Driver;
  private readonly wakeUp: Driver;
  private readonly propagation: Timer;
  private readonly windowLatch: Timer;
  private readonly filterSample: Timer;
  private readonly state;

  constructor(
    context: Context,
    private readonly wiring: CmpWiring,
  ) {
    const bank = context.bank(CMP_LAYOUT);
    const { CR0, CR1, FPR, SCR, DACCR, MUXCR } = (this.registers = bank.registers);
    this.rev1 = bank.registersOf(CMP_LAYOUT);
    this.state = context.keep(() => ({
      analog: 0 as Level,
      couta: 0 as Level,
      /** Samples in a row that have differed from COUT. */
      agreeing: 0,
    }));
    this.output = context.driver(wiring.output, Strength.Output);
    this.wakeUp = context.driver(wiring.wakeUp, Strength.Output);
    this.propagation = context.timer('propagation', () => this.compare());
    this.windowLatch = context.timer('window', () => {
      this.state.couta = this.polarised;
      this.passFilter();
    });
    this.filterSample = context.timer('filter', () => this.sample());
    this.inputWatchers = wiring.inputs.map((net) => net && context.watcher(net, () => this.inputChanged()));
    this.windowWatcher = context.watcher(wiring.window, (level) => {
      if (!CR1.SE) this.passWindow();
      else if (level === 1 && this.filtering) this.sample();
    });

    for (const net of [...wiring.inputs, ...wiring.dacReferences])
      net?.whileSensed(() => this.inputChanged());
    for (const register of [CR0, CR1, FPR, DACCR, MUXCR]) register.onWrite(() => this.configure());
    SCR.writeOneToClear('CFR', 'CFF').onWrite(() => this.request());
    wiring.dma.done.on(() => {
      SCR.CFR &= ~SCR.IER;
      SCR.CFF &= ~SCR.IEF;
      this.request();
    });
    context.onReset(() => this.configure());
  }

  powerChanged(): void {
    if (this.registers.CR1.EN) this.passWindow();
  }

  private configure(): void {
    const { CR1, MUXCR } = this.registers;
    if (CR1.SE) CR1.WE = 0;
    if (CR1.EN) for (const net of [...this.wiring.inputs, ...this.wiring.dacReferences]) net?.sense();
    this.inputWatchers.forEach((watcher, input) =>
      watcher?.enable(CR1.EN === 1 && (input === MUXCR.PSEL || input === MUXCR.MSEL)),
    );
    this.windowWatcher.enable((CR1.EN & (CR1.WE | CR1.SE)) === 1);
    this.compare();
  }

  private volts(enabled: number, input: number): number {
    if (!enabled) return 0;
    if (input !== DAC_INPUT) return this.wiring.inputs[input]?.volts ?? 0;
    const { DACEN, VRSEL, VOSEL } = this.registers.DACCR;
    return (DACEN * this.wiring.dacReferences[VRSEL].volts * (VOSEL + 1)) / DAC_STEPS;
  }

  /** What the analog output is heading for. With one input on both sides, the comparator shuts down. */
  private get verdict(): Level {
    const { CR0, CR1, MUXCR } = this.registers;
    if (!CR1.EN || MUXCR.PSEL === MUXCR.MSEL) return 0;
    const { PEN = 1, MEN = 1 } = this.rev1?.MUXCR ?? {};
    const difference = this.volts(PEN, MUXCR.PSEL) - this.volts(MEN, MUXCR.MSEL);
    const margin = HYSTERESIS_VOLTS[CR0.HYSTCTR] / 2;
    return difference > (this.state.analog ? -margin : margin) ? 1 : 0;
  }

  private get polarised(): Level {
    return (this.state.analog ^ this.registers.CR1.INV) as Level;
  }

  /** The window and the filter are bypassed while it is off, and in the low-leakage modes. */
  private get conditioning(): boolean {
    return this.registers.CR1.EN === 1 && this.wiring.stopDepth() !== 'low-leakage';
  }

  private get filtering(): boolean {
    const { CR0, CR1, FPR } = this.registers;
    return this.conditioning && CR0.FILTER_CNT > 0 && (CR1.SE === 1 || FPR.FILT_PER > 0);
  }

  /** A change that is over within the propagation delay never shows. */
  private inputChanged(): void {
    if (this.verdict === this.state.analog) this.propagation.cancel();
    else if (!this.propagation.armed) this.propagation.after(PROPAGATION_DELAYS[this.registers.CR1.PMODE]);
  }

  private compare(): void {
    this.propagation.cancel();
    this.state.analog = this.verdict;
    this.passWindow();
  }

  private passWindow(): void {
    const { state, wiring, polarised } = this;
    if (!this.conditioning || !this.registers.CR1.WE) state.couta = polarised;
    if (state.couta !== polarised && wiring.window.level) this.windowLatch.afterTicks(wiring.busClock, 1);
    else this.windowLatch.cancel();
    this.passFilter();
  }

  /** Samples cost events only while COUT has yet to follow COUTA. */
  private passFilter(): void {
    const { state, filtering } = this;
    const { CR1, FPR, SCR } = this.registers;
    const { busClock } = this.wiring;
    if (!filtering) {
      state.agreeing = 0;
      this.setCout(this.conditioning && CR1.SE ? 0 : state.couta);
    }
    const unsettled = state.couta !== SCR.COUT || state.agreeing > 0;
    if (!filtering || CR1.SE || !unsettled) this.filterSample.cancel();
    else if (!this.filterSample.armed) {
      this.filterSample.afterTicks(busClock, FPR.FILT_PER - (busClock.ticks % FPR.FILT_PER));
    }
    this.request();
    this.wiring.pin.drive(CR1.OPE ? (CR1.COS ? state.couta : (SCR.COUT as Level)) : null);
    this.output.drive(SCR.COUT as Level);
  }

  private sample(): void {
    const { state } = this;
    const { CR0, SCR } = this.registers;
    state.agreeing = state.couta === SCR.COUT ? 0 : state.agreeing + 1;
    if (state.agreeing >= CR0.FILTER_CNT) {
      state.agreeing = 0;
      this.setCout(state.couta);
    }
    this.passFilter();
  }

  private setCout(level: Level): void {
    const { CR1, SCR } = this.registers;
    if (level === SCR.COUT) return;
    SCR.COUT = level;
    if (CR1.EN) this.flagLevel();
  }

  private flagLevel(): void {
    const { SCR } = this.registers;
    if (SCR.COUT) SCR.CFR = 1;
    else SCR.CFF = 1;
  }

  private request(): void {
    const { CR1, SCR } = this.registers;
    if (CR1.EN && !this.rev1?.SCR.SMELB && this.wiring.stopDepth() !== 'none') this.flagLevel();
    const requesting = ((SCR.CFR & SCR.IER) | (SCR.CFF & SCR.IEF)) === 1;
    const interrupting = requesting && !SCR.DMAEN;
    this.wiring.irq(interrupting);
    this.wiring.dma.set(requesting && !interrupting);
    this.wakeUp.drive(interrupting ? 1 : 0);
  }
}
