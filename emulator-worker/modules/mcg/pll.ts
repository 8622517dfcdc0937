// Chapter 24, MCG: the phase-locked loop and its lock detector.
import {
  type Clock,
  type Context,
  MICROSECOND,
  multiplied,
  type Registers,
  SECOND,
  type Timer,
} from '../../kernel';
import type { MCG_LAYOUT } from '../layouts/mcg.generated';

/** The data sheet's lock time has two terms: taken here as the loop's settling, and the detector's count. */
const SETTLING_TIME = 150 * MICROSECOND;
const LOCK_CYCLES = 1075;
const LEAST_MULTIPLIER = 24;

export class Pll {
  /** The external reference after PRDIV. It runs only while the PLL is enabled. */
  readonly reference: Clock;
  /** What the MCG can switch to. It runs once the loop has settled; `output` also waits for LOCK. */
  readonly oscillator: Clock;
  private readonly settling: Timer;
  private readonly locking: Timer;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly registers: Registers<typeof MCG_LAYOUT>,
    readonly output: Clock,
    changed: () => void,
  ) {
    this.reference = context.clock('PLL reference');
    this.oscillator = context.clock('PLL oscillator');
    this.state = context.keep(() => ({ inputHz: 0, divider: 0, multiplier: 0, settled: false }));
    this.settling = context.timer('settling', () => {
      this.state.settled = true;
      changed();
    });
    this.locking = context.timer('lock', () => {
      registers.S.LOCK = 1;
      changed();
    });
  }

  get divider(): number {
    return this.registers.C5.PRDIV + 1;
  }

  get multiplier(): number {
    return this.registers.C6.VDIV + LEAST_MULTIPLIER;
  }

  /** `input` is null while the PLL is disabled. */
  run(input: Clock | null): void {
    const { state, divider, multiplier } = this;
    const { S } = this.registers;
    const inputHz = input?.hz ?? 0;
    this.reference.follow(input, divider);
    if (inputHz !== state.inputHz || divider !== state.divider || multiplier !== state.multiplier) {
      if (S.LOCK && input && inputHz !== state.inputHz) this.loseLock();
      S.LOCK = 0;
      Object.assign(state, { inputHz, divider, multiplier, settled: false });
      if (inputHz > 0) {
        this.settling.after(SETTLING_TIME);
        this.locking.after(SETTLING_TIME + (LOCK_CYCLES * SECOND * divider) / inputHz);
      } else for (const timer of [this.settling, this.locking]) timer.cancel();
    }
    const frequency = state.settled ? this.reference.frequency : null;
    if (frequency) this.oscillator.oscillate(multiplied(frequency, multiplier));
    else this.oscillator.stop();
    this.output.follow(S.LOCK ? this.oscillator : null);
  }

  private loseLock(): void {
    this.registers.S.LOLS = 1;
    this.context.report(
      'clock-lost',
      'The PLL lost its lock (MCG_S[LOLS]), because its reference changed or stopped. Check the crystal, and ' +
        'switch the PLL off before changing its reference.',
    );
  }
}
