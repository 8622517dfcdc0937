import { PARTS } from '../../parts';
import type { InstanceName } from '../layouts';
import { TestChip } from './test-chip';

export const REV_2_PART = PARTS.find(({ name }) => name === 'MK10DN512');

/** An MK10DN512 with these modules' clocks on. */
export function rev2Chip(...modules: InstanceName[]): TestChip {
  const chip = new TestChip({ part: REV_2_PART });
  chip.enableClocks(...modules);
  return chip;
}
