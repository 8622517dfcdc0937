// Chapter 24, the multipurpose clock generator.
import { type Clock, type Context, Emitter, formatHz, hertz, multiplied } from '../../kernel';
import { MCG_LAYOUT } from '../layouts/mcg.generated';
import { MCG_REV_2_LAYOUT } from '../layouts/rev2.generated';
import type { Osc } from '../osc';
import { isRunOrWait, type PowerView } from '../power-mode';
import { ClockSwitch } from './clock-switch';
import { type ClockSetup, type Crystal, FLL_REFERENCE, PLL_REFERENCE, within } from './crystal';
import { InternalReferences } from './internal-references';
import { Monitors, type MonitorWiring } from './monitors';
import { Pll } from './pll';

/** The values of S[CLKST]. */
enum Source {
  Fll,
  Internal,
  External,
  Pll,
}

/** By DMX32, then by DRS. */
const FLL_FACTORS = [
  [640, 1280, 1920, 2560],
  [732, 1464, 2197, 2929],
];
/** The DCO follows its reference only this far. A guess. */
const FLL_PULL_RANGE = { min: 20_000, max: 50_000 };

export type McgMode = 'FEI' | 'FEE' | 'FBI' | 'FBE' | 'PBE' | 'PEE' | 'BLPI' | 'BLPE';

export interface McgWiring extends MonitorWiring {
  readonly osc: Osc;
  readonly crystal: Crystal;
  readonly power: PowerView;
  readonly clocks: Readonly<
    Record<'mcgOut' | 'mcgIr' | 'mcgFf' | 'mcgFll' | 'mcgPll' | 'rtc32k' | 'bus', Clock>
  >;
  /** SIM_SOPT2[MCGCLKSEL] on mask rev 1, and MCG_C7[OSCSEL] on rev 2. */
  readonly usesRtcOscillator: () => boolean;
  readonly fixedDivider: number;
  readonly privileged: () => boolean;
}

