import { PRIVATE_BUS_START } from '../cpu';
import { BUS_ERROR, BusMaster } from '../kernel';
import { CHANNELS } from '../modules/dma/descriptor';
import { buildDma } from '../modules/dma/dma';
import type { DmaBus } from '../modules/dma/mover';
import { DmaMux, type DmaSource } from '../modules/dma/mux';
import { UnheardRequests } from '../modules/dma/unheard-requests';
import type { IrqName } from '../parts/interrupts';
import type { Fabric } from './fabric';
import type { ExternalCycles } from './flexbus';
import { BRIDGE_SIZE, BRIDGE_START } from './peripheral-bridge';

/** With the wait states of the manual's performance tables. */
const PERIPHERAL_READ_CYCLES = 3;
const PERIPHERAL_WRITE_CYCLES = 4;

const pairs = (...modules: string[]): string[] => modules.flatMap((name) => [`${name} rx`, `${name} tx`]);
const channels = (name: string, length: number): string[] =>
  Array.from({ length }, (_, index) => `${name} ch${index}`);

/** The multiplexer's slots, from 0 to 63. */
const SLOTS: readonly (string | null)[] = [
  ...[null, null],
  ...pairs('UART0', 'UART1', 'UART2', 'UART3', 'UART4', 'UART5', 'I2S0', 'SPI0', 'SPI1', 'SPI2'),
  ...['I2C0', 'I2C1'],
  ...channels('FTM0', 8),
  ...channels('FTM1', 2),
  ...channels('FTM2', 2),
  ...[null, null, null, null],
  ...['ADC0', 'ADC1', 'CMP0', 'CMP1', 'CMP2', 'DAC0', 'DAC1', 'CMT', 'PDB0'],
  ...['PORTA', 'PORTB', 'PORTC', 'PORTD', 'PORTE'],
  ...Array<string>(10).fill('always'),
];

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
  const slots = SLOTS.map((name): DmaSource =>
    name === null || name === 'always' ? name : fabric.dmaRequest(name),
  );
  const triggers = ['PIT0', 'PIT1', 'PIT2', 'PIT3'].map((name) => fabric.wire(name));
  const mux = fabric.add('DMAMUX', (context) => new DmaMux(context, { slots, triggers }));
  const engine = fabric.add('DMA', (context) =>
    buildDma(context, {
      sizes: fabric.revision.dmaSizes,
      clock: fabric.gatedClock('DMA', fabric.clocks.core),
      bus: busOfDma(fabric, externalCycles),
      channelIrqs: Array.from({ length: CHANNELS }, (_, channel) => fabric.irq(`DMA${channel}` as IrqName)),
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
