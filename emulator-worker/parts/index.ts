import { IRQ_NUMBERS } from './interrupts';
import { PACKAGE_PINS, type PackagePin, REV_2_PINS } from './package-pins';

export type { PackagePin };

const KIB = 1024;
const SRAM_BOUNDARY = 0x2000_0000;

export const FLEX_NVM_START = 0x1000_0000;
export const FLEX_RAM_START = 0x1400_0000;
export const FLEX_RAM_SIZE = 4 * KIB;

export interface Part {
  readonly name: string;
  /** The mask revision. */
  readonly revision: 1 | 2;
  readonly flashSize: number;
  readonly flexNvmSize: number;
  readonly sramSize: number;
  /** IRQ numbers, by the names of the vendor's header. */
  readonly interrupts: Readonly<Record<string, number>>;
  /** From pin 1. */
  readonly pins: readonly PackagePin[];
  /** What the SIM's identification registers read. */
  readonly sim: {
    readonly SDID: number;
    readonly FCFG1: number;
    readonly FCFG2: number;
    readonly SOPT1: number;
  };
}

const REV_1_PARTS: readonly Part[] = [
  {
    name: 'MK10DN512Z',
    revision: 1,
    interrupts: IRQ_NUMBERS,
    pins: PACKAGE_PINS,
    flashSize: 512 * KIB,
    flexNvmSize: 0,
    sramSize: 128 * KIB,
    sim: { SDID: 0x710a, FCFG1: 0x0b0f_0f00, FCFG2: 0x20a0_0000, SOPT1: 0x9000 },
  },
  {
    name: 'MK10DX256Z',
    revision: 1,
    interrupts: IRQ_NUMBERS,
    pins: PACKAGE_PINS,
    flashSize: 256 * KIB,
    flexNvmSize: 256 * KIB,
    sramSize: 64 * KIB,
    sim: { SDID: 0x710a, FCFG1: 0x990f_0f00, FCFG2: 0x2020_0000, SOPT1: 0x7000 },
  },
  {
    name: 'MK10DX128Z',
    revision: 1,
    interrupts: IRQ_NUMBERS,
    pins: PACKAGE_PINS,
    flashSize: 128 * KIB,
    flexNvmSize: 128 * KIB,
    sramSize: 32 * KIB,
    sim: { SDID: 0x710a, FCFG1: 0x770f_0f00, FCFG2: 0x1010_0000, SOPT1: 0x5000 },
  },
];

/** REVID 12 is mask 2.4. */
const REV_2_SDID = 0xc10a;
/** Reserved bits of SOPT1 that read as one. */
const REV_2_SOPT1 = 0x8000_003f;

export const PARTS: readonly Part[] = [
  ...REV_1_PARTS,
  ...REV_1_PARTS.map((part): Part => ({
    ...part,
    name: part.name.replace(/Z$/, ''),
    revision: 2,
    pins: REV_2_PINS,
    sim: { ...part.sim, SDID: REV_2_SDID, SOPT1: REV_2_SOPT1 + part.sim.SOPT1 },
  })),
];

export interface MemoryRange {
  readonly name: string;
  readonly kind: 'flash' | 'ram';
  readonly start: number;
  readonly size: number;
}

export function sramStart(part: Part): number {
  return SRAM_BOUNDARY - part.sramSize / 2;
}

export function memoriesOf(part: Part): MemoryRange[] {
  const ranges: MemoryRange[] = [
    { name: 'flash', kind: 'flash', start: 0, size: part.flashSize },
    { name: 'FlexNVM', kind: 'flash', start: FLEX_NVM_START, size: part.flexNvmSize },
    { name: 'FlexRAM', kind: 'ram', start: FLEX_RAM_START, size: FLEX_RAM_SIZE },
    { name: 'SRAM', kind: 'ram', start: sramStart(part), size: part.sramSize },
  ];
  return ranges.filter(({ size }) => size > 0);
}
