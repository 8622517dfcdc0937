// What is on EXTAL. A firmware file does not say, so `auto` infers it from how the MCG is set up.
import { type Context, Emitter } from '../../kernel';

/** The frequency on EXTAL in hertz, null for none, or `auto` to infer it from how the firmware sets up the MCG. */
export type CrystalSetting = number | null | 'auto';

export interface ClockSetup {
  /** C2[EREFS]: a crystal, not a ready-made clock. */
  readonly resonator: boolean;
  readonly lowRange: boolean;
  readonly fllDivider: number;
  /** The best clue that the firmware has given. */
  readonly use: 'oscillator' | 'bypass' | 'fll' | 'pll';
  readonly pllDivider: number;
  readonly pllMultiplier: number;
}

export const FLL_REFERENCE = { min: 31_250, max: 39_062.5 };
export const PLL_REFERENCE = { min: 2e6, max: 4e6 };
const MAX_CORE_HZ = 100e6;

const WATCH_CRYSTAL = 32_768;
const USUAL_CRYSTAL = 8e6;
const USUAL_OSCILLATOR = 50e6;
/** The commonest first. */
const CRYSTALS = [8e6, 16e6, 4e6, 12e6, 10e6, 20e6, 24e6, 25e6, 6e6, 32e6];
/** Overclockers feed the PLL with up to 50 MHz / 11. */
const OVERCLOCKED_PLL_REFERENCE = 4.6e6;
const WEIGHTS = { oscillator: 2, bypass: 4, fll: 4, pll: 6 };

export function within(hz: number, { min, max }: { min: number; max: number }): boolean {
  return hz >= min && hz <= max;
}

function inferFromPll({ resonator, fllDivider, pllDivider, pllMultiplier }: ClockSetup): number {
  if (USUAL_OSCILLATOR / pllDivider <= (resonator ? PLL_REFERENCE.max : OVERCLOCKED_PLL_REFERENCE)) {
    return USUAL_OSCILLATOR;
  }
  const score = (hz: number): number =>
    2 * Number(within(hz / fllDivider, FLL_REFERENCE)) +
    2 * Number((hz / pllDivider) * pllMultiplier <= MAX_CORE_HZ) +
    Number((hz / pllDivider) % 500_000 === 0) +
    Number(hz === USUAL_CRYSTAL);
  const fitting = CRYSTALS.filter((hz) => within(hz / pllDivider, PLL_REFERENCE));
  return fitting.reduce((best, hz) => (score(hz) > score(best) ? hz : best));
}

function inferCrystal(setup: ClockSetup): number {
  const { resonator, lowRange, fllDivider, use } = setup;
  if (use === 'pll') return inferFromPll(setup);
  // Code for a ready-made clock often leaves RANGE and FRDIV at any value, unless the FLL depends on them.
  if (!resonator && use !== 'fll') return USUAL_OSCILLATOR;
  if (lowRange && fllDivider === 1) return WATCH_CRYSTAL;
  if (!resonator && fllDivider >= 1024) return USUAL_OSCILLATOR;
  const fitting = CRYSTALS.find((hz) => within(hz / fllDivider, FLL_REFERENCE));
  return fitting ?? (resonator ? USUAL_CRYSTAL : USUAL_OSCILLATOR);
}

/** The usual frequencies that keep the loop in use within its limits, the commonest first. */
function fittingCrystals({ use, pllDivider, fllDivider }: ClockSetup): number[] {
  return [USUAL_OSCILLATOR, ...CRYSTALS].filter((hz) => {
    if (use === 'pll') return within(hz / pllDivider, PLL_REFERENCE);
    return use !== 'fll' || within(hz / fllDivider, FLL_REFERENCE);
  });
}

/** It is part of the board, so its context must be one that no reset clears. */
export class Crystal {
  /** It was fitted, removed or exchanged by hand. */
  readonly changed = new Emitter();
  private readonly state;

  constructor(context: Context, setting: CrystalSetting) {
    this.state = context.keep(() => ({
      setting,
      inferred: null as number | null,
      fitting: [] as number[],
      weight: 0,
    }));
  }

  get setting(): CrystalSetting {
    return this.state.setting;
  }

  get hz(): number | null {
    const { setting, inferred } = this.state;
    return setting === 'auto' ? inferred : setting;
  }

  /** What else the set-up behind the guess would allow. */
  get alternatives(): number[] {
    return this.state.fitting.filter((hz) => hz !== this.state.inferred);
  }

  /** Makes this the guess for good, on evidence from outside the MCG. */
  settle(hz: number): void {
    Object.assign(this.state, { inferred: hz, weight: Infinity });
  }

  set(setting: CrystalSetting): void {
    this.state.setting = setting;
    this.changed.emit();
  }

  /** Revises the guess, unless it rests on a better clue. */
  consider(setup: ClockSetup): void {
    const weight = WEIGHTS[setup.use];
    if (weight >= this.state.weight)
      Object.assign(this.state, { inferred: inferCrystal(setup), fitting: fittingCrystals(setup), weight });
  }

  /** The loop now runs from the guess: another set-up of that loop no longer changes it. */
  confirm(loop: 'fll' | 'pll'): void {
    this.state.weight = Math.max(this.state.weight, WEIGHTS[loop] + 1);
  }
}
