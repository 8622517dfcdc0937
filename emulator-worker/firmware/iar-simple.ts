// IAR's "simple code" (.sim): a header, tagged big-endian records, and a checksum of the whole file.
import { hex } from '../kernel';
import { FirmwareError, type Segment } from './firmware';
import { bigEndian } from './record';
import { SegmentBuilder } from './segments';

export const IAR_SIMPLE_MAGIC = '\x7fIAR';

const DATA = 1;
const ENTRY = 2;
const END = 3;

export function readIarSimple(bytes: Uint8Array): Segment[] {
  let at = 0;
  const take = (length: number): Uint8Array => {
    if (at + length > bytes.length) {
      throw new FirmwareError('The IAR simple-code file is truncated: it stops before its end record.');
    }
    return bytes.subarray(at, (at += length));
  };
  const number = (length: number): number => bigEndian(take(length), 0, length);

  take(12); // magic, flags, size of the program
  take(number(2)); // version text
  const builder = new SegmentBuilder();
  for (let tag = number(1); tag !== END; tag = number(1)) {
    if (tag === DATA) {
      take(3); // segment type, flags
      const address = number(4);
      builder.add(address, take(number(4)));
    } else if (tag === ENTRY) take(5);
    else
      throw new FirmwareError(`The IAR simple-code file is damaged: record type ${hex(tag, 2)} is unknown.`);
  }

  let sum = 0;
  for (let i = 0; i < at; i++) sum = (sum + bytes[i]) | 0;
  if (((sum + number(4)) | 0) !== 0)
    throw new FirmwareError('The IAR simple-code file is damaged: bad checksum.');
  return builder.build();
}
