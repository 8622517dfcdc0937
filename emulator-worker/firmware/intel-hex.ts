import { hex } from '../kernel';
import type { Segment } from './firmware';
import { bigEndian, RecordDecoder } from './record';
import { SegmentBuilder } from './segments';
import { contentLines } from './text';

const COLON = 0x3a;
const DATA = 0;
const END_OF_FILE = 1;
const SEGMENT_ADDRESS = 2;
const START_SEGMENT_ADDRESS = 3;
const LINEAR_ADDRESS = 4;
const START_LINEAR_ADDRESS = 5;

export function readIntelHex(text: Uint8Array): Segment[] {
  const decoder = new RecordDecoder({ name: 'Intel HEX', prefixLength: 1, uncounted: 5, sum: 0 });
  const builder = new SegmentBuilder();
  let base = 0;
  let segmented = false;
  let ended = false;
  let lastLine = 0;

  for (const line of contentLines(text)) {
    if (line.text[0] !== COLON) throw decoder.error(line, 'a record must start with a colon');
    const record = decoder.decode(line);
    const offset = bigEndian(record, 1, 2);
    const type = record[3];
    const data = record.subarray(4);
    ended = type === END_OF_FILE;
    lastLine = line.number;

    switch (type) {
      case DATA:
        if (segmented && offset + data.length > 0x10000) {
          // An 8086 offset wraps within its segment.
          builder.add(base + offset, data.subarray(0, 0x10000 - offset));
          builder.add(base, data.subarray(0x10000 - offset));
        } else builder.add(base + offset, data);
        break;
      case END_OF_FILE:
        // Another file may follow, as when a bootloader and its application are concatenated.
        base = 0;
        segmented = false;
        break;
      case SEGMENT_ADDRESS:
      case LINEAR_ADDRESS:
        if (data.length !== 2) throw decoder.error(line, 'an address record must hold 2 bytes');
        segmented = type === SEGMENT_ADDRESS;
        base = bigEndian(data, 0, 2) * (segmented ? 0x10 : 0x10000);
        break;
      case START_SEGMENT_ADDRESS:
      case START_LINEAR_ADDRESS:
        break; // The chip starts from its vector table.
      default:
        throw decoder.error(line, `record type ${hex(type, 2)} is unknown`);
    }
  }
  if (!ended) throw decoder.truncated(`no end-of-file record follows line ${lastLine}`);
  return builder.build();
}
