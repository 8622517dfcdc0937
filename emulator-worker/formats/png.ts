// PNG, ISO/IEC 15948. It reads what an optimiser or an editor may make of a screenshot, except interlacing.
import { convertIndexedToRgb, decode, type DecodedPng, encode, hasPngSignature } from 'fast-png';
import { unzlibSync } from 'fflate';
import { BoardError } from '../board/errors';
import type { Picture } from '../devices';
import { viewOf } from '../firmware/segments';

/** Offsets in the file, which starts with its signature and its IHDR chunk. */
const AT = { header: 8, width: 16, height: 20, interlace: 28, chunks: 33 };
/** A chunk's data has its length and its type before it, and its CRC after. */
const [CHUNK_HEAD_BYTES, CRC_BYTES] = [8, 4];
const PICTURE_CHUNKS = ['PLTE', 'tRNS', 'IDAT', 'IEND'];
const MAX_PIXEL_BYTES = 8;
const OPAQUE = 255;

export function encodePng({ width, height, rgba }: Picture): Uint8Array {
  return encode({ width, height, data: rgba });
}

function unusable(cause: string): BoardError {
  return new BoardError(`The picture to compare with ${cause}.`);
}

function typeAt(file: Uint8Array, chunk: number): string {
  return String.fromCharCode(...file.subarray(chunk + 4, chunk + CHUNK_HEAD_BYTES));
}

/** Look at it before decoding, which takes memory to match. */
export function pngSize(file: Uint8Array): { width: number; height: number } {
  if (!hasPngSignature(file)) throw unusable('is not a PNG file');
  if (file.length < AT.chunks || typeAt(file, AT.header) !== 'IHDR') throw unusable('is damaged');
  return { width: viewOf(file).getUint32(AT.width), height: viewOf(file).getUint32(AT.height) };
}

function join(pieces: readonly Uint8Array[]): Uint8Array {
  return Uint8Array.from(pieces.flatMap((piece) => [...piece]));
}

/** fast-png inflates pixels and colour profiles to any size. So it gets only the pixels, once these are known to fit. */
function pixelsWithin(file: Uint8Array, maxBytes: number): Uint8Array {
  const chunks: Uint8Array[] = [];
  for (let at = AT.chunks; at + CHUNK_HEAD_BYTES <= file.length;) {
    const end = at + CHUNK_HEAD_BYTES + viewOf(file).getUint32(at) + CRC_BYTES;
    if (PICTURE_CHUNKS.includes(typeAt(file, at))) chunks.push(file.subarray(at, end));
    at = end;
  }
  if (chunks.reduce((sum, { length }) => sum + length, 0) > 2 * maxBytes + 2048) throw new RangeError();
  const packed = chunks
    .filter((chunk) => typeAt(chunk, 0) === 'IDAT')
    .map((chunk) => chunk.subarray(CHUNK_HEAD_BYTES, -CRC_BYTES));
  if (unzlibSync(join(packed), { out: new Uint8Array(maxBytes + 1) }).length > maxBytes)
    throw new RangeError();
  return join([file.subarray(0, AT.chunks), ...chunks]);
}

/** Eight bits for each channel. */
function samplesOf(png: DecodedPng): ArrayLike<number> {
  if (png.depth === 16) return png.data.map((sample) => sample >> 8);
  if (png.channels > 1) return png.data;
  const top = 2 ** png.depth - 1;
  const grays = Array.from({ length: top + 1 }, (_, gray) => [(gray * OPAQUE) / top]);
  return convertIndexedToRgb({ ...png, palette: png.palette ?? grays });
}

export function decodePng(file: Uint8Array): Picture {
  const { width, height } = pngSize(file);
  if (file[AT.interlace] !== 0) throw unusable('is interlaced. Save it without that');
  let samples: ArrayLike<number>;
  try {
    samples = samplesOf(
      decode(pixelsWithin(file, height * (1 + MAX_PIXEL_BYTES * width)), { checkCrc: true }),
    );
  } catch {
    throw unusable('is damaged');
  }
  const channels = samples.length / (width * height);
  const rgba = new Uint8Array(4 * width * height).fill(OPAQUE);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const first = pixel * channels;
    for (let color = 0; color < 3; color++)
      rgba[4 * pixel + color] = samples[first + (channels < 3 ? 0 : color)];
    if (channels % 2 === 0) rgba[4 * pixel + 3] = samples[first + channels - 1];
  }
  return { width, height, rgba };
}
