// The registers of an SD card, version 2.00, as the bytes that it sends.
import { sealed } from '../../protocols/sd/frames';

type Field = readonly [lowestBit: number, width: number, value: number];

function pack(length: number, fields: readonly Field[]): number[] {
  const bytes = Array<number>(length).fill(0);
  for (const [lowest, width, value] of fields) {
    for (let bit = 0; bit < width; bit++)
      bytes[length - 1 - ((lowest + bit) >> 3)] |= ((value >>> bit) & 1) << ((lowest + bit) & 7);
  }
  return bytes;
}

const ascii = (text: string): number[] => Array.from(text, (letter) => letter.charCodeAt(0));

/** No maker, product K10SD 1.0, serial number 1, made in January 2012. */
export const CID = sealed([0, ...ascii('KBK10SD'), 0x10, 0, 0, 0, 1, 0x00, 0xc1]);
/** Version 2.00, erases to zeros, no security, 1 and 4 lines. */
export const SCR = [0x02, 0x05, 0, 0, 0, 0, 0, 0];

export function csd(bytes: number, highCapacity: boolean, highSpeed: boolean): number[] {
  const size: Field[] = highCapacity
    ? [
        [126, 2, 1], // CSD_STRUCTURE
        [48, 22, bytes / 2 ** 19 - 1], // C_SIZE
      ]
    : [
        [79, 1, 1], // READ_BL_PARTIAL
        [62, 12, bytes / 2 ** 18 - 1], // C_SIZE
        [47, 3, 7], // C_SIZE_MULT
      ];
  const fields = pack(16, [
    ...size,
    [112, 8, 0x0e], // TAAC
    [96, 8, highSpeed ? 0x5a : 0x32], // TRAN_SPEED
    [84, 12, 0x535], // CCC: basic, read, write, erase, application and switch
    [80, 4, 9], // READ_BL_LEN
    [46, 1, 1], // ERASE_BLK_EN
    [39, 7, 0x7f], // SECTOR_SIZE
    [26, 3, 2], // R2W_FACTOR
    [22, 4, 9], // WRITE_BL_LEN
  ]);
  return sealed(fields.slice(0, -1));
}

export function sdStatus(width: number): number[] {
  return pack(64, [
    [510, 2, width === 4 ? 2 : 0], // DAT_BUS_WIDTH
    [440, 8, 2], // SPEED_CLASS 4
    [428, 4, 3], // AU_SIZE of 64 KiB
  ]);
}

/** The answer to CMD6. Only the first group, the speed, has a second function. */
export function switchStatus(argument: number, highSpeed: boolean): number[] {
  const groups = [0, 1, 2, 3, 4, 5].flatMap((group): Field[] => {
    const wanted = (argument >> (4 * group)) & 0xf;
    const last = group === 0 ? 1 : 0;
    const result = wanted === 0xf ? last & Number(highSpeed) : wanted <= last ? wanted : 0xf;
    return [
      [400 + 16 * group, 16, 0x8001 | (last << 1)],
      [376 + 4 * group, 4, result],
    ];
  });
  return pack(64, [[496, 16, 100], ...groups]);
}
