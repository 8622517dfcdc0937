// The fixed parts of the Cortex-M4's address space.

/** SRAM_L ends here, and SRAM_U begins. */
export const SRAM_BOUNDARY = 0x2000_0000;
export const PERIPHERALS_START = 0x4000_0000;
/** The end of the modules' registers, and of their bit-band aliases. */
export const REGISTERS_END = 0x4400_0000;
export const PERIPHERALS_END = 0x6000_0000;
export const DEVICES_START = 0xa000_0000;
/** From here up, the address space is the core's own. */
export const PRIVATE_BUS_START = 0xe000_0000;
export const FIRST_EXC_RETURN = 0xf000_0000;

/** Every part's program flash lies below this, and its SRAM within this distance of the boundary. */
export const CODE_REACH = 0x10_0000;

/** True for a jump's target that has the Thumb bit, and lies in or near program flash or SRAM. */
export function isUsualTarget(target: number): boolean {
  const inSram = (target - (SRAM_BOUNDARY - CODE_REACH)) >>> 0 < 2 * CODE_REACH;
  return (target & 1) === 1 && (target >>> 0 < CODE_REACH || inSram);
}

const BIT_BAND_ALIAS = 0x0200_0000;

export function isBitBand(address: number): boolean {
  const region = address >>> 25;
  return region === 0x2200_0000 >>> 25 || region === 0x4200_0000 >>> 25;
}

/** An alias reaches its bit with an access of its own size. */
export function bitBandTarget(alias: number, size: number): number {
  return (alias & 0xf000_0000) | (((alias & (BIT_BAND_ALIAS - 1)) >>> 5) & -size);
}

export function bitBandBit(alias: number, size: number): number {
  return (alias >>> 2) & (8 * size - 1);
}