export class Mcg {
  /** The clocks have been worked out anew. */
  readonly updated = new Emitter();
  private readonly registers;
  private readonly internal: InternalReferences;
  private readonly pll: Pll;
  private readonly external: Clock;
  private readonly dividedExternal: Clock;
  private readonly selectedInternal: Clock;
  private readonly switches: Record<'CLKST' | 'IREFST' | 'PLLST' | 'IRCST', ClockSwitch>;
  private readonly monitors: Monitors;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly wiring: McgWiring,
  ) {
    const { osc, crystal, power, clocks } = wiring;
    const update = (): void => this.update();
    const bank = context.bank(MCG_LAYOUT);
    const rev2 = bank.registersOf(MCG_REV_2_LAYOUT);
    this.registers = bank.registers;
    const { C1, C2, C3, C4, C5, C6, S } = this.registers;
    this.state = context.keep(() => ({ rtcHz: 0 }));
    this.external = context.clock('external reference');
    this.dividedExternal = context.clock('FLL external reference');
    this.selectedInternal = context.clock('IRCSCLK');
    this.internal = new InternalReferences(context, bank, clocks.bus, update);
    this.pll = new Pll(context, this.registers, clocks.mcgPll, () => {
      if (this.registers.S.LOCK && !wiring.usesRtcOscillator()) crystal.confirm('pll');
      update();
    });
    const switchOf = (status: keyof Mcg['switches']): ClockSwitch =>
      new ClockSwitch(context, status, (choice) => {
        S[status] = choice;
        update();
      });
    this.switches = {
      CLKST: switchOf('CLKST'),
      IREFST: switchOf('IREFST'),
      PLLST: switchOf('PLLST'),
      IRCST: switchOf('IRCST'),
    };
    this.monitors = new Monitors(context, bank, this.internal.slow, wiring);

    bank.holeFaults = () => true;
    bank.screen = ({ value }) => (value === null || wiring.privileged() ? 'allow' : 'error');
    // The DCO's range cannot be changed while LP is set.
    C4.guard(() => (C2.LP ? ~C4.mask('DRST_DRS') : ~0));
    for (const register of [C1, C2, C3, C4, C5, C6, S]) register.onWrite(update);
    for (const register of rev2 ? [rev2.SC, rev2.C7, rev2.C8] : []) register.onWrite(update);
    for (const source of [osc.changed, crystal.changed, power.isolationChanged]) source.on(update);
    power.changed.on((mode, previous) => {
      if (!isRunOrWait(mode) || !isRunOrWait(previous)) this.followPowerMode();
    });
    context.onClocksChanged(() => {
      if (wiring.usesRtcOscillator() && clocks.rtc32k.hz !== this.state.rtcHz) update();
    });
    context.onReset(update);
  }

  get mode(): McgMode {
    const { CLKST, IREFST, PLLST } = this.registers.S;
    if (CLKST === Source.Fll) return IREFST ? 'FEI' : 'FEE';
    if (CLKST === Source.Pll) return 'PEE';
    if (CLKST === Source.Internal) return this.lowPower ? 'BLPI' : 'FBI';
    return this.lowPower ? 'BLPE' : PLLST ? 'PBE' : 'FBE';
  }

  /** What is wrong with the references of the loops in use, in sentences. */
  get rangeProblems(): string[] {
    const problems: string[] = [];
    const fllHz = this.settledOnFll ? this.dividedExternal.hz : 0;
    if (fllHz > 0 && !within(fllHz, FLL_REFERENCE)) {
      problems.push(
        `The FLL's reference is ${formatHz(fllHz)}, and must be 31.25 to 39.0625 kHz. ` +
          'Check MCG_C1[FRDIV] and MCG_C2[RANGE] against the crystal.',
      );
    }
    const pllHz = this.pll.reference.hz;
    if (this.registers.S.LOCK && !within(pllHz, PLL_REFERENCE)) {
      problems.push(
        `The PLL's reference is ${formatHz(pllHz)}, and must be 2 to 4 MHz. ` +
          'Check MCG_C5[PRDIV] against the crystal.',
      );
    }
    return problems;
  }

  update(): void {
    this.state.rtcHz = this.wiring.clocks.rtc32k.hz;
    this.context.changeClocks(() => {
      this.runExternalReference();
      this.runInternalReferences();
      this.runLoops();
      this.runOutput();
    });
    this.watchExternalReference();
    this.updated.emit();
  }

  /** The source that the controls ask for. */
  private get choice(): Source {
    const { C1, C6, S } = this.registers;
    if (C1.CLKS === Source.Internal || C1.CLKS === Source.External) return C1.CLKS;
    return C6.PLLS && S.PLLST ? Source.Pll : Source.Fll;
  }

  /** In FEE to stay, and not just until the PLL runs. */
  private get settledOnFll(): boolean {
    return this.mode === 'FEE' && this.choice === Source.Fll && !this.registers.C6.PLLS;
  }

  private get lowPower(): boolean {
    const bypasses = (source: Source): boolean => source === Source.Internal || source === Source.External;
    return this.registers.C2.LP === 1 && bypasses(this.choice) && bypasses(this.registers.S.CLKST);
  }

  private get pllEnabled(): boolean {
    const { C5, C6, S } = this.registers;
    const { mode, stopped } = this.wiring.power;
    if (stopped && !(mode === 'STOP' && C5.PLLSTEN)) return false;
    return !this.lowPower && (C6.PLLS === 1 || C5.PLLCLKEN === 1 || S.CLKST === Source.Pll);
  }

  /** The reserved values of FRDIV divide as they do on mask revision 2. */
  private get fllDivider(): number {
    const { C1, C2 } = this.registers;
    if (C2.RANGE === 0 || this.wiring.usesRtcOscillator()) return 1 << C1.FRDIV;
    return C1.FRDIV < 6 ? 32 << C1.FRDIV : 1280 + 256 * (C1.FRDIV - 6);
  }

  private runExternalReference(): void {
    const { C1, C2, S } = this.registers;
    const { osc, crystal, clocks, usesRtcOscillator } = this.wiring;
    const fromOsc = !usesRtcOscillator();
    const forPll = fromOsc && this.pllEnabled;
    const chosen = fromOsc && (C1.IREFS === 0 || C1.CLKS === Source.External);
    const inUse = fromOsc && (S.IREFST === 0 || S.CLKST === Source.External);
    if (forPll) crystal.consider(this.setup('pll'));
    else if (chosen) crystal.consider(this.setup(this.choice === Source.Fll ? 'fll' : 'bypass'));
    else if (osc.externalReferenceEnabled) crystal.consider(this.setup('oscillator'));
    if (fromOsc && this.settledOnFll) crystal.confirm('fll');
    osc.control({
      requested: forPll || chosen || inUse,
      requestedInStop: forPll,
      resonator: C2.EREFS === 1,
      highGain: C2.HGO === 1,
    });
    S.OSCINIT = Number(osc.initialised);
    this.external.follow(fromOsc ? osc.clock : clocks.rtc32k);
    this.dividedExternal.follow(this.external, this.fllDivider);
  }

  private setup(use: ClockSetup['use']): ClockSetup {
    const { C2 } = this.registers;
    return {
      use,
      resonator: C2.EREFS === 1,
      lowRange: C2.RANGE === 0,
      fllDivider: this.fllDivider,
      pllDivider: this.pll.divider,
      pllMultiplier: this.pll.multiplier,
    };
  }

  private runInternalReferences(): void {
    const { C1, C2, S } = this.registers;
    const { power, clocks } = this.wiring;
    const { slow, fast } = this.internal;
    const keptInStop = C1.IREFSTEN === 1 && (power.mode === 'STOP' || power.mode === 'VLPS');
    this.internal.run(!power.stopped || keptInStop);
    this.switches.IRCST.steer(S.IRCST, C2.IRCS, C2.IRCS ? fast : slow);
    this.selectedInternal.follow(S.IRCST ? fast : slow);
    clocks.mcgIr.follow(C1.IRCLKEN ? this.selectedInternal : null);
  }

  private runLoops(): void {
    const { C1, C4, C6, S } = this.registers;
    const { power, clocks } = this.wiring;
    const { slow } = this.internal;
    this.switches.IREFST.steer(S.IREFST, C1.IREFS, C1.IREFS ? slow : this.dividedExternal);
    const reference = S.IREFST ? slow : this.dividedExternal;
    clocks.mcgFf.follow(power.stopped || this.mode === 'BLPI' ? null : reference, this.wiring.fixedDivider);

    if (power.stopped || this.lowPower || (C6.PLLS && S.PLLST && S.CLKST !== Source.Fll)) {
      clocks.mcgFll.stop();
    } else {
      const { min, max } = FLL_PULL_RANGE;
      const followed = within(reference.hz, FLL_PULL_RANGE) ? reference.frequency : null;
      const input = followed ?? hertz(reference.hz > max ? max : min);
      clocks.mcgFll.oscillate(multiplied(input, FLL_FACTORS[C4.DMX32][C4.DRST_DRS]));
    }
    this.pll.run(this.pllEnabled ? this.external : null);
    // The vendor's driver leaves BLPE by waiting for PLLST to clear while LP still stops the FLL.
    const withoutPll = this.lowPower ? clocks.mcgOut : clocks.mcgFll;
    this.switches.PLLST.steer(S.PLLST, C6.PLLS, C6.PLLS ? this.pll.oscillator : withoutPll);
  }

  private runOutput(): void {
    const { CLKST } = this.registers.S;
    const { power, clocks } = this.wiring;
    const sources = [clocks.mcgFll, this.selectedInternal, this.external, this.pll.oscillator];
    this.switches.CLKST.steer(CLKST, this.choice, sources[this.choice]);
    clocks.mcgOut.follow(power.stopped ? null : sources[CLKST]);
  }

  private watchExternalReference(): void {
    const { S } = this.registers;
    const { power, crystal, clocks, usesRtcOscillator } = this.wiring;
    const fromRtc = usesRtcOscillator();
    this.monitors.watch({
      inUse: !power.stopped && (S.IREFST === 0 || S.CLKST >= Source.External),
      fromRtc,
      hz: fromRtc ? clocks.rtc32k.hz : (crystal.hz ?? 0),
    });
  }

  private followPowerMode(): void {
    const { C1, S } = this.registers;
    if (this.wiring.power.stopped) {
      this.internal.abortTrim();
      // A stop that turns the PLL off leaves PEE for PBE.
      if (S.CLKST === Source.Pll && !this.pllEnabled) C1.CLKS = S.CLKST = Source.External;
    }
    this.update();
  }
}
