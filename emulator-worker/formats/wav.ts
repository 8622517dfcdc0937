import { MAX_SAMPLES } from '../devices/generator/samples';

const PCM = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;
/** Only the file's start is read. This holds the most samples that a generator takes, on 8 channels of 64 bits. */
const READ_BYTES = MAX_SAMPLES * 64 + 2 ** 20;
const MAX_RATE = 1e6;

export interface Recording {
  rate: number;
  samples: Int16Array;
}

type SampleReader = (view: DataView, at: number) => number;

/** By format and bytes a sample. Each gives -1 to 1. */
const READERS: Record<string, SampleReader | undefined> = {
  [`${PCM} 1`]: (view, at) => (view.getUint8(at) - 128) / 128,
  [`${PCM} 2`]: (view, at) => view.getInt16(at, true) / 2 ** 15,
  [`${PCM} 3`]: (view, at) => view.getInt16(at + 1, true) / 2 ** 15,
  [`${PCM} 4`]: (view, at) => view.getInt32(at, true) / 2 ** 31,
  [`${FLOAT} 4`]: (view, at) => view.getFloat32(at, true),
  [`${FLOAT} 8`]: (view, at) => view.getFloat64(at, true),
};

/** The first chunk with this name. A length that passes the file's end, as streaming tools write it, is cut. */
function findChunk(bytes: Uint8Array, name: string): DataView | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 12; at + 8 <= bytes.length;) {
    const size = Math.min(view.getUint32(at + 4, true), bytes.length - at - 8);
    if (tagAt(bytes, at) === name) return new DataView(bytes.buffer, bytes.byteOffset + at + 8, size);
    at += 8 + size + (size % 2);
  }
  return undefined;
}

function tagAt(bytes: Uint8Array, at: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + 4));
}

/** Mixes the channels to one, and keeps the first MAX_SAMPLES. */
export function readWav(bytes: Uint8Array): Recording {
  if (tagAt(bytes, 0) !== 'RIFF' || tagAt(bytes, 8) !== 'WAVE')
    throw new Error('The file is not a WAV file.');
  const [format, data] = [findChunk(bytes, 'fmt '), findChunk(bytes, 'data')];
  if (!format || format.byteLength < 16 || !data) {
    throw new Error('The WAV file is truncated: it lacks its format or its samples.');
  }
  const tag = format.getUint16(0, true);
  const encoding = tag === EXTENSIBLE && format.byteLength >= 26 ? format.getUint16(24, true) : tag;
  const [channels, rate, frameBytes] = [
    format.getUint16(2, true),
    format.getUint32(4, true),
    format.getUint16(12, true),
  ];
  const width = frameBytes / channels;
  const read = READERS[`${encoding} ${width}`];
  if (!read) throw new Error('The WAV file is compressed or damaged. Save it as PCM or floating point.');
  if (rate < 1 || rate > MAX_RATE)
    throw new Error(`The WAV file's rate is ${rate} Hz, outside 1 Hz to 1 MHz.`);
  const samples = new Int16Array(Math.min(Math.floor(data.byteLength / frameBytes), MAX_SAMPLES));
  if (samples.length === 0) throw new Error('The WAV file has no samples.');
  for (let index = 0; index < samples.length; index++) {
    let sum = 0;
    for (let channel = 0; channel < channels; channel++)
      sum += read(data, index * frameBytes + channel * width);
    samples[index] = Math.min(Math.max(Math.round((sum / channels) * 2 ** 15), -(2 ** 15)), 2 ** 15 - 1);
  }
  return { rate, samples };
}

export async function readWavFile(file: Blob): Promise<Recording> {
  return readWav(new Uint8Array(await file.slice(0, READ_BYTES).arrayBuffer()));
}
