import type { CatalogueEntry } from '../../emulator-worker/simulation/devices/protocol';
import type { DeviceSpec } from './types';

export type * from '../../emulator-worker/simulation/devices/protocol';

export interface DrawingProps {
  device: DeviceSpec;
  entry: CatalogueEntry;
}
