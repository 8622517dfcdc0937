import { DEVICE_TYPES, type DeviceType, type DeviceTypeName } from '../../devices';
import type { PackagePin } from '../../parts';
import type { CatalogueEntry, PinOffer } from './protocol';

function offersFor(pins: readonly PackagePin[], pattern: string | undefined): PinOffer[] {
  if (pattern === undefined) return [];
  const suits = new RegExp(pattern);
  return pins.flatMap(({ name, functions }) =>
    functions
      .flat()
      .filter((candidate) => suits.test(candidate))
      .map((match) => ({ pin: name, function: match })),
  );
}

/** Without the functions that a type's value specs may hold, which cannot cross to the page. */
function plain<Data>(data: Data): Data {
  return JSON.parse(JSON.stringify(data)) as Data;
}

/** With the offers of a chip that has these pins. */
export function catalogue(pins: readonly PackagePin[]): CatalogueEntry[] {
  return Object.entries<DeviceType>(DEVICE_TYPES).map(([type, device]) => ({
    type: type as DeviceTypeName,
    title: device.title ?? type,
    pins: device.pins.map((role) => ({
      role,
      optional: device.optionalPins?.includes(role) ?? false,
      offers: offersFor(pins, device.suits?.[role]),
    })),
    settings: plain(device.settings),
    controls: plain(device.controls),
  }));
}
