import { Gpio } from '../modules/port/gpio';
import { MUX_GPIO, type Pad, type PadWiring } from '../modules/port/pad';
import { Port } from '../modules/port/port';
import type { PackagePin } from '../parts';
import type { Fabric } from './fabric';
import { LAYOUTS } from './layouts';
import type { ResetSequencer } from './reset-sequencer';

const PORT_LETTERS = ['A', 'B', 'C', 'D', 'E'] as const;

/** The debug pins and the NMI start at MUX 7 with their pulls on. These are the rev 2 values. */
const RESET_PCRS: Record<string, number> = {
  PTA0: 0x742,
  PTA1: 0x743,
  PTA2: 0x743,
  PTA3: 0x743,
  PTA4: 0x743,
};

function padWiring({ pins }: Fabric, { name, functions }: PackagePin): PadWiring {
  return {
    index: Number(name.slice(3)),
    net: pins.net(name),
    signals: functions.map(([first], mux) => (mux > MUX_GPIO && first ? pins.signal(first) : null)),
    resetPcr: RESET_PCRS[name],
  };
}

/** By FOPT, as the last reset loaded it. */
export function nmiEnabled(fabric: Fabric): boolean {
  const { nmiOption } = fabric.revision;
  return ((fabric.registersOf('FTFL', LAYOUTS.FTFL)?.FOPT.value ?? 0) & nmiOption) === nmiOption;
}

function wireNmi(fabric: Fabric, resets: ResetSequencer): void {
  const context = fabric.context('NMI');
  const nmi = fabric.pins.signal('NMI_b');
  nmi.idleLevel = 1;
  const follow = (): void => {
    const asserted = nmi.level === 0 && !resets.coreWaiting && nmiEnabled(fabric);
    if (asserted) {
      context.report(
        'nmi-pin',
        'PTA4 is low while it is still the NMI. Set PORTA_PCR4[MUX] to another function first, or keep the pin high.',
      );
    }
    fabric.core.nmiLine(asserted);
  };
  nmi.edge.on(follow);
  resets.released.on(follow);
  context.onReset(() => {
    nmi.watch(true);
    follow();
  });
}

function reportTracePins(fabric: Fabric): void {
  const context = fabric.context('TPIU');
  const clock = fabric.pins.signal('TRACE_CLKOUT');
  clock.muxChanged.on(
    () =>
      clock.muxed &&
      context.notModelled(
        'output on the trace pins',
        "Mux TRACE_CLKOUT's pin to another function, and trace through the ITM",
      ),
  );
}

/** Returns the pads by pin name. */
export function wirePorts(fabric: Fabric, resets: ResetSequencer): ReadonlyMap<string, Pad> {
  const pads = PORT_LETTERS.flatMap((letter) => {
    const name = `PORT${letter}` as const;
    if (!fabric.has(name)) return [];
    const port = fabric.add(
      name,
      (context) =>
        new Port(context, {
          pads: fabric.part.pins
            .filter((pin) => pin.name.startsWith(`PT${letter}`))
            .map((pin) => padWiring(fabric, pin)),
          busClock: fabric.gatedClock(name, fabric.clocks.bus),
          lpoClock: fabric.clocks.lpo,
          power: fabric.power,
          irq: fabric.irq(name),
          dma: fabric.dmaRequest(name),
        }),
    );
    const gate = fabric.gateOf(name);
    const portClocked = (): boolean => gate?.open() ?? true;
    fabric.add(`PT${letter}`, (context) => new Gpio(context, { pads: port.pads, portClocked }));
    return port.pads;
  });
  wireNmi(fabric, resets);
  reportTracePins(fabric);
  return new Map(pads.map((pad) => [pad.net.name, pad]));
}
