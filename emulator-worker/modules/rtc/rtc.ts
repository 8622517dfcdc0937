// Chapter 41, the real time clock.
import {
  type AccessVerdict,
  type BusAccess,
  type Clock,
  type Context,
  type Driver,
  hertz,
  type InterruptLine,
  MILLISECOND,
  type Net,
  type PinSignal,
  pulseTrain,
  type RegisterBank,
  type Registers,
  Strength,
  type Timer,
} from '../../kernel';
import { RTC_LAYOUT } from '../layouts/rtc.generated';
import { CRYSTAL_HZ, HALF_SECOND, TimeCounter } from './time-counter';

/** A driver may start the counter first, and set the time within this long. */
const TIME_TO_SET = 1000 * MILLISECOND;

export interface RtcWiring {
  /** The 32.768 kHz clock that the rest of the chip gets. */
  readonly clockOut: Clock;
  readonly irq: InterruptLine;
  readonly alarm: Net;
  readonly seconds: Net;
  readonly secondsPin: PinSignal;
  readonly wakeUp: Net;
  /** Whether the present bus access is a supervisor's. */
  privileged(): boolean;
}

/** The manual gives no figure. A real crystal takes far longer to settle. */
export const OSCILLATOR_START_TIME = MILLISECOND;

/** TIF, TOF and TAF. */
const FLAGS = 0x07;
const ALL_ACCESS = 0xff;
/** WAR and RAR have one bit for each of the registers below this offset. */
const VBAT_REGISTERS_END = 0x20;

export class Rtc {
  private readonly bank: RegisterBank<typeof RTC_LAYOUT>;
  private readonly registers: Registers<typeof RTC_LAYOUT>;
  private readonly oscillator: Clock;
  private readonly counter: TimeCounter;
  private readonly startUp: Timer;
  private readonly timeUnset: Timer;
  private readonly nextEvent: Timer;
  private readonly alarm: Driver;
  private readonly seconds: Driver;
  private readonly wakeUp: Driver;

  constructor(
    private readonly context: Context,
    private readonly wiring: RtcWiring,
  ) {
    this.bank = context.bank(RTC_LAYOUT);
    this.bank.screen = (access) => this.screen(access);
    this.registers = this.bank.registers;
    this.oscillator = context.clock('oscillator');
    this.counter = new TimeCounter(context, this.registers, this.oscillator);
    this.startUp = context.timer('start-up', () => this.oscillator.oscillate(hertz(CRYSTAL_HZ)));
    this.timeUnset = context.timer('time unset', () => this.reportUnsetTime());
    this.nextEvent = context.timer('event', () => this.update());
    this.alarm = context.driver(wiring.alarm, Strength.Output);
    this.seconds = context.driver(wiring.seconds, Strength.Output);
    this.wakeUp = context.driver(wiring.wakeUp, Strength.Output);
    this.declareTime();
    this.declareControl();
    for (const cell of this.bank.cells) cell.afterWrite.push(() => this.update());
    for (const demand of [
      wiring.alarm.demandChanged,
      wiring.seconds.demandChanged,
      wiring.secondsPin.muxChanged,
    ]) {
      demand.on(() => this.update());
    }
    context.onReset((kind) => {
      // These two are powered by VDD, so every reset of the chip reaches them.
      this.registers.WAR.value = this.registers.RAR.value = ALL_ACCESS;
      if (kind === 'battery') this.configureOscillator();
      this.update();
    });
  }

