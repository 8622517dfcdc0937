import { describe, expect, it } from 'vitest';
import { checkWiring, DEFAULT_WIRING } from '../../../emulator-worker/board';
import { PARTS } from '../../../emulator-worker/parts';
import { catalogue } from '../../../emulator-worker/simulation/devices/catalogue';
import type { DeviceSpec } from '../../emulator';
import { defaultPins } from './default-pins';

const ENTRIES = catalogue(PARTS[0].pins);

function pinsFor(type: string, devices: readonly DeviceSpec[], muxed: Record<string, string> = {}) {
  const pins = PARTS[0].pins.map((pin) => ({
    ...pin,
    used: pin.name in muxed,
    function: muxed[pin.name] ?? '',
  }));
  return defaultPins(ENTRIES.filter((entry) => entry.type === type)[0], pins, devices);
}

describe('default pins', () => {
  it.each(ENTRIES)('of a $type are valid, free, distinct and of one module', ({ type, pins: roles }) => {
    const pins = pinsFor(type, DEFAULT_WIRING.devices);
    expect(checkWiring({ version: 1, devices: [{ id: 'a', type, pins }] }).devices[0].pins).toEqual(pins);
    const all = [...Object.values(pins), ...DEFAULT_WIRING.devices.map((device) => device.pins.pin)];
    expect(new Set(all).size).toBe(all.length);
    const modules = roles
      .filter(({ role, offers }) => role in pins && offers.length > 0)
      .map(({ role, offers }) =>
        offers.filter(({ pin }) => pin === pins[role]).map((offer) => offer.function.split('_')[0]),
      );
    if (modules.length > 0)
      expect(modules[0].some((name) => modules.every((names) => names.includes(name)))).toBe(true);
  });

  it('follow what the firmware has muxed', () => {
    expect(pinsFor('lm75', [], { PTD8: 'I2C0_SCL', PTD9: 'I2C0_SDA' })).toEqual({ scl: 'PTD8', sda: 'PTD9' });
  });

  it('join a wired bus, with a select of their own', () => {
    const pins = { sck: 'PTC5', mosi: 'PTC6', miso: 'PTC7', cs: 'PTC4' };
    expect(pinsFor('w25q', [{ id: 'flash', type: 'w25q', pins }])).toEqual({ ...pins, cs: 'PTC3' });
  });

  it('leave alternatives unconnected', () => {
    expect(Object.keys(pinsFor('speaker', []))).toEqual(['bclk', 'lrclk', 'data']);
    expect(Object.keys(pinsFor('can-monitor', []))).toEqual(['tx', 'rx']);
    expect(Object.keys(pinsFor('dc-motor', []))).toEqual(['pwm', 'a', 'b']);
  });
});
