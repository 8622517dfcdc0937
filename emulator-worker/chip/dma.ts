import { PRIVATE_BUS_START } from '../cpu';
import { BUS_ERROR, BusMaster } from '../kernel';
import { CHANNELS } from '../modules/dma/descriptor';
import { buildDma } from '../modules/dma/dma';
import type { DmaBus } from '../modules/dma/mover';
import { DmaMux, type DmaSource } from '../modules/dma/mux';
import { UnheardRequests } from '../modules/dma/unheard-requests';
import type { Fabric } from './fabric';
import type { ExternalCycles } from './flexbus';
import { BRIDGE_SIZE, BRIDGE_START } from './peripheral-bridge';

/** With the wait states of the manual's performance tables. */
const PERIPHERAL_READ_CYCLES = 3;
const PERIPHERAL_WRITE_CYCLES = 4;

function busOfDma({ bus, memories }: Fabric, externalCycles: ExternalCycles): DmaBus {
  const { flashSize, ramStart, ramSize } = memories.main;
  // The engine may catch up in the middle of another master's access.
  const access = (address: number, size: number, value: number | null): number => {
    if (address >= PRIVATE_BUS_START) return BUS_ERROR;
    const { master, privileged } = bus;
    bus.master = BusMaster.Dma;
    bus.privileged = true;
    const result = value === null ? bus.read(address, size) : bus.write(address, size, value) ? 0 : BUS_ERROR;
    bus.master = master;
    bus.privileged = privileged;
    return result;
  };
  return {
    read: (address, size) => access(address, size, null),
    write: (address, size, value) => access(address, size, value) !== BUS_ERROR,
    cycles: (address, write, size = 1) => {
      if (address < BRIDGE_START || address >= BRIDGE_START + BRIDGE_SIZE)
        return 1 + externalCycles(address, size, write);
      return write ? PERIPHERAL_WRITE_CYCLES : PERIPHERAL_READ_CYCLES;
    },
    isMemory: (low, high, write) =>
      !(bus.guardedMasters & (1 << BusMaster.Dma)) &&
      (low >= ramStart ? high < ramStart + ramSize : !write && low >= 0 && high < flashSize),
  };
}

export function wireDma(fabric: Fabric, externalCycles: ExternalCycles): void {
  const slots = fabric.part.dmaSlots.map((name): DmaSource =>
    name === null || name === 'always' ? name : fabric.dmaRequest(name),
  );
  const triggers = ['PIT0', 'PIT1', 'PIT2', 'PIT3'].map((name) => fabric.wire(name));
  const mux = fabric.add('DMAMUX', (context) => new DmaMux(context, { slots, triggers }));
  const engine = fabric.add('DMA', (context) =>
    buildDma(context, {
      sizes: fabric.revision.dmaSizes,
      clock: fabric.gatedClock('DMA', fabric.clocks.core),
      bus: busOfDma(fabric, externalCycles),
      channelIrqs: Array.from({ length: CHANNELS }, (_, channel) => fabric.irq(`DMA${channel}`)),
      errorIrq: fabric.irq('DMA_Error'),
      acknowledge: (channel) => mux.acknowledge(channel),
    }),
  );
  mux.requested.on((requests) => engine.setRequests(requests));
  new UnheardRequests(fabric.context('unheard requests'), {
    slots,
    configs: mux.configs,
    dma: engine.registers,
  });
}