  private declareTime(): void {
    const { counter, oscillator } = this;
    const { TSR, TPR, TAR, TCR, SR, LR, CR } = this.registers;
    const nextSecond = (): number => oscillator.timeOf(counter.tickOfStep(1));
    const whileStopped = (): number => (SR.TCE ? 0 : ~0);
    TSR.guard(whileStopped)
      .onWrite(() => (SR.TIF = SR.TOF = 0))
      .compute(() => {
        counter.catchUp();
        return counter.valid ? TSR.value : 0;
      }, nextSecond);
    TPR.guard(whileStopped)
      .onWrite(({ previous }) => {
        // The seconds step on any fall of bit 14, one made by a write included.
        if (previous & ~TPR.value & HALF_SECOND && counter.valid) counter.step(1);
      })
      .compute(
        () => {
          counter.catchUp();
          return counter.valid ? TPR.value : 0;
        },
        () => (counter.counting ? oscillator.timeOf(oscillator.ticks + 1) : Infinity),
      );
    TAR.onWrite(() => (SR.TAF = 0));
    TCR.guard(() => (LR.TCL ? ~0 : 0)).compute(() => {
      counter.catchUp();
      return TCR.value;
    }, nextSecond);
    SR.guard(() => (LR.SRL || (CR.UM && !counter.counting) ? ~0 : 0))
      .onWrite(({ previous }) => SR.TCE && !SR.fieldOf(previous, 'TCE') && this.start())
      .compute(
        () => {
          counter.catchUp();
          return SR.value;
        },
        () => oscillator.timeOf(Math.min(counter.alarmTick, counter.overflowTick)),
      );
  }

  private start(): void {
    this.counter.start();
    if (this.registers.SR.TIF) this.timeUnset.after(TIME_TO_SET);
  }

  private reportUnsetTime(): void {
    const { SR } = this.registers;
    if (!SR.TCE || !SR.TIF) return;
    this.context.report(
      'rtc-invalid',
      'The RTC was started a second ago and does not count, because RTC_SR[TIF] marks its time as invalid. ' +
        'Write RTC_TSR while RTC_SR[TCE] is clear, and then set TCE.',
    );
  }

  private declareControl(): void {
    const { CR, LR, WAR, RAR } = this.registers;
    CR.guard(() => (LR.CRL ? ~0 : 0)).onWrite(() => {
      if (CR.SWR) this.softwareReset();
      this.configureOscillator();
    });
    LR.writeZeroToClear('TCL', 'CRL', 'SRL', 'LRL').guard(() => (LR.LRL ? ~0 : 0));
    WAR.writeZeroToClear();
    RAR.writeZeroToClear();
  }

  private screen({ offset, value }: BusAccess): AccessVerdict {
    const { CR, WAR, RAR } = this.registers;
    const writing = value !== null;
    if (writing && !CR.SUP && !this.wiring.privileged()) return 'error';
    if (offset >= VBAT_REGISTERS_END) return 'allow';
    if (!(((writing ? WAR : RAR).value >> (offset >> 2)) & 1)) return 'ignore';
    if (!writing) return 'allow';
    this.counter.catchUp();
    return CR.SWR && this.bank.cellAt(offset) !== CR.cell ? 'ignore' : 'allow';
  }

  private softwareReset(): void {
    for (const cell of this.bank.cells) if (cell.offset < VBAT_REGISTERS_END) cell.reset();
    this.registers.CR.SWR = 1;
  }

  private configureOscillator(): void {
    const { OSCE, CLKO } = this.registers.CR;
    if (!OSCE) {
      this.startUp.cancel();
      this.oscillator.stop();
    } else if (!this.oscillator.running && !this.startUp.armed) this.startUp.after(OSCILLATOR_START_TIME);
    this.wiring.clockOut.follow(CLKO ? null : this.oscillator);
  }

  private update(): void {
    const { counter, oscillator, wiring } = this;
    const { SR, IER } = this.registers;
    counter.catchUp();
    const secondsUsed = wiring.seconds.watched || wiring.secondsPin.muxed;
    const next = Math.min(
      !SR.TAF && (IER.TAIE || wiring.alarm.watched) ? counter.alarmTick : Infinity,
      IER.TOIE || secondsUsed ? counter.overflowTick : Infinity,
      secondsUsed && counter.compensating ? counter.tickOfStep(1) : Infinity,
    );
    if (next === Infinity) this.nextEvent.cancel();
    else this.nextEvent.at(oscillator, next);

    const seconds = counter.counting
      ? pulseTrain(oscillator, counter.latestStep, HALF_SECOND, counter.secondLength, 1)
      : 0;
    this.seconds.drive(seconds);
    wiring.secondsPin.drive(seconds);
    this.alarm.drive(SR.TAF ? 1 : 0);
    // IER's bits line up with the flags in SR.
    const requesting = (SR.value & IER.value & FLAGS) !== 0;
    wiring.irq(requesting);
    this.wakeUp.drive(requesting ? 1 : 0);
  }
}
