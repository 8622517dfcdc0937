// Whether an image holds the address of the MCG, or of a register that only mask rev 2 has. That earns it a longer trial, no more.
import type { BootImage } from '../../chip/reset-sequencer';

const RCM = { start: 0x4007_f000, end: 0x4007_f008 };
const MCG = { start: 0x4006_4000, end: 0x4006_4010 };
const MCG_C7_C8 = { start: 0x4006_400c, end: 0x4006_400e };
/** A `movw` or `mov.w` of an address's lower half, and the `movt` of its upper half. The register is masked out. */
const RCM_MOVES = {
  low: [
    { mask: 0xf0f8_ffff, bits: 0x0000_f24f },
    { mask: 0xf0ff_ffff, bits: 0x4070_f44f },
  ],
  high: 0x0007_f2c4,
};
const MCG_MOVES = {
  low: [
    { mask: 0xf0f0_ffff, bits: 0x0000_f244 },
    { mask: 0xf0ff_ffff, bits: 0x4080_f44f },
  ],
  high: 0x0006_f2c4,
};
const HIGH_MOVE_MASK = 0xf0ff_ffff;
/** A compiler may put this many bytes of other instructions between the two moves. */
const MOVE_DISTANCE = 16;
/** Rev 1 has its read-only reset status here, and rev 2 SMC_PMPROT and SMC_PMCTRL. */
const SMC = { start: 0x4007_e000, end: 0x4007_e002 };
const LOAD_LITERAL = 0b01001;
const STORE_BYTE = 0b01110;

/** Whether an `ldr` at this offset loads the SMC's address, for a `strb` that soon follows. */
function writesSmcAt(view: DataView, offset: number): boolean {
  const load = view.getUint16(offset, true);
  const literal = ((offset + 4) & ~3) + 4 * (load & 0xff);
  if (load >> 11 !== LOAD_LITERAL || literal + 4 > view.byteLength) return false;
  const base = view.getUint32(literal, true);
  if (base < SMC.start || base >= SMC.end) return false;
  for (let later = offset + 2; later < Math.min(offset + MOVE_DISTANCE, literal); later += 2) {
    const store = view.getUint16(later, true);
    const sameBase = ((store >> 3) & 7) === ((load >> 8) & 7);
    if (store >> 11 === STORE_BYTE && sameBase && base + ((store >> 6) & 0x1f) < SMC.end) return true;
  }
  return false;
}

function movesAt(view: DataView, offset: number, { low, high }: typeof RCM_MOVES): boolean {
  if ((view.getInt32(offset, true) & HIGH_MOVE_MASK) !== high) return false;
  for (let earlier = Math.max(0, offset - MOVE_DISTANCE); earlier < offset; earlier += 2) {
    const move = view.getInt32(earlier, true);
    if (low.some(({ mask, bits }) => (move & mask) === bits)) return true;
  }
  return false;
}

function anywhere({ segments }: BootImage, found: (view: DataView, offset: number) => boolean): boolean {
  return segments.some(({ data }) => {
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    for (let offset = 0; offset + 4 <= data.length; offset += 2) if (found(view, offset)) return true;
    return false;
  });
}

export function mentionsRev2(image: BootImage): boolean {
  return anywhere(image, (view, offset) => {
    const word = view.getInt32(offset, true);
    if ((word >= RCM.start && word < RCM.end) || (word >= MCG_C7_C8.start && word < MCG_C7_C8.end))
      return true;
    return writesSmcAt(view, offset) || movesAt(view, offset, RCM_MOVES);
  });
}

export function mentionsMcg(image: BootImage): boolean {
  return anywhere(image, (view, offset) => {
    const word = view.getInt32(offset, true);
    return (word >= MCG.start && word < MCG.end) || movesAt(view, offset, MCG_MOVES);
  });
}
