// Chapter 7, power management: the mode controller, the PMC and the LLWU, wired to the core and the pins.
import { SRAM_BOUNDARY } from '../cpu';
import { Llwu, type WakeUpPin } from '../modules/llwu';
import { resetStatus } from '../modules/mode-controller';
import { Pmc } from '../modules/pmc';
import type { Fabric } from './fabric';
import type { InstanceName } from './layouts';
import { MODE_CONTROLS, type ModeControl } from './mode-control';
import { nmiEnabled } from './ports';
import { wireResetPin } from './reset-pin';
import type { ResetSequencer } from './reset-sequencer';

const WAKE_UP_PINS = 16;
const WAKE_UP_MODULES = 8;
const PCR_MUX = 0x700;

function wakeUpPin(fabric: Fabric, index: number): WakeUpPin {
  const net = fabric.pins.find(`LLWU_P${index}`);
  if (!net) return { net: fabric.pins.netOrUnbonded(`LLWU_P${index}`), digital: () => false };
  const port = `PORT${net.name[2]}` as InstanceName;
  const pcrOffset = 4 * Number(net.name.slice(3));
  return { net, digital: () => ((fabric.banks.get(port)?.cellAt(pcrOffset)?.value ?? 0) & PCR_MUX) !== 0 };
}

function loseRamInVlls({ power, memories }: Fabric, control: ModeControl): void {
  power.changed.on((mode) => {
    if (mode !== 'VLLS1' && mode !== 'VLLS2') return;
    const { ram, ramStart } = memories.main;
    const start = SRAM_BOUNDARY - ramStart;
    const retained = ram.slice(start, start + (mode === 'VLLS2' ? control.retainedInVlls2() : 0));
    memories.program(ramStart, new Uint8Array(ram.length));
    if (retained.length > 0) memories.program(SRAM_BOUNDARY, retained);
    if (mode === 'VLLS1' || !control.flexRamRetainedInVlls2()) memories.flexRam.fill(0);
  });
}

export function wirePowerModes(fabric: Fabric, resets: ResetSequencer): void {
  const { power, core, clocks, pins } = fabric;
  const control = MODE_CONTROLS[fabric.part.revision](fabric, {
    power,
    wakeByReset: () => resets.request('wakeup'),
  });
  const mc = control.controller;
  const pmc = fabric.add(
    'PMC',
    (context) =>
      new Pmc(context, {
        vdd: pins.net('VDD'),
        lpoClock: clocks.lpo,
        power,
        irq: fabric.irq('LVD_LVW'),
        supply: () => resets.supply,
        setSupply: (supply) => resets.setSupply(supply),
      }),
  );
  const llwu = fabric.add(
    'LLWU',
    (context) =>
      new Llwu(context, {
        pins: Array.from({ length: WAKE_UP_PINS }, (_, index) => wakeUpPin(fabric, index)),
        modules: Array.from({ length: WAKE_UP_MODULES }, (_, index) => fabric.wire(`LLWU_M${index}`)),
        lpoClock: clocks.lpo,
        power,
        irq: fabric.irq('LLW'),
        wake: () => mc.wake(),
      }),
    'system',
  );
  resets.happened.on((cause, from) => {
    control.recordReset(resetStatus(cause, from));
    if (cause === 'power-on') pmc.poweredOn();
  });
  core.slept.on((deep) => mc.coreSlept(deep));
  core.waking.on(() => mc.coreWaking());
  core.interrupted.on(() => mc.interrupted());
  pins.signal('NMI_b').edge.on((level) => level === 0 && nmiEnabled(fabric) && mc.wake());
  loseRamInVlls(fabric, control);
  wireResetPin(fabric, resets, llwu, control);
}
