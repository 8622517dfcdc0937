// Chapter 40, CMT: the carrier modulator transmitter.
import {
  type Clock,
  type Context,
  type DmaRequest,
  type InterruptLine,
  type Level,
  type PinSignal,
  pulseTrain,
  type Registers,
  type Timer,
} from '../kernel';
import { CMT_LAYOUT } from './layouts/cmt.generated';

export interface CmtPorts {
  readonly busClock: Clock;
  readonly output: PinSignal;
  readonly irq: InterruptLine;
  readonly dma: DmaRequest;
}

/** In time and baseband modes the modulator counts once in this many clocks. */
const MODULATOR_DIVIDER = 8;

export class Cmt {
  private readonly registers: Registers<typeof CMT_LAYOUT>;
  private readonly clock: Clock;
  private readonly cycleEnd: Timer;
  private readonly markEnd: Timer;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly ports: CmtPorts,
  ) {
    this.registers = context.bank(CMT_LAYOUT).registers;
    this.clock = context.clock('clock');
    this.cycleEnd = context.timer('cycle end', () => this.endCycle());
    this.markEnd = context.timer('mark end', () => this.driveOutput());
    this.state = context.keep(() => ({
      secondary: false,
      /** MSC has been read with EOCF set. */
      flagSeen: false,
      /** The mark's carrier. In baseband mode it is high for all of its period. */
      carrier: { start: 0, high: 1, period: 1 },
    }));
    const { MSC, OC, PPS, DMA, CMD2, CMD4 } = this.registers;
    MSC.onRead(() => (this.state.flagSeen = MSC.EOCF === 1), { repeatable: true }).onWrite(() => {
      this.selectClock();
      if (MSC.MCGEN && !this.cycleEnd.armed) this.start();
      this.updateRequests();
    });
    for (const register of [CMD2, CMD4]) {
      const accessed = (): void => {
        if (this.state.flagSeen) this.clearFlag();
      };
      register.onRead(accessed, { repeatable: () => !this.state.flagSeen }).onWrite(accessed);
    }
    PPS.onWrite(() => this.selectClock());
    OC.onWrite(() => this.driveOutput());
    DMA.onWrite(() => this.updateRequests());
    ports.dma.done.on(() => DMA.DMA && this.clearFlag());
    context.onReset(() => {
      this.selectClock();
      this.driveOutput();
      this.updateRequests();
    });
  }

  private selectClock(): void {
    const { PPS, MSC } = this.registers;
    this.clock.follow(this.ports.busClock, (PPS.PPSDIV + 1) << MSC.CMTDIV);
  }

  private start(): void {
    const { output } = this.ports;
    if (this.registers.OC.IROPEN && !output.muxed)
      this.context.report(
        'pin-not-muxed',
        `${this.context.name} transmits, but no pin is muxed to ${output.name}. ${output.muxAdvice}`,
      );
    const start = this.clock.ticks + 1;
    this.state.secondary = false;
    this.state.carrier = { start, high: 1, period: 1 };
    this.markEnd.cancel();
    this.startCycle(start);
  }

  private endCycle(): void {
    const { MSC } = this.registers;
    if (!MSC.MCGEN) return this.driveOutput();
    this.state.secondary = !this.state.secondary;
    this.startCycle(this.cycleEnd.tick);
  }

  /** An 8-bit counter meets a count of 0 after 256 clocks. */
  private carrierTimes(secondary: boolean): [high: number, period: number] {
    const { CGH1, CGL1, CGH2, CGL2 } = this.registers;
    const high = (secondary ? CGH2 : CGH1).value || 256;
    return [high, high + ((secondary ? CGL2 : CGL1).value || 256)];
  }

  private startCycle(tick: number): void {
    const { state, clock } = this;
    const { MSC, CMD1, CMD2, CMD3, CMD4 } = this.registers;
    const fsk = MSC.FSK === 1 && !MSC.BASE;
    const [high, period] = MSC.BASE ? [1, 1] : this.carrierTimes(fsk && state.secondary);
    const unit = fsk ? period : MODULATOR_DIVIDER;
    const markTicks = (((CMD1.value << 8) | CMD2.value) + 1) * unit;
    // Armed before the mark's end, so that marks with no space between them leave no glitch.
    this.cycleEnd.at(clock, tick + markTicks + ((CMD3.value << 8) | CMD4.value) * unit);
    if (this.markEnd.tick <= tick) this.markEnd.cancel();
    if (!MSC.EXSPC) {
      // In time mode the carrier runs on through spaces, and a mark passes only whole pulses of it.
      const runsOn = !fsk && period === state.carrier.period;
      const first = runsOn ? tick + ((((state.carrier.start - tick) % period) + period) % period) : tick;
      const last = first + Math.floor((tick + markTicks - 1 - first) / period) * period;
      const midPulse = this.markEnd.armed && runsOn;
      state.carrier = { start: midPulse ? first - period : first, high, period };
      if (last >= first) this.markEnd.at(clock, last + high);
    }
    this.driveOutput();
    MSC.EOCF = 1;
    this.updateRequests();
  }

  private driveOutput(): void {
    const { OC } = this.registers;
    const { output } = this.ports;
    const { start, high, period } = this.state.carrier;
    const active = OC.CMTPOL as Level;
    const inactive = (active ^ 1) as Level;
    if (!OC.IROPEN) output.drive(null);
    else if (!this.markEnd.armed) output.drive(this.cycleEnd.armed ? inactive : (OC.IROL as Level));
    else if (high === period)
      output.drive({ clock: this.clock, start, first: inactive, edges: [0], period: 0 });
    else output.drive(pulseTrain(this.clock, start, high, period, active));
  }

  private clearFlag(): void {
    this.state.flagSeen = false;
    this.registers.MSC.EOCF = 0;
    this.updateRequests();
  }

  private updateRequests(): void {
    const { MSC, DMA } = this.registers;
    const requested = (MSC.EOCF & MSC.EOCIE) === 1;
    this.ports.irq(requested && !DMA.DMA);
    this.ports.dma.set(requested && DMA.DMA === 1);
  }
}
