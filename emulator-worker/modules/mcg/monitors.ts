// Chapter 24, MCG: what follows when the external reference is lost, or the PLL's lock.
import type { Clock, Context, InterruptLine, RegisterBank, Registers, Timer } from '../../kernel';
import type { MCG_LAYOUT } from '../layouts/mcg.generated';
import { MCG_REV_2_LAYOUT } from '../layouts/rev2.generated';

/** A monitor trips below these multiples of the slow IRC, by RANGE, and takes this many of its cycles. */
const LOSS_OF_CLOCK = { lowRange: 3 / 5, highRange: 16 / 5, cycles: 5 };

export interface MonitorWiring {
  readonly irq: InterruptLine;
  readonly resetChip: (cause: 'loss-of-clock' | 'loss-of-lock') => void;
}

export interface ExternalReference {
  readonly inUse: boolean;
  readonly fromRtc: boolean;
  readonly hz: number;
}

/** Mask rev 1 has one monitor, which always resets. Rev 2 has one for each oscillator, and they can interrupt. */
export class Monitors {
  private readonly registers: Registers<typeof MCG_LAYOUT>;
  private readonly rev2: Registers<typeof MCG_REV_2_LAYOUT> | null;
  private readonly timer: Timer;

  constructor(
    private readonly context: Context,
    bank: RegisterBank<typeof MCG_LAYOUT>,
    private readonly slow: Clock,
    private readonly wiring: MonitorWiring,
  ) {
    this.registers = bank.registers;
    this.rev2 = bank.registersOf(MCG_REV_2_LAYOUT);
    this.timer = context.timer('clock monitor', () => this.trip());
    this.registers.S.writeOneToClear('LOLS');
    this.rev2?.SC.writeOneToClear('LOCS0');
    this.rev2?.C8.writeOneToClear('LOCS1');
  }

  watch({ inUse, fromRtc, hz }: ExternalReference): void {
    const { C2, C6, S } = this.registers;
    const enabled = fromRtc && this.rev2 ? this.rev2.C8.CME1 : C6.CME;
    const limit = C2.RANGE === 0 || fromRtc ? LOSS_OF_CLOCK.lowRange : LOSS_OF_CLOCK.highRange;
    if (!enabled || !inUse || hz >= this.slow.hz * limit) this.timer.cancel();
    else if (!this.timer.armed) this.timer.afterTicks(this.slow, LOSS_OF_CLOCK.cycles);
    if (S.LOLS && this.rev2?.C8.LOLRE) this.wiring.resetChip('loss-of-lock');
    this.request();
  }

  private trip(): void {
    const { rev2 } = this;
    this.context.report(
      'clock-lost',
      "The MCG's clock monitor found the external reference missing or too slow. Check the crystal, that " +
        'MCG_C2[RANGE] suits it, and that the monitor is switched on only once the reference runs.',
    );
    if (!rev2 || (rev2.C7.OSCSEL ? rev2.C8.LOCRE1 : rev2.C2.LOCRE0))
      return this.wiring.resetChip('loss-of-clock');
    if (rev2.C7.OSCSEL) rev2.C8.LOCS1 = 1;
    else rev2.SC.LOCS0 = 1;
    this.request();
  }

  private request(): void {
    const { C6, S } = this.registers;
    this.wiring.irq((S.LOLS & C6.LOLIE) === 1 || this.rev2?.SC.LOCS0 === 1 || this.rev2?.C8.LOCS1 === 1);
  }
}
