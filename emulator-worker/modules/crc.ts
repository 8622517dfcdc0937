// Chapter 31, the cyclic redundancy check.
import type { Context } from '../kernel';
import { CRC_LAYOUT } from './layouts/crc.generated';

function reverseBitsInBytes(word: number): number {
  const pairs = ((word & 0x5555_5555) << 1) | ((word >>> 1) & 0x5555_5555);
  const nibbles = ((pairs & 0x3333_3333) << 2) | ((pairs >>> 2) & 0x3333_3333);
  return ((nibbles & 0x0f0f_0f0f) << 4) | ((nibbles >>> 4) & 0x0f0f_0f0f);
}

function reverseBytes(word: number): number {
  return (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
}

/** By TOT or TOTR. */
function transpose(word: number, type: number): number {
  const bits = type === 1 || type === 2 ? reverseBitsInBytes(word) : word;
  return type >= 2 ? reverseBytes(bits) : bits;
}

export function buildCrc(context: Context): void {
  const { CRC, GPOLY, CTRL } = context.bank(CRC_LAYOUT).registers;
  const widthMask = (): number => (CTRL.TCRC ? ~0 : 0xffff);

  /** Feeds the valid bytes, the highest first. */
  const feed = (data: number, lanes: number): number => {
    const unused = CTRL.TCRC ? 0 : 16;
    const polynomial = GPOLY.value << unused;
    let remainder = CRC.value << unused;
    for (let shift = 24; shift >= 0; shift -= 8) {
      if (((lanes >>> shift) & 1) === 0) continue;
      remainder ^= (data >>> shift) << 24;
      for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ ((remainder >> 31) & polynomial);
    }
    return remainder >>> unused;
  };

  CRC.readOnly()
    .compute(
      () => transpose(CTRL.FXOR ? CRC.value ^ widthMask() : CRC.value, CTRL.TOTR),
      () => Infinity,
    )
    .onWrite(({ written, lanes }) => {
      // A seed goes to the low half whatever TOT says (page 743).
      if (CTRL.WAS) CRC.value = ((CRC.value & ~lanes) | written) & widthMask();
      else CRC.value = feed(transpose(written, CTRL.TOT), transpose(lanes, CTRL.TOT));
    });
}
