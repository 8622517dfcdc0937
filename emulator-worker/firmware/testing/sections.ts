import { textAt } from '../dwarf/cursor';
import { readSections } from '../elf';

/** An ELF file with one section's content replaced. */
export function replaceSection(
  image: Uint8Array,
  name: string,
  change: (content: Uint8Array) => Uint8Array,
  flags = 0,
) {
  const sections = readSections(image);
  const header = new DataView(image.buffer, image.byteOffset);
  const names = image.subarray(sections[header.getUint16(50, true)].offset);
  const index = sections.findIndex((section) => textAt(names, section.name) === name);
  const content = change(image.slice(sections[index].offset, sections[index].offset + sections[index].size));
  const file = Buffer.concat([image, content]);
  const at = header.getUint32(32, true) + 40 * index;
  file.writeUint32LE(flags, at + 8);
  file.writeUint32LE(image.length, at + 16);
  file.writeUint32LE(content.length, at + 20);
  return new Uint8Array(file);
}

/** The sections are named without their `.debug_`. */
export function withSections(image: Uint8Array, contents: Record<string, number[]>) {
  return Object.entries(contents).reduce(
    (file, [name, bytes]) => replaceSection(file, `.debug_${name}`, () => Uint8Array.from(bytes)),
    image,
  );
}
