import { Dspi } from '../modules/dspi/dspi';
import type { Fabric } from './fabric';

export function wireSpi(fabric: Fabric): void {
  const { pins, power } = fabric;
  for (const name of fabric.present('SPI0', 'SPI1', 'SPI2')) {
    const { selects = 1 } = fabric.instance(name);
    const spi = fabric.add(
      name,
      (context) =>
        new Dspi(context, {
          clock: fabric.gatedClock(name, fabric.clocks.bus),
          sck: pins.signal(`${name}_SCK`),
          sout: pins.signal(`${name}_SOUT`),
          sin: pins.signal(`${name}_SIN`),
          pcs: Array.from({ length: selects }, (_, index) => pins.signal(`${name}_PCS${index}`)),
          irq: fabric.irq(name),
          transmitDma: fabric.dmaRequest(`${name} tx`),
          receiveDma: fabric.dmaRequest(`${name} rx`),
          dozing: () => power.mode === 'WAIT' || power.mode === 'VLPW',
        }),
    );
    power.changed.on(() => spi.followPowerMode(power.stopped));
  }
}
