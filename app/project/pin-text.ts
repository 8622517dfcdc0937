import type { PinView } from '../emulator/types';

/** What the pin does now, in a few words. */
export function describePin({ name, kind, direction, function: role, pull }: PinView): string {
  if (kind === 'supply') return 'supply';
  if (direction === 'none') return 'disabled';
  const what = role !== name ? `${role} ` : kind === 'port' ? 'GPIO ' : '';
  return direction === 'analog' ? `${what}analog` : `${what}${direction}${pull ? `, pull-${pull}` : ''}`;
}
