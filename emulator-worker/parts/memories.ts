import type { Part } from './part';

// Every part of the family has its memories at these addresses.
export const FLEX_NVM_START = 0x1000_0000;
export const FLEX_RAM_START = 0x1400_0000;
/** Half of the SRAM lies below this, and half above. */
const SRAM_MIDDLE = 0x2000_0000;

export interface MemoryRange {
  readonly name: string;
  readonly kind: 'flash' | 'ram';
  readonly start: number;
  readonly size: number;
}

export function sramStart(part: Part): number {
  return SRAM_MIDDLE - part.sramSize / 2;
}

export function memoriesOf(part: Part): MemoryRange[] {
  const ranges: MemoryRange[] = [
    { name: 'flash', kind: 'flash', start: 0, size: part.flashSize },
    { name: 'FlexNVM', kind: 'flash', start: FLEX_NVM_START, size: part.flexNvmSize },
    { name: 'FlexRAM', kind: 'ram', start: FLEX_RAM_START, size: part.flexRamSize },
    { name: 'SRAM', kind: 'ram', start: sramStart(part), size: part.sramSize },
  ];
  return ranges.filter(({ size }) => size > 0);
}
