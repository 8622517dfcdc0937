// PNG, ISO/IEC 15948. It reads what an optimiser or an editor may make of a screenshot, except interlacing.
import { unzlibSync, zlibSync } from 'fflate';
import { BoardError } from '../board/errors';
import type { Picture } from '../devices';
import { crc32 } from '../protocols/crc32';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const [GRAY, RGB, PALETTE, GRAY_ALPHA, RGBA] = [0, 2, 3, 4, 6];
const CHANNELS: Partial<Record<number, number>> = {
  [GRAY]: 1,
  [RGB]: 3,
  [PALETTE]: 1,
  [GRAY_ALPHA]: 2,
  [RGBA]: 4,
};
/** Its length, its type and its CRC. */
const CHUNK_FRAME_BYTES = 12;
const HEADER_BYTES = 13;
const OPAQUE = 255;

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function join(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0);
  return whole;
}

function word(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

function chunk(type: string, data: Uint8Array): Uint8Array {
  const body = join([new TextEncoder().encode(type), data]);
  return join([word(data.length), body, word(crc32(body))]);
}

export function encodePng({ width, height, rgba }: Picture): Uint8Array {
  const rowBytes = 4 * width;
  const rows = new Uint8Array(height * (1 + rowBytes));
  for (let y = 0; y < height; y++)
    rows.set(rgba.subarray(y * rowBytes, (y + 1) * rowBytes), y * (1 + rowBytes) + 1);
  return join([
    Uint8Array.from(SIGNATURE),
    chunk('IHDR', join([word(width), word(height), Uint8Array.of(8, RGBA, 0, 0, 0)])),
    chunk('IDAT', zlibSync(rows)),
    chunk('IEND', new Uint8Array(0)),
  ]);
}

function unusable(cause: string): BoardError {
  return new BoardError(`The picture to compare with ${cause}.`);
}

/** The data of all chunks of one type. */
function chunksOf(file: Uint8Array, type: string): Uint8Array {
  if (SIGNATURE.some((byte, at) => file[at] !== byte)) throw unusable('is not a PNG file');
  const pieces: Uint8Array[] = [];
  for (
    let at = SIGNATURE.length, length;
    at + CHUNK_FRAME_BYTES <= file.length;
    at += length + CHUNK_FRAME_BYTES
  ) {
    length = viewOf(file).getUint32(at);
    if (String.fromCharCode(...file.subarray(at + 4, at + 8)) !== type) continue;
    const end = at + 8 + length;
    if (end + 4 > file.length || viewOf(file).getUint32(end) !== crc32(file.subarray(at + 4, end)))
      throw unusable('is damaged');
    pieces.push(file.subarray(at + 8, end));
  }
  return join(pieces);
}

/** Look at it before decoding, which takes memory to match. */
export function pngSize(file: Uint8Array): { width: number; height: number } {
  const header = chunksOf(file, 'IHDR');
  if (header.length !== HEADER_BYTES) throw unusable('is damaged');
  return { width: viewOf(header).getUint32(0), height: viewOf(header).getUint32(4) };
}

function paeth(left: number, up: number, corner: number): number {
  const distance = (value: number): number => Math.abs(left + up - corner - value);
  return [up, corner].reduce((best, value) => (distance(value) < distance(best) ? value : best), left);
}

function unfilteredRows(
  file: Uint8Array,
  height: number,
  rowBytes: number,
  pixelBytes: number,
): Uint8Array[] {
  const [packed, size] = [chunksOf(file, 'IDAT'), height * (1 + rowBytes)];
  let data: Uint8Array;
  try {
    if (packed.length > 2 * size + 1024) throw new RangeError();
    data = unzlibSync(packed, { out: new Uint8Array(size) });
  } catch {
    throw unusable('is damaged');
  }
  let above: Uint8Array = new Uint8Array(rowBytes);
  return Array.from({ length: height }, (_, y) => {
    const start = y * (1 + rowBytes);
    const row = data.subarray(start + 1, start + 1 + rowBytes);
    if (row.length < rowBytes || data[start] > 4) throw unusable('is damaged');
    for (let at = 0; at < rowBytes; at++) {
      const [left, up, corner] = [row[at - pixelBytes] ?? 0, above[at], above[at - pixelBytes] ?? 0];
      row[at] += [0, left, up, (left + up) >> 1, paeth(left, up, corner)][data[start]];
    }
    return (above = row);
  });
}

export function decodePng(file: Uint8Array): Picture {
  const { width, height } = pngSize(file);
  const [depth, color, , , interlaced] = chunksOf(file, 'IHDR').subarray(8);
  const channels = CHANNELS[color];
  if (!channels || ![1, 2, 4, 8, 16].includes(depth)) throw unusable('is damaged');
  if (interlaced) throw unusable('is interlaced. Save it without that');
  const [palette, alphas] = [chunksOf(file, 'PLTE'), chunksOf(file, 'tRNS')];
  const bits = channels * depth;
  const top = 2 ** Math.min(depth, 8) - 1;
  const rgba = new Uint8Array(4 * width * height);
  unfilteredRows(file, height, Math.ceil((width * bits) / 8), Math.ceil(bits / 8)).forEach((row, y) => {
    for (let x = 0; x < width; x++) {
      const samples = Array.from({ length: channels }, (_, channel) => {
        const bit = x * bits + channel * depth;
        return (row[bit >> 3] >> Math.max(0, 8 - depth - (bit & 7))) & top;
      });
      const [index] = samples;
      const [a, b, c, d] = samples.map((sample) => (sample * OPAQUE) / top);
      const direct = channels < 3 ? [a, a, a, b ?? OPAQUE] : [a, b, c, d ?? OPAQUE];
      const pixel =
        color === PALETTE ? [...palette.subarray(3 * index, 3 * index + 3), alphas[index] ?? OPAQUE] : direct;
      rgba.set(pixel, 4 * (y * width + x));
    }
  });
  return { width, height, rgba };
}
