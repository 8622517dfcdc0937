import type { CatalogueEntry } from '../devices/types';
import type { DeviceSpec, Value } from '../types';

/** For a new I2C device: the first of its addresses that no other on its bus has, if there is one. */
export function defaultAddress(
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
