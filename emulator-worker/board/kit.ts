import type { DeviceType, DeviceTypeName } from '../devices';
import { BUTTON } from '../devices/button';
import { GENERATOR } from '../devices/generator/generator';
import { LED } from '../devices/led';
import { SLIDER } from '../devices/slider';
import type { DebugInfo } from '../firmware/dwarf';

export type DeviceTypes = Readonly<Partial<Record<DeviceTypeName, DeviceType>>>;

/** The large parts that a board can start without. The page fetches them once its first demo runs. */
export interface Kit {
  deviceTypes: DeviceTypes;
  /** Without one, a diagnostic names its function, but no source line. */
  readDebugInfo(file: Uint8Array): DebugInfo | null;
}

/** Enough for the default board, and for what the page adds to it by itself. */
export const LEAN_KIT: Readonly<Kit> = {
  deviceTypes: { led: LED, button: BUTTON, slider: SLIDER, generator: GENERATOR },
  readDebugInfo: () => null,
};
