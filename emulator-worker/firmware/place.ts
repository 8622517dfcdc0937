// Fits an image into one part's memories, and finds the vector table to start from.
import { hex } from '../kernel';
import { FirmwareError, type Firmware, type Segment } from './firmware';
import { byteSize } from './format';
import { refuseForeignAddress, refuseForeignCode } from './other-processors';
import { bytesFrom, endOf, viewOf } from './segments';
import { isUnsetStack, readVectors, type Vectors } from './vectors';

/** VTOR's finest step. */
const TABLE_ALIGNMENT = 0x80;
/** No K10 memory comes near the next multiple of this, so data within it has outgrown the memory before it. */
const REGION_BYTES = 0x04000000;

export interface TargetMemory {
  name: string;
  kind: 'flash' | 'ram';
  start: number;
  size: number;
}

export interface TargetPart {
  partName: string;
  memories: readonly TargetMemory[];
}

export interface Placement {
  /** Each lies within one of the part's memories. */
  segments: Segment[];
  vectorTable: number;
  /** Sentences for the user about anything unusual. */
  notes: string[];
}

/** Throws FirmwareError if the image cannot run on the part. */
export function placeFirmware(firmware: Firmware, part: TargetPart): Placement {
  const image = firmware.segments;
  if (image.length === 0) throw new FirmwareError('The image is empty: it has no bytes to load.');
  refuseForeignAddress(image[0].address);
  const found = findVectorTable(image);
  if (!found) refuseForeignCode(image[0]);
  const segments = image.flatMap((segment) => splitAcrossMemories(segment, image, part));
  if (!found) throw withoutVectorTable(image, part);

  const { vectorTable, stack } = found;
  const notes: string[] = [];
  if (firmware.format === 'binary' && image[0].address !== 0) {
    notes.push(
      `The binary is loaded at ${hex(image[0].address)}, where its vectors show that it was linked.`,
    );
  }
  if (vectorTable !== 0) {
    const place = memoryAt(part, vectorTable)?.kind === 'ram' ? 'in RAM' : 'at an offset in flash';
    notes.push(
      `The image is linked ${place}, so it starts from the vector table at ${hex(vectorTable)}, ` +
        'as it would under a debugger. A real chip would not start it from reset.',
    );
  }
  if (isUnsetStack(stack))
    notes.push('The vector table gives no stack pointer, so the start-up code must set one.');
  else checkStack(stack, part);
  return { segments, vectorTable, notes };
}

function memoryAt({ memories }: TargetPart, address: number): TargetMemory | undefined {
  return memories.find(({ start, size }) => address >= start && address < start + size);
}

/** The part's memories, with neighbours of one kind joined: two flash blocks, or SRAM_L and SRAM_U. */
function joinedMemories(part: TargetPart): TargetMemory[] {
  const joined: TargetMemory[] = [];
  for (const memory of part.memories.toSorted((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last?.kind === memory.kind && last.start + last.size === memory.start) {
      last.size += memory.size;
      last.name = memory.kind === 'ram' ? 'RAM' : 'flash';
    } else joined.push({ ...memory });
  }
  return joined;
}

function describe({ name, start, size }: TargetMemory): string {
  return `${byteSize(size)} of ${name} at ${hex(start)} to ${hex(start + size - 1)}`;
}

function splitAcrossMemories(segment: Segment, image: Segment[], part: TargetPart): Segment[] {
  const pieces: Segment[] = [];
  for (let address = segment.address; address < endOf(segment);) {
    const memory = memoryAt(part, address);
    if (!memory) throw doesNotFit(address, image, part);
    const end = Math.min(endOf(segment), memory.start + memory.size);
    pieces.push({ address, data: segment.data.subarray(address - segment.address, end - segment.address) });
    address = end;
  }
  return pieces;
}

function doesNotFit(address: number, image: Segment[], part: TargetPart): FirmwareError {
  const memories = joinedMemories(part);
  const regionOf = (at: number): number => Math.floor(at / REGION_BYTES);
  const outgrown = memories.findLast(
    ({ start, size }) => start <= address && regionOf(start + size - 1) === regionOf(address),
  );
  const last = image.findLast((segment) => regionOf(segment.address) <= regionOf(address));
  if (outgrown && last) {
    const needed = byteSize(endOf(last) - outgrown.start);
    return new FirmwareError(
      `The image is too big for the ${part.partName}: it needs ${needed}, and the part has ${describe(outgrown)}.`,
    );
  }
  return new FirmwareError(
    `The image does not fit the ${part.partName}: it has data at ${hex(address)}, ` +
      `and the part has only ${memories.map(describe).join(', ')}.`,
  );
}

function checkStack(stack: number, part: TargetPart): void {
  // The stack grows down from the pointer, which may therefore be one past the end of RAM.
  if (memoryAt(part, stack - 4)?.kind === 'ram') return;
  const ram = joinedMemories(part).filter(({ kind }) => kind === 'ram');
  throw new FirmwareError(
    `The image is for a part with more RAM, or for another processor: its stack starts at ${hex(stack)}, ` +
      `and the ${part.partName} has ${ram.map(describe).join(' and ')}.`,
  );
}

function isBlank(table: Uint8Array): boolean {
  return table.subarray(0, 8).every((byte) => byte === table[0] && (byte === 0 || byte === 0xff));
}

function findVectorTable(image: Segment[]): (Vectors & { vectorTable: number }) | undefined {
  const startsImage = (vectors?: Vectors): vectors is Vectors =>
    vectors !== undefined && bytesFrom(image, vectors.reset).length > 0;

  const atZero = bytesFrom(image, 0);
  if (!isBlank(atZero)) {
    const vectors = readVectors(atZero);
    return startsImage(vectors) ? { ...vectors, vectorTable: 0 } : undefined;
  }
  // The lowest bytes need not be the table: an image in RAM may still carry a flash configuration field.
  for (const { address, data } of image) {
    const firstAligned = Math.ceil(address / TABLE_ALIGNMENT) * TABLE_ALIGNMENT - address;
    for (let offset = firstAligned; offset < data.length; offset += TABLE_ALIGNMENT) {
      const vectors = readVectors(data.subarray(offset));
      if (startsImage(vectors) && isInSramRegion(vectors.stack))
        return { ...vectors, vectorTable: address + offset };
    }
  }
  return undefined;
}

function isInSramRegion(stack: number): boolean {
  return stack > 0x1ff00000 && stack <= 0x20100000;
}

function withoutVectorTable(image: Segment[], part: TargetPart): FirmwareError {
  const { address, data } = image[0];
  const vectors = readVectors(data);
  if (vectors && isInSramRegion(vectors.stack)) {
    return new FirmwareError(
      `The image is truncated or incomplete: its reset vector points to ${hex(vectors.reset)}, where it has no code.`,
    );
  }
  const reset = data.length >= 8 ? viewOf(data).getUint32(4, true) : undefined;
  if (reset !== undefined && reset % 2 === 0 && reset > address && reset < endOf(image[0])) {
    return new FirmwareError(
      `The image cannot start: its reset vector, ${hex(reset)}, lacks the Thumb bit (bit 0).`,
    );
  }
  return new FirmwareError(
    `The image has no Cortex-M vector table at ${hex(address)}: it is for another processor, ` +
      `or was linked without start-up code for the ${part.partName}.`,
  );
}
