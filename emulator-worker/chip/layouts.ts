import { REV_1_LAYOUTS } from '../modules/layouts/instances.generated';
import { REV_2_CHANGES } from '../modules/layouts/rev2.generated';

/** The registers of each instance that a part can have. One that both mask revisions have, has rev 1's here. */
export const LAYOUTS = { ...REV_1_LAYOUTS, SMC: REV_2_CHANGES.SMC, RCM: REV_2_CHANGES.RCM };

export type InstanceName = keyof typeof LAYOUTS;
