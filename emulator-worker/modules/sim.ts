// Chapter 12, the system integration module.
import type { Clock, Context, Registers } from '../kernel';
import { SIM_REV_2_LAYOUT } from './layouts/rev2.generated';
import { SIM_LAYOUT } from './layouts/sim.generated';
import type { PowerView } from './power-mode';

const [OSC32KSEL_SHIFT] = SIM_REV_2_LAYOUT.SOPT1.fields.OSC32KSEL;
const NORMAL_BOOT_DIVIDERS = 0x0011_0000;
const LOW_POWER_BOOT_DIVIDERS = 0x77ff_0000;
/** Every real chip has its own. This one spells "K10 Board" and ends in a serial number. */
const UNIQUE_ID = { UIDH: 0x4b31_3020, UIDMH: 0x426f_6172, UIDML: 0x6400_0000, UIDL: 0x0000_0001 };

export interface SimWiring {
  readonly identity: Readonly<Record<'SDID' | 'FCFG1' | 'FCFG2' | 'SOPT1', number>>;
  readonly clocks: Readonly<
    Record<'mcgOut' | 'core' | 'bus' | 'flexBus' | 'flash' | 'erClk32k' | 'rtc32k' | 'lpo', Clock>
  >;
  readonly osc32k: () => Clock;
  readonly power: PowerView;
  /** FOPT[LPBOOT] is clear. */
  readonly lowPowerBoot: () => boolean;
  readonly gatesChanged: () => void;
}

export class Sim {
  readonly registers: Registers<typeof SIM_LAYOUT>;

  constructor(
    private readonly context: Context,
    private readonly wiring: SimWiring,
  ) {
    const bank = context.bank(SIM_LAYOUT);
    const registers = (this.registers = bank.registers);
    const rev1 = bank.registersOf(SIM_LAYOUT);
    const { SOPT1, CLKDIV1, SCGC1, SCGC2, SCGC3, SCGC4, SCGC5, SCGC6, SCGC7 } = registers;
    const fixed = { ...wiring.identity, ...UNIQUE_ID };
    for (const name of Object.keys(fixed) as (keyof typeof fixed)[]) registers[name].resetsTo(fixed[name]);
    for (const gates of [SCGC1, SCGC2, SCGC3, SCGC4, SCGC5, SCGC6, SCGC7]) gates.onWrite(wiring.gatesChanged);

    const lasting = context.keep(() => ({ SOPT1: wiring.identity.SOPT1, SOPT6: 0 }), 'power-on');
    SOPT1.onWrite(() => {
      lasting.SOPT1 = SOPT1.value;
      this.routeClocks();
    });
    rev1?.SOPT6.onWrite(() => (lasting.SOPT6 = rev1.SOPT6.value));
    CLKDIV1.resetsTo(NORMAL_BOOT_DIVIDERS)
      .guard(() => (wiring.power.mode === 'VLPR' ? 0 : ~0))
      .onWrite(() => this.routeClocks());
    context.onReset(() => {
      SOPT1.value = lasting.SOPT1;
      if (rev1) rev1.SOPT6.value = lasting.SOPT6;
      if (wiring.lowPowerBoot()) CLKDIV1.value = LOW_POWER_BOOT_DIVIDERS;
      this.routeClocks();
    });
  }

  private routeClocks(): void {
    const { CLKDIV1, SOPT1 } = this.registers;
    const { mcgOut, core, bus, flexBus, flash, erClk32k, rtc32k, lpo } = this.wiring.clocks;
    // Rev 1 has only the upper bit of OSC32KSEL.
    const sources32k = [this.wiring.osc32k(), null, rtc32k, lpo];
    this.context.changeClocks(() => {
      core.follow(mcgOut, CLKDIV1.OUTDIV1 + 1);
      bus.follow(mcgOut, CLKDIV1.OUTDIV2 + 1);
      flexBus.follow(mcgOut, CLKDIV1.OUTDIV3 + 1);
      flash.follow(mcgOut, CLKDIV1.OUTDIV4 + 1);
      erClk32k.follow(sources32k[(SOPT1.value >> OSC32KSEL_SHIFT) & 3]);
    });
  }
}
