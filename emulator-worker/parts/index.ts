import { K10_100_MHZ_PARTS } from './k10-100mhz';
import type { PackagePin, Part } from './part';

export * from './memories';
export type * from './part';

/** The first is the default. */
export const PARTS: readonly Part[] = [...K10_100_MHZ_PARTS];

/** The pins of all parts, for checking a stored format that names no part. A name can come several times. */
export const PINS_OF_ANY_PART: readonly PackagePin[] = [...new Set(PARTS.flatMap(({ pins }) => pins))];

export const MAX_PIN_COUNT = Math.max(...PARTS.map(({ pins }) => pins.length));
