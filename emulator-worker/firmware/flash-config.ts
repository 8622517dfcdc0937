// The flash configuration field, which the chip copies into FTFL's registers at every reset.
import { viewOf } from './segments';

const FLASH_CONFIG_BYTES = 16;

export interface FlashConfig {
  backdoorKey: Uint8Array;
  /** FPROT0 to FPROT3, highest byte first. A clear bit n protects the nth 32nd of program flash. */
  fprot: number;
  fsec: number;
  fopt: number;
  feprot: number;
  fdprot: number;
  /** All 16 bytes are 0xFF, as when the image has no such field. This secures the chip. */
  erased: boolean;
  secured: boolean;
  massEraseDisabled: boolean;
  backdoorEnabled: boolean;
  factoryAccessDenied: boolean;
  lowPowerBoot: boolean;
  ezPortDisabled: boolean;
}

/** Bytes missing from the end of the field count as erased. */
export function decodeFlashConfig(bytes: Uint8Array): FlashConfig {
  const field = new Uint8Array(FLASH_CONFIG_BYTES).fill(0xff);
  field.set(bytes.subarray(0, FLASH_CONFIG_BYTES));
  const [fsec, fopt, feprot, fdprot] = field.subarray(12);
  const [keyen, meen, fslacc, sec] = [6, 4, 2, 0].map((shift) => (fsec >> shift) & 0b11);
  return {
    backdoorKey: field.slice(0, 8),
    fprot: viewOf(field).getUint32(8, true),
    fsec,
    fopt,
    feprot,
    fdprot,
    erased: field.every((byte) => byte === 0xff),
    secured: sec !== 0b10,
    massEraseDisabled: meen === 0b10,
    backdoorEnabled: keyen === 0b10,
    factoryAccessDenied: fslacc === 0b01 || fslacc === 0b10,
    lowPowerBoot: (fopt & 0b01) === 0,
    ezPortDisabled: (fopt & 0b10) === 0,
  };
}
