// What the drawings of both packages share.
import type { PinView } from '../../emulator/types';
import { commands } from '../../project/actions';
import { describePin } from '../../project/pin-text';

export const MARKERS = {
  output: 'M-3.5 -3.8L3.8 0L-3.5 3.8z',
  input: 'M3.5 -3.8L-3.8 0L3.5 3.8z',
  analog: 'M0 -3L3 0L0 3L-3 0z',
  none: '',
};

/** A click drives an input to its other level, and the next lets it go. */
export function toggleDrive({ name, direction, forced }: PinView, high: boolean): void {
  if (forced !== 'z' && typeof forced !== 'object') commands.setPin(name, 'z');
  else if (direction === 'input') commands.setPin(name, high ? 0 : 1);
}

export function pinTitle(place: string, pin: PinView): string {
  return `${place}, ${pin.name}: ${describePin(pin)}${pin.forced === 'z' ? '' : ', driven from outside'}`;
}

export function pinClasses({ kind, direction, used }: PinView, selected: boolean): string {
  return `pin ${kind} ${direction}${used ? ' used' : ''}${selected ? ' selected' : ''}`;
}
