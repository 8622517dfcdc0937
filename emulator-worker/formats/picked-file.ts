import { MAX_FIRMWARE_BYTES } from '../firmware';

export function refuseIfTooBig(size: number): void {
  if (size <= MAX_FIRMWARE_BYTES) return;
  throw new Error(`The file is too big: the limit for firmware is ${MAX_FIRMWARE_BYTES / 2 ** 20} MiB.`);
}

export async function readFile(file: Blob): Promise<Uint8Array> {
  refuseIfTooBig(file.size);
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    throw new Error('The file cannot be read: it is a folder, or it has changed since it was picked.');
  }
}
