import type { ProgrammerPort } from '../modules/ftfl/programmer-port';
import { buildJtagc } from '../modules/jtag/jtagc';
import { MdmAp } from '../modules/jtag/mdm-ap';
import type { Pad } from '../modules/port/pad';
import type { EzPortMode } from './ezport';
import type { Fabric } from './fabric';
import type { ResetSequencer } from './reset-sequencer';

const TAP_PINS = ['PTA0', 'PTA1', 'PTA2', 'PTA3'];
/** The mode controller's choice of stop mode. Values from 2 are VLPS, LLS and VLLS. */
const STOP_MODE = { register: 'PMCTRL', mask: 7, firstLowPower: 2 };

interface JtagParts {
  readonly flash: ProgrammerPort;
  readonly pads: ReadonlyMap<string, Pad>;
  readonly ezPort: EzPortMode;
}

function lowPowerSelected({ banks }: Fabric): boolean {
  const control = [...banks.values()]
    .flatMap(({ cells }) => cells)
    .find(({ name }) => name === STOP_MODE.register);
  return ((control?.value ?? 0) & STOP_MODE.mask) >= STOP_MODE.firstLowPower;
}

/** Only a power-on resets the debug logic. */
export function wireJtag(fabric: Fabric, resets: ResetSequencer, { flash, pads, ezPort }: JtagParts): void {
  const { pins, power, core } = fabric;
  const mdm = new MdmAp(fabric.context('MDM-AP', 'power-on'), {
    flash,
    power,
    inReset: () => resets.inReset,
    coreSleeping: () => core.sleeping,
    lowPowerSelected: () => lowPowerSelected(fabric),
    holdReset: (held) => resets.hold('debugger', held),
    coreHoldChanged: () => resets.recheckCore(),
  });
  resets.holdCoreWhile(() => mdm.holdsCore);
  buildJtagc(fabric.context('JTAGC', 'power-on'), {
    pins: {
      tck: pins.signal('JTAG_TCLK'),
      tms: pins.signal('JTAG_TMS'),
      tdi: pins.signal('JTAG_TDI'),
      tdo: pins.signal('JTAG_TDO'),
      trst: pins.signal('JTAG_TRST_b'),
    },
    connected: () => !ezPort.enabled && resets.supply === 'good',
    deviceId: fabric.part.sim.SDID,
    pads: fabric.part.pins.flatMap(({ name }) => (TAP_PINS.includes(name) ? [] : (pads.get(name) ?? []))),
    mdm,
    holdReset: (held) => resets.hold('jtag', held),
    forceEzPort: () => ezPort.force(),
  });
}
