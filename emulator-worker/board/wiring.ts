import type { DeviceTypeName, Value } from '../devices';

export const WIRING_VERSION = 1;
export const MAX_DEVICES = 500;

export interface DeviceSpec {
  readonly id: string;
  readonly type: DeviceTypeName;
  /** From the device's own pin names to the chip's. */
  readonly pins: Readonly<Record<string, string>>;
  readonly [setting: string]: Value | Readonly<Record<string, string>>;
}

/** What is attached to the chip: the content of a board file. */
export interface Wiring {
  readonly version: typeof WIRING_VERSION;
  readonly devices: readonly DeviceSpec[];
}

export const BARE_WIRING: Wiring = { version: WIRING_VERSION, devices: [] };

export const DEFAULT_WIRING: Wiring = {
  version: WIRING_VERSION,
  devices: [
    { id: 'led1', type: 'led', pins: { pin: 'PTA10' }, active: 'low', color: 'blue' },
    { id: 'led2', type: 'led', pins: { pin: 'PTA11' }, active: 'low', color: 'orange' },
    { id: 'led3', type: 'led', pins: { pin: 'PTA28' }, active: 'low', color: 'yellow' },
    { id: 'led4', type: 'led', pins: { pin: 'PTA29' }, active: 'low', color: 'green' },
    { id: 'button1', type: 'button', pins: { pin: 'PTE26' }, to: 'ground', pull: true, bounce: 0, seed: 1 },
    { id: 'button2', type: 'button', pins: { pin: 'PTD7' }, to: 'ground', pull: true, bounce: 0, seed: 1 },
    { id: 'slider1', type: 'slider', pins: { pin: 'PTB0' }, volts: 1.65 },
    { id: 'slider2', type: 'slider', pins: { pin: 'PTB1' }, volts: 1.65 },
  ],
};
