// Chapter 38, the periodic interrupt timer.
import {
  type Clock,
  type Context,
  type Driver,
  fieldMask,
  type InterruptLine,
  type Net,
  pulseTrain,
  type Registers,
  Strength,
  type Timer,
} from '../kernel';
import { PIT_LAYOUT } from './layouts/pit.generated';
import { PIT_REV_2_LAYOUT } from './layouts/rev2.generated';

type PitRegisters = Registers<typeof PIT_LAYOUT>;

export interface PitChannelWiring {
  readonly irq: InterruptLine;
  /** Pulses at each time-out, for the DMA multiplexer, the PDB and the ADCs. */
  readonly trigger: Net;
}

export interface PitWiring {
  readonly busClock: Clock;
  readonly channels: readonly PitChannelWiring[];
}

const CHAIN_BIT = fieldMask(PIT_REV_2_LAYOUT.TCTRLn.fields.CHN);
/** Chained channels can time out later than this, which is as good as never. */
const LAST_TICK = Number.MAX_SAFE_INTEGER;

/**
 * One timer. Its counter goes down by one at each step: a tick of the clock, or, if mask rev 2's TCTRL[CHN] chains it,
 * a time-out of the channel before it. Nothing happens at a step. The channel keeps the number of the step at which
 * it will next time out, and works the rest out when it is asked.
 */
class PitChannel {
  private readonly LDVAL: PitRegisters['LDVALn'][number];
  private readonly TCTRL: PitRegisters['TCTRLn'][number];
  private readonly TFLG: PitRegisters['TFLGn'][number];
  private readonly irq: InterruptLine;
  private readonly trigger: Driver;
  private readonly timeout: Timer;
  private readonly state: { timeoutStep: number; timeouts: number };
  private next: PitChannel | null = null;

  constructor(
    context: Context,
    registers: PitRegisters,
    index: number,
    private readonly clock: Clock,
    private readonly previous: PitChannel | null,
    { irq, trigger }: PitChannelWiring,
  ) {
    if (previous) previous.next = this;
    this.irq = irq;
    this.trigger = context.driver(trigger, Strength.Output);
    this.timeout = context.timer(`timeout ${index}`, () => this.updateInterrupt());
    this.state = context.keep(() => ({ timeoutStep: Infinity, timeouts: 0 }));

    this.LDVAL = registers.LDVALn[index].beforeWrite(() => this.catchUp()).onWrite(() => this.reschedule());
    registers.CVALn[index].compute(
      () => this.readCount(),
      () => this.countChangesAt(),
    );
    this.TCTRL = registers.TCTRLn[index]
      .beforeWrite(() => this.catchUp())
      .onWrite((write) => this.controlWritten(write.previous));
    this.TFLG = registers.TFLGn[index]
      .writeOneToClear('TIF')
      .beforeWrite(() => this.catchUp())
      .onWrite(() => this.updateInterrupt())
      .compute(
        () => this.readFlag(),
        () => this.flagChangesAt(),
      );
    context.onReset(() => this.reschedule());
  }

  // What the registers do.

  private readCount(): number {
    this.catchUp();
    return this.TCTRL.TEN ? this.state.timeoutStep - 1 - this.steps() : 0;
  }

  private countChangesAt(): number {
    return this.TCTRL.TEN ? this.clock.timeOf(this.tickOfStep(this.steps() + 1)) : Infinity;
  }

  private readFlag(): number {
    this.catchUp();
    return this.TFLG.value;
  }

  private flagChangesAt(): number {
    return this.TFLG.TIF ? Infinity : this.clock.timeOf(this.timeoutTick);
  }

  private controlWritten(oldControl: number): void {
    const { TCTRL, state } = this;
    const changed = oldControl ^ TCTRL.value;
    if (changed & TCTRL.mask('TEN')) {
      state.timeoutStep = TCTRL.TEN ? this.steps() + this.period : Infinity;
    } else if (changed & CHAIN_BIT) {
      // The counter keeps its value, and goes on in steps of the other kind.
      state.timeoutStep += this.steps() - this.steps(oldControl);
    }
    this.reschedule();
  }

  // What the channel drives.

  /** Only a time-out that raises the interrupt needs an event. */
  private updateInterrupt(): void {
    this.catchUp();
    const enabled = this.TCTRL.TIE === 1;
    const flagged = this.TFLG.TIF === 1;
    const tick = enabled && !flagged ? this.timeoutTick : Infinity;
    if (tick <= LAST_TICK) this.timeout.at(this.clock, tick);
    else this.timeout.cancel();
    this.irq(enabled && flagged);
  }

  private reschedule(): void {
    this.updateInterrupt();
    const tick = this.timeoutTick;
    const period = Math.min(this.periodInTicks, LAST_TICK);
    this.trigger.drive(tick <= LAST_TICK ? pulseTrain(this.clock, tick, 1, period, 1) : 0);
    if (this.next?.chainedTo) this.next.reschedule();
  }

  // The arithmetic.

  /** Takes account of the time-outs since the last call. */
  private catchUp(): void {
    const late = this.steps() - this.state.timeoutStep;
    if (late < 0) return;
    const timeouts = Math.floor(late / this.period) + 1;
    this.TFLG.TIF = 1;
    this.state.timeouts += timeouts;
    this.state.timeoutStep += timeouts * this.period;
  }

  /** In steps. */
  private get period(): number {
    return this.LDVAL.value + 1;
  }

  private get chainedTo(): PitChannel | null {
    return this.TCTRL.value & CHAIN_BIT ? this.previous : null;
  }

  private get periodInTicks(): number {
    return this.period * (this.chainedTo?.periodInTicks ?? 1);
  }

  private get timeoutTick(): number {
    return this.tickOfStep(this.state.timeoutStep);
  }

  /** The steps so far, of the kind that this value of TCTRL selects. */
  private steps(control = this.TCTRL.value): number {
    if (!this.previous || !(control & CHAIN_BIT)) return this.clock.ticks;
    this.previous.catchUp();
    return this.previous.state.timeouts;
  }

  private tickOfStep(step: number): number {
    const source = this.chainedTo;
    if (!source) return step;
    const { timeoutStep, timeouts } = source.state;
    return source.tickOfStep(timeoutStep + (step - timeouts - 1) * source.period);
  }
}

export function buildPit(context: Context, { busClock, channels }: PitWiring): void {
  const { registers } = context.bank(PIT_LAYOUT);
  const clock = context.clock('clock');
  const applyDisable = (): void => clock.follow(registers.MCR.MDIS ? null : busClock);
  registers.MCR.onWrite(applyDisable);
  context.onReset(applyDisable);
  let previous: PitChannel | null = null;
  for (const [index, wiring] of channels.entries()) {
    previous = new PitChannel(context, registers, index, clock, previous, wiring);
  }
}
