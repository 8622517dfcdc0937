import { BusMaster, pulseTrain, type Registers } from '../kernel';
import { FlexBus } from '../modules/flexbus/flexbus';
import type { FlexBusSignals } from '../modules/flexbus/pins';
import type { Fabric } from './fabric';
import type { LAYOUTS } from './layouts';
import type { Pins } from './pins';

const FLEXBUS_START = 0x6000_0000;
const FLEXBUS_SIZE = 0x8000_0000;
const UNSECURED = 0b10;
/** The least SIM_SOPT2[FBSL] that lets a secured chip use the bus. */
const FBSL = { data: 2, instructions: 3 };

/** Core cycles that an access takes on the external bus: none for any other address. */
export type ExternalCycles = (address: number, size: number, write: boolean) => number;

function signalsOf(pins: Pins): FlexBusSignals {
  const lines = Array.from({ length: 32 }, (_, line) => line);
  return {
    ad: lines.map((line) => pins.signal(`FB_AD${line}`)),
    a: new Map(lines.slice(16, 30).map((line) => [line, pins.signal(`FB_A${line}`)])),
    cs0: pins.signal('FB_CS0_b'),
    rw: pins.signal('FB_RW_b'),
    oe: pins.signal('FB_OE_b'),
    ta: pins.signal('FB_TA_b'),
    // A pin's signal goes by the first of its names.
    groups: ['FB_ALE', 'FB_CS4_b', 'FB_CS5_b', 'FB_TBST_b', 'FB_CS3_b'].map((name) => pins.signal(name)),
  };
}

function wireClockOut(fabric: Fabric): void {
  const context = fabric.context('FB_CLKOUT');
  const signal = fabric.pins.signal('FB_CLKOUT');
  const { mcgOut, flexBus } = fabric.clocks;
  const follow = (): void => {
    if (!signal.muxed || !flexBus.running) return signal.drive(0);
    const period = fabric.simRegisters.CLKDIV1.OUTDIV3 + 1;
    if (period === 1)
      context.notModelled('a clock output that is not divided', 'Set SIM_CLKDIV1[OUTDIV3] to 1 or more');
    const start = mcgOut.ticksAt(flexBus.timeOf(flexBus.ticks + 1)) - period;
    signal.drive(pulseTrain(mcgOut, start, period >> 1, period, 1));
  };
  signal.muxChanged.on(follow);
  context.onClocksChanged(follow);
  context.onReset(follow);
}

export function wireFlexBus(fabric: Fabric): ExternalCycles {
  const { bus, core, clocks, kernel } = fabric;
  const { FSEC } = fabric.banks.get('FTFL')?.registers as unknown as Registers<typeof LAYOUTS.FTFL>;
  const { SOPT2 } = fabric.simRegisters;
  const gate = fabric.gateOf('FB');
  const allowed = (): boolean => {
    if (gate?.open() !== false)
      return FSEC.SEC === UNSECURED || SOPT2.FBSL >= (bus.fetching ? FBSL.instructions : FBSL.data);
    kernel.diagnostics.report(
      'clock-gate',
      `The external bus is used while its clock is off. Set ${gate?.name} first.`,
    );
    return false;
  };
  const waitUntil = (tick: number): void => {
    bus.stableUntil = 0;
    const end = clocks.flexBus.timeOf(tick);
    if (bus.master !== BusMaster.Core || end === Infinity || end <= kernel.scheduler.now) return;
    core.stall(clocks.core.ticksAt(end - 1) + 1 - clocks.core.ticks);
  };
  const flexBus = fabric.add(
    'FB',
    (context) =>
      new FlexBus(context, {
        clock: clocks.flexBus,
        signals: signalsOf(fabric.pins),
        fetching: () => bus.fetching,
        allowed,
        waitUntil,
      }),
  );
  bus.map(FLEXBUS_START, FLEXBUS_SIZE, flexBus);
  wireClockOut(fabric);
  return (address, size, write) => {
    if (address < FLEXBUS_START || !clocks.flexBus.running) return 0;
    return Math.ceil((flexBus.clocksFor(address, size, write) * clocks.core.hz) / clocks.flexBus.hz);
  };
}
