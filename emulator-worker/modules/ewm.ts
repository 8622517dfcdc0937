// Chapter 22, the external watchdog monitor.
import type { Clock, Context, InterruptLine, PinSignal, Timer } from '../kernel';
import { EWM_LAYOUT } from './layouts/ewm.generated';
import { EWM_REV_2_LAYOUT } from './layouts/rev2.generated';
import { isWait, type PowerView } from './power-mode';

const SERVICE_KEYS = [0xb4, 0x2c];
/** Bus cycles. */
const SERVICE_TIME = 15;

export interface EwmWiring {
  readonly busClock: Clock;
  readonly lpoClock: Clock;
  readonly power: PowerView;
  readonly irq: InterruptLine;
  readonly input: PinSignal;
  readonly output: PinSignal;
}

export class Ewm {
  private readonly registers;
  private readonly rev2;
  private readonly clock: Clock;
  private readonly overflow: Timer;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly wiring: EwmWiring,
  ) {
    const bank = context.bank(EWM_LAYOUT);
    this.registers = bank.registers;
    this.rev2 = bank.registersOf(EWM_REV_2_LAYOUT);
    const { CTRL, SERV, CMPL, CMPH } = this.registers;
    this.clock = context.clock('counter');
    this.state = context.keep(() => ({ start: 0, firstKeyAt: null as number | null, asserted: false }));
    this.overflow = context.timer('overflow', () =>
      this.assertOutput(
        'it was not serviced in time',
        'Write 0xB4 and 0x2C to EWM_SERV before it counts to EWM_CMPH',
      ),
    );

    CTRL.writeOnce('EWMEN', 'ASSIN', 'INEN');
    const prescaler = this.rev2?.CLKPRESCALER.onWrite(() => this.update());
    const writeOnce = [CMPL, CMPH, prescaler ?? CTRL].map((register) => register.writeOnce().cell);
    // Rev 2's CTRL takes more writes, for INTEN, as long as they leave its other bits as they are.
    const changesControl = (offset: number, value: number): boolean =>
      offset === CTRL.cell.offset && ((value ^ CTRL.value) & CTRL.cell.spent) !== 0;
    bank.screen = ({ offset, size, value }) =>
      value !== null &&
      (changesControl(offset, value) ||
        writeOnce.some((cell) => cell.spent && cell.offset >= offset && cell.offset < offset + size))
        ? 'error'
        : 'allow';
    CTRL.onWrite(({ previous }) => {
      if (!CTRL.fieldOf(previous, 'EWMEN')) this.state.start = this.clock.ticks;
      this.update();
    });
    CMPH.onWrite(() => this.update());
    SERV.onWrite(({ written }) => this.takeKey(written));
    wiring.power.changed.on(() => CTRL.EWMEN && this.update());
    context.onReset(() => this.update());
  }

  private update(): void {
    const { CTRL, CMPH } = this.registers;
    const { power, lpoClock, output, irq } = this.wiring;
    const counting = CTRL.EWMEN === 1 && !this.state.asserted;
    this.clock.follow(
      counting && !power.stopped && !isWait(power.mode) ? lpoClock : null,
      (this.rev2?.CLKPRESCALER.CLK_DIV ?? 0) + 1,
    );
    irq(this.state.asserted && this.rev2?.CTRL.INTEN === 1);
    if (counting) this.overflow.at(this.clock, this.state.start + CMPH.value);
    else this.overflow.cancel();
    // Until it is enabled the pin floats, and the board's pull-down asserts it.
    output.drive(CTRL.EWMEN ? (this.state.asserted ? 0 : 1) : null);
  }

  private takeKey(key: number): void {
    const { state } = this;
    const now = this.wiring.busClock.ticks;
    const inTime = state.firstKeyAt !== null && now - state.firstKeyAt <= SERVICE_TIME;
    state.firstKeyAt = key === SERVICE_KEYS[0] ? now : null;
    if (key === SERVICE_KEYS[1] && inTime && this.registers.CTRL.EWMEN) this.service();
  }

  private service(): void {
    const { CTRL, CMPL } = this.registers;
    const early = this.clock.ticks - this.state.start < CMPL.value;
    if (early) return this.assertOutput('it was serviced too early', 'Wait until it has counted to EWM_CMPL');
    if (CTRL.INEN && this.wiring.input.level === CTRL.ASSIN)
      return this.assertOutput(
        'EWM_IN was asserted when it was serviced',
        'Check that pin against EWM_CTRL[ASSIN]',
      );
    this.state.start = this.clock.ticks;
    this.update();
  }

  /** Only a reset takes it back. */
  private assertOutput(cause: string, cure: string): void {
    if (!this.state.asserted)
      this.context.report(
        'ewm-expired',
        `The EWM has asserted EWM_OUT until the next reset, because ${cause}. ${cure}.`,
      );
    this.state.asserted = true;
    this.update();
  }
}
