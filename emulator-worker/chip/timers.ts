import { fieldMask, type Net, Strength } from '../kernel';
import { Ftm } from '../modules/ftm/ftm';
import type { RoutedInput } from '../modules/ftm/parts';
import { SIM_REV_2_LAYOUT } from '../modules/layouts/rev2.generated';
import { Lptmr } from '../modules/lptmr';
import { buildPit } from '../modules/pit';
import { Rtc } from '../modules/rtc/rtc';
import type { Fabric } from './fabric';
import { LAYOUTS } from './layouts';

/** Inputs go by name: one of these wires, or else a pin function. */
const WIRE_NAME = /_(OUT|TRIGGER)$/;

type Sopt4Field = keyof typeof SIM_REV_2_LAYOUT.SOPT4.fields;

/** A fixed source, or the SOPT4 field that chooses among several. Where a mask lacks the field, it is the first. */
type Route = string | readonly [field: Sopt4Field, ...sources: string[]];

interface FtmRoutes {
  readonly externalClock: Route;
  readonly channel0: Route;
  readonly faults: readonly Route[];
  readonly hardwareTriggers: readonly Route[];
  readonly phases: readonly Route[];
}

/** Section 3.8.2. */
const FTM_ROUTES: Record<'FTM0' | 'FTM1' | 'FTM2', FtmRoutes> = {
  FTM0: {
    externalClock: ['FTM0CLKSEL', 'FTM_CLKIN0', 'FTM_CLKIN1'],
    channel0: 'FTM0_CH0',
    faults: [
      ['FTM0FLT0', 'FTM0_FLT0', 'CMP0_OUT'],
      ['FTM0FLT1', 'FTM0_FLT1', 'CMP1_OUT'],
      ['FTM0FLT2', 'FTM0_FLT2', 'CMP2_OUT'],
      'FTM0_FLT3',
    ],
    hardwareTriggers: [
      ['FTM0TRG0SRC', 'CMP0_OUT', 'FTM1_TRIGGER'],
      ['FTM0TRG1SRC', 'PDB0_TRIGGER_OUT', 'FTM2_TRIGGER'],
      'FTM0_FLT0',
    ],
    phases: [],
  },
  FTM1: {
    externalClock: ['FTM1CLKSEL', 'FTM_CLKIN0', 'FTM_CLKIN1'],
    channel0: ['FTM1CH0SRC', 'FTM1_CH0', 'CMP0_OUT', 'CMP1_OUT'],
    faults: [['FTM1FLT0', 'FTM1_FLT0', 'CMP0_OUT']],
    hardwareTriggers: ['CMP0_OUT', 'CMP1_OUT', 'FTM1_FLT0'],
    phases: ['FTM1_QD_PHA', 'FTM1_QD_PHB'],
  },
  FTM2: {
    externalClock: ['FTM2CLKSEL', 'FTM_CLKIN0', 'FTM_CLKIN1'],
    channel0: ['FTM2CH0SRC', 'FTM2_CH0', 'CMP0_OUT', 'CMP1_OUT'],
    faults: [['FTM2FLT0', 'FTM2_FLT0', 'CMP0_OUT']],
    hardwareTriggers: ['CMP0_OUT', 'CMP2_OUT', 'FTM2_FLT0'],
    phases: ['FTM2_QD_PHA', 'FTM2_QD_PHB'],
  },
};

type InputFinder = (name: string) => Net;

/** Gives every input as a net. A pin function is copied to a wire while watched, so that several inputs can share it. */
function inputFinder(fabric: Fabric): InputFinder {
  const context = fabric.context('timer inputs');
  const copies = new Map<string, Net>();
  return (name) => {
    if (WIRE_NAME.test(name)) return fabric.wire(name);
    const known = copies.get(name);
    if (known) return known;
    const [signal, wire] = [fabric.pins.signal(name), fabric.wire(`${name}_IN`)];
    const driver = context.driver(wire, Strength.Output);
    const copy = (): void => {
      signal.watch(wire.watched);
      signal.sense();
      driver.drive(signal.level);
    };
    signal.edge.on((level) => driver.drive(level));
    wire.demandChanged.on(copy);
    context.onReset(copy);
    copies.set(name, wire);
    return wire;
  };
}

