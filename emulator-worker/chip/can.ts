import { FlexCan } from '../modules/flexcan/flexcan';
import type { Fabric } from './fabric';

export function wireCan(fabric: Fabric): void {
  for (const name of fabric.present('CAN0', 'CAN1')) {
    fabric.add(
      name,
      (context) =>
        new FlexCan(context, {
          busClock: fabric.gatedClock(name, fabric.clocks.bus),
          oscillatorClock: fabric.gatedClock(name, fabric.clocks.oscEr),
          tx: fabric.pins.signal(`${name}_TX`),
          rx: fabric.pins.signal(`${name}_RX`),
          power: fabric.power,
          privileged: () => fabric.bus.privileged,
          irqs: {
            buffers: fabric.irq(`${name}_ORed_Message_buffer`),
            busOff: fabric.irq(`${name}_Bus_Off`),
            error: fabric.irq(`${name}_Error`),
            txWarning: fabric.irq(`${name}_Tx_Warning`),
            rxWarning: fabric.irq(`${name}_Rx_Warning`),
            wakeUp: fabric.irq(`${name}_Wake_Up`),
          },
        }),
    );
  }
}
