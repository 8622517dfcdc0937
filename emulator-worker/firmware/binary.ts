// A raw binary carries no addresses, so its vector table has to say where it belongs.
import { hex } from '../kernel';
import { FirmwareError, type Segment } from './firmware';
import { byteSize } from './format';
import { refuseKnownFile } from './other-files';
import { refuseForeignAddress, refuseForeignCode } from './other-processors';
import { viewOf } from './segments';
import { handlerAddresses, isUnsetStack, readVectors } from './vectors';

/** VTOR needs a table of 120 vectors on a multiple of this. */
const TABLE_ALIGNMENT = 0x200;
const LARGEST_FLASH = 0x80000;
/** Where FlexNVM and each part's SRAM begin, and SRAM_U. */
const MEMORY_STARTS = [0x10000000, 0x1fff0000, 0x1fff8000, 0x1fffc000, 0x20000000];

export function readBinary(bytes: Uint8Array): Segment[] {
  const data = new Uint8Array(bytes);
  // Some tools pad an image from address 0 up to its bootloader offset.
  const used = data.findIndex((byte) => byte !== data[0]);
  const isPadded = (data[0] === 0xff || data[0] === 0) && used >= TABLE_ALIGNMENT;
  const table = isPadded ? data.subarray(used - (used % TABLE_ALIGNMENT)) : data;

  const vectors = readVectors(table);
  if (!vectors || !isLikelyStack(vectors.stack) || vectors.reset >= 0x21000000) {
    refuseKnownFile(data);
    refuseForeignCode({ address: 0, data });
    throw withoutVectors(data, used < 0);
  }
  refuseForeignAddress(vectors.reset);
  return [{ address: isPadded ? 0 : findBase(data), data }];
}

function isLikelyStack(stack: number): boolean {
  return isUnsetStack(stack) || (stack >= 0x10000000 && stack <= 0x24100000);
}

function withoutVectors(data: Uint8Array, isUniform: boolean): FirmwareError {
  if (data.length < 8) {
    return new FirmwareError(`The file is truncated: ${byteSize(data.length)} cannot hold a vector table.`);
  }
  if (isUniform) return new FirmwareError(`The image is empty: every byte is ${hex(data[0], 2)}.`);
  return new FirmwareError(
    'This is not K10 firmware, or is for another processor: it is not ELF, Intel HEX or S-record, ' +
      'and does not start with a Cortex-M vector table.',
  );
}

/** Of the bases that put every handler inside the file, the one where most land on a function's start. */
function findBase(data: Uint8Array): number {
  const view = viewOf(data);
  const handlers = handlerAddresses(data);
  const lowest = Math.min(...handlers);
  const highest = Math.max(...handlers);
  const shareOfHits = (base: number): number =>
    handlers.filter((handler) => opensFunction(view.getUint16(handler - base, true))).length /
    handlers.length;

  const fitsAtZero = highest + 2 <= data.length;
  if (fitsAtZero && (handlers.length === 1 || shareOfHits(0) >= 0.5)) return 0;

  let best = { base: 0, score: 0 };
  const top = lowest - (lowest % TABLE_ALIGNMENT);
  const bottom = Math.max(highest + 2 - data.length, top - LARGEST_FLASH, 1);
  for (let base = top; base >= bottom; base -= TABLE_ALIGNMENT) {
    const score = shareOfHits(base) + (MEMORY_STARTS.includes(base) ? 1 : 0);
    if (score > best.score) best = { base, score };
  }
  if (fitsAtZero) return best.score === 1 ? best.base : 0;
  if (best.score > 0.5) return best.base;
  throw new FirmwareError(
    `The binary is truncated, or linked for an address that it does not reveal: a vector points to ` +
      `${hex(highest)}, outside its ${byteSize(data.length)}. Load the ELF or HEX file instead.`,
  );
}

function opensFunction(halfword: number): boolean {
  return (
    (halfword & 0xfe00) === 0xb400 || // push
    halfword === 0xe92d || // push.w
    (halfword & 0xf800) === 0x4800 || // ldr from a literal
    halfword === 0xf8df || // ldr.w from a literal
    halfword === 0xb672 || // cpsid i
    halfword === 0xe7fe || // b .
    halfword === 0xf7ff || // b.w or bl, a short way back
    halfword === 0x4770 || // bx lr
    (halfword & 0xff00) === 0xbe00 // bkpt
  );
}
