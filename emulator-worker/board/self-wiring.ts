import type { DeviceTypeName, Values } from '../devices';
import { MUX_GPIO } from '../modules/port/pad';
import type { LeanBoard } from './lean-board';
import { type PinState, pinStates } from './pin-states';
import { type DeviceSpec, MAX_DEVICES } from './wiring';

export interface Instruments {
  /** Devices for pins that have none. They do not load their pins until a control is moved. */
  devices: DeviceSpec[];
  /** The pins that a timer drives. */
  scopes: string[];
  /** The numbers of the UARTs that are on. */
  terminals: number[];
}

function deviceFor(pin: PinState, sampled: boolean): [DeviceTypeName, Values] | null {
  if (pin.mux === MUX_GPIO && pin.direction === 'output') return ['led', { active: 'high', color: 'red' }];
  if (sampled) return ['slider', { volts: null }];
  if (pin.mux !== MUX_GPIO || (!pin.pull && !pin.interrupt)) return null;
  return ['button', { to: pin.level === 1 ? 'ground' : 'vdd', pull: false }];
}

/** The instruments that the firmware's present use of the chip calls for, beyond the board's wiring. Changes nothing. */
export function selfWiring({ chip, wiring }: LeanBoard): Instruments {
  const pins = pinStates(chip).filter(({ used }) => used);
  const sampled = chip.analog.lastConversions();
  const wired = new Set(wiring.devices.flatMap((device) => Object.values(device.pins)));
  const ids = new Set(wiring.devices.map(({ id }) => id.toLowerCase()));
  const devices = pins.flatMap((pin): DeviceSpec[] => {
    const choice = wired.has(pin.name) ? null : deviceFor(pin, sampled.has(pin.name));
    if (!choice) return [];
    const [type, settings] = choice;
    const id = `${type}-${pin.name}`;
    return ids.has(id.toLowerCase()) ? [] : [{ id, type, pins: { pin: pin.name }, ...settings }];
  });
  return {
    devices: devices.slice(0, MAX_DEVICES - wiring.devices.length),
    scopes: pins
      .filter((pin) => pin.direction === 'output' && /^FTM\d_CH/.test(pin.function))
      .map(({ name }) => name),
    terminals: chip.uarts.flatMap((uart, number) => (uart.transmitterOn || uart.receiverOn ? [number] : [])),
  };
}
