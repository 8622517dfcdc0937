import type { DeviceSpec, Value } from '../../emulator';
import type { CatalogueEntry } from '../../emulator/device-editor';

/** The first of an I2C device's addresses that no other on its bus has, if there is one. */
function freeAddress(
  { settings: { address } }: CatalogueEntry,
  pins: DeviceSpec['pins'],
  devices: readonly DeviceSpec[],
): Record<string, Value> {
  if (address?.kind !== 'number') return {};
  const taken = devices.filter((other) => other.pins.sda === pins.sda).map((other) => other.address);
  for (let free = address.min; free <= address.max; free++)
    if (!taken.includes(free)) return { address: free };
  return {};
}

/** What the form proposes for a new device, where that differs from a board file's defaults. */
export function defaultSettings(
  entry: CatalogueEntry,
  pins: DeviceSpec['pins'],
  devices: readonly DeviceSpec[],
): Record<string, Value> {
  const proposed = freeAddress(entry, pins, devices);
  for (const [name, spec] of Object.entries(entry.settings))
    if (spec.kind === 'number' && spec.suggested !== undefined) proposed[name] = spec.suggested;
  return proposed;
}
