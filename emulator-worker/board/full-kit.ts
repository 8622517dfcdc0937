import { DEVICE_TYPES } from '../devices';
import { readDebugInfo } from '../firmware/dwarf';
import type { Kit } from './kit';
import type { Wiring } from './wiring';
import { checkWiringOf } from './wiring-check';

export const FULL_KIT: Readonly<Kit> = { deviceTypes: DEVICE_TYPES, readDebugInfo };

export function checkWiring(data: unknown): Wiring {
  return checkWiringOf(DEVICE_TYPES, data);
}
