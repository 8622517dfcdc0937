// The system and VBAT register files: plain storage, which only a loss of their own supply clears.
import type { Fabric } from './fabric';
import { LAYOUTS } from './layouts';

export function wireRegisterFiles(fabric: Fabric): void {
  fabric.add('RFSYS', (context) => context.bank(LAYOUTS.RFSYS), 'power-on');
  fabric.add('RFVBAT', (context) => context.bank(LAYOUTS.RFVBAT), 'battery');
}
