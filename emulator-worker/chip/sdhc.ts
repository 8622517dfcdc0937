import { PRIVATE_BUS_START } from '../cpu';
import { BUS_ERROR, BusMaster } from '../kernel';
import type { SdhcBus } from '../modules/sdhc/parts';
import { Sdhc } from '../modules/sdhc/sdhc';
import type { Fabric } from './fabric';
import { SLOT_SIZE } from './peripheral-bridge';

const DATA_LINES = 8;

/** It cannot reach its own registers. */
function busOfSdhc(fabric: Fabric): SdhcBus {
  const { bus } = fabric;
  const { base } = fabric.instance('SDHC');
  const access = (address: number, value: number | null): number => {
    if (address >= PRIVATE_BUS_START || (address & -SLOT_SIZE) === base) return BUS_ERROR;
    const { master, privileged } = bus;
    bus.master = BusMaster.Sdhc;
    bus.privileged = true;
    const result = value === null ? bus.read(address, 4) : bus.write(address, 4, value) ? 0 : BUS_ERROR;
    bus.master = master;
    bus.privileged = privileged;
    return result;
  };
  return {
    read: (address) => access(address, null),
    write: (address, value) => access(address, value) !== BUS_ERROR,
  };
}

export function wireSdhc(fabric: Fabric): void {
  const { pins, clocks } = fabric;
  const { SOPT2 } = fabric.simRegisters;
  const context = fabric.context('SDHC clock');
  const source = context.clock('source');
  const select = (): void => {
    const sources = [clocks.core, SOPT2.PLLFLLSEL ? clocks.mcgPll : clocks.mcgFll, clocks.oscEr];
    if (SOPT2.SDHCSRC >= sources.length)
      context.notModelled('SDHC0_CLKIN', 'Choose another SIM_SOPT2[SDHCSRC]');
    source.follow(sources[SOPT2.SDHCSRC] ?? null);
  };
  SOPT2.onWrite(select);
  context.onReset(select);
  fabric.add(
    'SDHC',
    (moduleContext) =>
      new Sdhc(moduleContext, {
        clock: fabric.gatedClock('SDHC', source),
        dclk: pins.signal('SDHC0_DCLK'),
        cmd: pins.signal('SDHC0_CMD'),
        data: Array.from({ length: DATA_LINES }, (_, line) => pins.signal(`SDHC0_D${line}`)),
        bus: busOfSdhc(fabric),
        irq: fabric.irq('SDHC'),
      }),
  );
}
