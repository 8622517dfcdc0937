import { NONE } from '../cpu/decode/instruction';
import { BusMaster } from '../kernel';
import { type CoreRead, Fmc } from '../modules/fmc';
import { CONFIG_FIELD } from '../modules/ftfl/flash-array';
import { Ftfl } from '../modules/ftfl/ftfl';
import { SHIPPING_FSEC } from '../modules/ftfl/security';
import { FLEX_NVM_START, FLEX_RAM_START } from '../parts';
import type { Fabric } from './fabric';
import type { BootImage } from './reset-sequencer';

function addFtfl(fabric: Fabric, cache: Fmc): Ftfl {
  const { core, memories, power } = fabric;
  const { FCFG1, FCFG2 } = fabric.simRegisters;
  return fabric.add(
    'FTFL',
    (context) =>
      new Ftfl(context, {
        memories: {
          programFlash: memories.main.flash,
          flexNvm: memories.flexNvm,
          flexRam: memories.flexRam,
          programFlashChanged: (address, length) => memories.main.changed(address, length),
          flexNvmChanged: () => memories.flexNvmChanged(),
        },
        commandIrq: fabric.irq('FTFL'),
        collisionIrq: fabric.irq('Read_Collision'),
        lowPower: () => power.mode.startsWith('VLP'),
        watchReads: (on) => core.routeThroughBus('flash command', on),
        cache,
        configured: ({ partitionCode, eepromSizeCode, swapped }) => {
          FCFG1.DEPART = partitionCode;
          FCFG1.EESIZE = eepromSizeCode;
          FCFG2.SWAPPFLSH = Number(swapped);
        },
      }),
  );
}

function coreRead({ bus, core }: Fabric): CoreRead | null {
  if (bus.master !== BusMaster.Core) return null;
  const { pc } = core.state;
  if (bus.fetching) return { kind: 'instruction', pc };
  const load = core.instructionAt(pc);
  const literal = (load?.op === 'ldr' || load?.op === 'ldrd') && load.rn === NONE;
  return { kind: literal ? 'literal' : 'data', pc };
}

function addFmc(fabric: Fabric): Fmc {
  const { bus, core } = fabric;
  const { CLKDIV1 } = fabric.simRegisters;
  const fmc = fabric.add(
    'FMC',
    (context) =>
      new Fmc(context, {
        // A debugger reaches flash over the core's code bus.
        master: () => (bus.master === BusMaster.Debugger ? BusMaster.Core : bus.master),
        privileged: () => bus.privileged,
        coreRead: () => coreRead(fabric),
        watchReads: (on) => core.routeThroughBus('flash access protection', on),
      }),
  );
  CLKDIV1.onWrite(() => fmc.setClockRatio((CLKDIV1.OUTDIV4 + 1) / (CLKDIV1.OUTDIV1 + 1)));
  return fmc;
}

/** Puts program flash, FlexNVM and FlexRAM on the bus, behind their controller. */
export function wireFlash(fabric: Fabric, image: BootImage): Ftfl {
  const { bus, memories, part } = fabric;
  const fmc = addFmc(fabric);
  const ftfl = addFtfl(fabric, fmc);
  fabric.power.changed.on(() => fabric.power.stopped && ftfl.enterStop());
  bus.map(0, part.flashSize, fmc.protect(ftfl.busPort.programFlashTarget()));
  bus.map(FLEX_NVM_START, part.flexNvmSize, fmc.protect(ftfl.busPort.flexNvmTarget(FLEX_NVM_START)));
  bus.map(FLEX_RAM_START, part.flexRamSize, fmc.protect(ftfl.busPort.flexRamTarget(FLEX_RAM_START)));
  // A debugger loads an image that is linked in RAM, into a chip that is still as it was shipped.
  if (image.segments.every(({ address }) => memories.isRam(address))) {
    memories.program(CONFIG_FIELD.fsec, Uint8Array.of(SHIPPING_FSEC));
  }
  return ftfl;
}