function wireFtm(fabric: Fabric, name: keyof typeof FTM_ROUTES, input: InputFinder): void {
  const { SOPT4 } = fabric.simRegisters;
  const routed = (route: Route): RoutedInput => {
    if (typeof route === 'string') return { sources: [input(route)], selected: () => 0 };
    const [field, ...sources] = route;
    const bits = SIM_REV_2_LAYOUT.SOPT4.fields[field];
    const mask = fieldMask(bits);
    return { sources: sources.map(input), selected: () => (SOPT4.value & mask) >>> bits[0] };
  };
  const routes = FTM_ROUTES[name];
  const layout = LAYOUTS[name];
  const ftm = fabric.add(
    name,
    (context) =>
      new Ftm(context, {
        layout,
        busClock: fabric.gatedClock(name, fabric.clocks.bus),
        fixedClock: fabric.clocks.mcgFf,
        externalClock: routed(routes.externalClock),
        irq: fabric.irq(name),
        channels: layout.CnV.at.map((_, index) => ({
          pin: fabric.pins.signal(`${name}_CH${index}`),
          input: routed(index === 0 ? routes.channel0 : `${name}_CH${index}`),
          dma: fabric.dmaRequest(`${name} ch${index}`),
          // These can modulate a UART's output.
          wire: index === 0 && name !== 'FTM0' ? fabric.wire(`${name}_CH0_OUT`) : null,
        })),
        faults: routes.faults.map(routed),
        hardwareTriggers: routes.hardwareTriggers.map(routed),
        phases: routes.phases.map(routed),
        triggerOut: fabric.wire(`${name}_TRIGGER`),
        timeBase: fabric.wire('FTM_GTB'),
        drivesTimeBase: name === 'FTM0',
      }),
  );
  SOPT4.onWrite(() => ftm.reconfigure());
}

export function wireTimers(fabric: Fabric): void {
  const { clocks } = fabric;
  const input = inputFinder(fabric);
  for (const name of fabric.present('FTM0', 'FTM1', 'FTM2')) wireFtm(fabric, name, input);
  fabric.add('PIT', (context) =>
    buildPit(context, {
      busClock: fabric.gatedClock('PIT', clocks.bus),
      channels: (['PIT0', 'PIT1', 'PIT2', 'PIT3'] as const).map((name) => ({
        irq: fabric.irq(name),
        trigger: fabric.wire(name),
      })),
    }),
  );
  // The gates of these two bar only their registers: both keep counting through a reset, which shuts the gates.
  fabric.add(
    'LPTMR0',
    (context) =>
      new Lptmr(context, {
        clocks: [clocks.mcgIr, clocks.lpo, clocks.erClk32k, clocks.oscEr],
        pulseInputs: ['CMP0_OUT', 'LPTMR0_ALT1', 'LPTMR0_ALT2', 'LPTMR0_ALT3'].map(input),
        irq: fabric.irq('LPTimer'),
        trigger: fabric.wire('LPTMR0_TRIGGER'),
        wakeUp: fabric.wire('LLWU_M0'),
        latchesCount: fabric.part.revision === 2,
      }),
    'power-on',
  );
  fabric.add(
    'RTC',
    (context) =>
      new Rtc(context, {
        clockOut: clocks.rtc32k,
        irq: fabric.irq('RTC'),
        alarm: fabric.wire('RTC_ALARM'),
        seconds: fabric.wire('RTC_SECONDS'),
        secondsPin: fabric.pins.signal(fabric.revision.secondsSignal),
        wakeUp: fabric.wire('LLWU_M5'),
        privileged: () => fabric.bus.privileged,
      }),
    'battery',
  );
}
