// Wiring that cannot work. Only an edit is refused for it: a board file or a stored board may hold it.
import type { DeviceSpec } from '../../board';
import { DEVICE_TYPES, type DeviceTypeName, type Values } from '../../devices';
import { hex } from '../../kernel';
import { PINS_OF_ANY_PART } from '../../parts';

/** Any number of inputs can be tied to one of these. */
const RAILS = new Set(PINS_OF_ANY_PART.filter(({ kind }) => kind === 'supply').map(({ name }) => name));
/** A device's pins that are plain loads, of which one output may drive several. */
const LOADS: Partial<Record<DeviceTypeName, RegExp>> = {
  'rgb-led': /./,
  'seven-segment': /^([a-g]|dp)$/,
  'dc-motor': /^(pwm|direction|in\d)$/,
};

/** Each of a device's own pin names with the chip's pin, those that it takes without being told included. */
export function allPins(device: DeviceSpec): Record<string, string> {
  return { ...DEVICE_TYPES[device.type].impliedPins?.(device as Values), ...device.pins };
}

function ownClashes(device: DeviceSpec): string[] {
  const pins = Object.entries(allPins(device));
  const isLoad = (role: string): boolean => LOADS[device.type]?.test(role) ?? false;
  return pins.flatMap(([role, pin], index) =>
    pins
      .slice(index + 1)
      .filter(([other, its]) => its === pin && !RAILS.has(pin) && !(isLoad(role) && isLoad(other)))
      .map(([other]) => `${role.toUpperCase()} and ${other.toUpperCase()} cannot share ${pin}.`),
  );
}

function clashBetween({ type, pins, address }: DeviceSpec, other: DeviceSpec): string | null {
  const meet = (role: string, theirs = role): boolean => role in pins && pins[role] === other.pins[theirs];
  for (const [role, theirs] of [
    ['scl', 'sda'],
    ['sda', 'scl'],
  ]) {
    if (meet(role, theirs))
      return `${role.toUpperCase()} cannot share ${pins[role]} with the ${theirs.toUpperCase()} of ${other.id}.`;
  }
  if (meet('sda') && meet('scl') && address === other.address)
    return `${other.id} has the address ${hex(Number(address), 2)} on this bus. Choose another address, or other pins.`;
  if (meet('cs') && (meet('miso') || (type === 'sram' && other.type === type)))
    return `CS cannot share ${pins.cs} with that of ${other.id}: both would answer at once.`;
  if (type === 'generator' && other.type === type && meet('pin'))
    return `${other.id} drives ${pins.pin} already.`;
  return null;
}

/** A sentence for each. */
export function clashesOf(device: DeviceSpec, others: readonly DeviceSpec[]): string[] {
  return [...ownClashes(device), ...others.flatMap((other) => clashBetween(device, other) ?? [])];
}
