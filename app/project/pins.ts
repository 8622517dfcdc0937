import type { DeviceSpec, PinView } from '../emulator';

/** What the pin does now, in a few words. */
export function describePin({ name, kind, direction, function: role, pull }: PinView): string {
  if (kind === 'supply') return 'supply';
  if (direction === 'none') return 'disabled';
  const what = role !== name ? `${role} ` : kind === 'port' ? 'GPIO ' : '';
  return direction === 'analog' ? `${what}analog` : `${what}${direction}${pull ? `, pull-${pull}` : ''}`;
}

/** Each once, in the order of their names. */
export function signalPins(pins: PinView[]): PinView[] {
  return pins
    .filter(({ kind }) => kind !== 'supply')
    .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
}

export function pinWithFunction({ name, used, function: role }: PinView): string {
  return used && role !== name ? `${name} · ${role}` : name;
}

const MAX_LISTED_PINS = 6;

export function pinsText(pins: Readonly<Record<string, string>>): string {
  const listed = Object.entries(pins).map(([role, pin]) =>
    role === 'pin' ? pin : `${role.toUpperCase()}\u00a0${pin}`,
  );
  if (listed.length <= MAX_LISTED_PINS) return listed.join(' · ');
  return `${listed.slice(0, 3).join(' · ')} and\u00a0${listed.length - 3}\u00a0more`;
}

/** A generator takes the place of a slider on its pin. */
export function generatedPins(devices: DeviceSpec[]): string[] {
  return devices.filter(({ type }) => type === 'generator').map(({ pins }) => pins.pin);
}
