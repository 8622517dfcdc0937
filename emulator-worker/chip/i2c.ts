import { I2c } from '../modules/i2c/i2c';
import type { Fabric } from './fabric';

export function wireI2c(fabric: Fabric): void {
  const { pins, power } = fabric;
  for (const name of fabric.present('I2C0', 'I2C1')) {
    const gate = fabric.gateOf(name);
    fabric.add(
      name,
      (context) =>
        new I2c(context, {
          clock: fabric.gatedClock(name, fabric.clocks.bus),
          scl: pins.signal(`${name}_SCL`),
          sda: pins.signal(`${name}_SDA`),
          irq: fabric.irq(name),
          dma: fabric.dmaRequest(name),
          canWake: () => power.stopped && !power.lowLeakage && gate?.open() !== false,
        }),
    );
  }
}
