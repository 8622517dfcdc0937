// Which of a board's memories go into a link that starts it afresh.
import { deflateSync } from 'fflate';
import type { Input } from '../../board';
import { chipInputs, type StoredChip } from '../../board/stored';
import type { Project } from '../project/files';

/** What one memory may add to a link, compressed, and what all may add before they are compressed. */
export const MAX_LINKED_BYTES = 16 * 1024;
const MAX_UNPACKED_BYTES = 2 * 2 ** 20;

export interface LinkContents {
  inputs: Input[];
  /** Each as people would name it. */
  held: string[];
  leftOut: string[];
}

/** `programmed` is the chip as the firmware file alone leaves it. */
export function linkContents({ stored }: Project, programmed: StoredChip): LinkContents {
  const memories: [name: string, inputs: Input[]][] = [
    ['what the firmware has stored in the chip', chipInputs(programmed, stored.chip)],
  ];
  for (const [device, bytes] of stored.memories)
    if (bytes.length > 0) memories.push([`the contents of ${device}`, [{ kind: 'contents', device, bytes }]]);

  const contents: LinkContents = { inputs: [], held: [], leftOut: [] };
  let room = MAX_UNPACKED_BYTES;
  for (const [name, inputs] of memories.filter(([, some]) => some.length > 0)) {
    const images = inputs.flatMap((input) => ('bytes' in input && input.bytes ? [input.bytes] : []));
    const total = (size: (image: Uint8Array) => number): number =>
      images.reduce((sum, image) => sum + size(image), 0);
    const unpacked = total(({ length }) => length);
    if (unpacked > room || total((image) => deflateSync(image).length) > MAX_LINKED_BYTES) {
      contents.leftOut.push(name);
      continue;
    }
    room -= unpacked;
    contents.inputs.push(...inputs);
    contents.held.push(name);
  }
  return contents;
}
