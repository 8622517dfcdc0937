import { expect, test } from 'vitest';
import { MAX_SAMPLES } from '../devices/generator/samples';
import { wavFile } from '../host/testing/files';
import { readWav } from './wav';

test.each([
  ['8-bit', { bits: 8 }, Uint8Array.of(128, 192, 0)],
  ['16-bit', { bits: 16 }, Int16Array.of(0, 16384, -32768)],
  ['24-bit', { bits: 24 }, Uint8Array.of(0, 0, 0, 0, 0, 0x40, 0, 0, 0x80)],
  ['32-bit', { bits: 32 }, Int32Array.of(0, 2 ** 30, -(2 ** 31))],
  ['float', { format: 3, bits: 32 }, Float32Array.of(0, 0.5, -1.5)],
  ['double', { format: 3, bits: 64 }, Float64Array.of(0, 0.5, -1)],
  ['stereo', { channels: 2 }, Int16Array.of(100, -100, 16000, 16768, -32768, -32768)],
])('reads %s samples', (_, format, samples) => {
  expect(readWav(wavFile(format, samples))).toEqual({ rate: 8000, samples: Int16Array.of(0, 16384, -32768) });
});

test('cuts a long recording, and reads one whose end is missing', () => {
  expect(readWav(wavFile({}, new Int16Array(MAX_SAMPLES + 9))).samples).toHaveLength(MAX_SAMPLES);
  expect(readWav(wavFile({}, new Int16Array(10)).subarray(0, -5)).samples).toHaveLength(7);
});

test.each([
  ['not a WAV file', Buffer.from('ID3 and more')],
  ['truncated', wavFile({}, Int16Array.of(1)).subarray(0, 30)],
  ['compressed', wavFile({ format: 0x55 }, Int16Array.of(1))],
  ['damaged', wavFile({ channels: 0 }, Int16Array.of(1))],
  ['rate is 0 Hz', wavFile({ rate: 0 }, Int16Array.of(1))],
  ['no samples', wavFile({}, Int16Array.of())],
])('refuses with "%s"', (cause, file) => expect(() => readWav(file)).toThrow(cause));
