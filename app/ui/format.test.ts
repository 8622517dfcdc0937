import { expect, test } from 'vitest';
import { formatAddress, formatDuration, formatFrequency, formatMoment, hexBytes, printable } from './format';

test.each([
  [500, '0.5 ns'],
  [20_000, '20 ns'],
  [999_999_999, '1 ms'],
  [1.5e12, '1.5 s'],
])('%d ps last %s', (picoseconds, text) => {
  expect(formatDuration(picoseconds)).toBe(text);
});

test('a moment shows the places that its resolution needs', () => {
  expect(formatMoment(1_234_567_891_000).replace(/\s/g, ' ')).toBe('1.234 567 891 s');
  expect(formatMoment(1_234_000_000_000, 1e9)).toBe('1.234 s');
});

test('a period gives a frequency', () => {
  expect(formatFrequency(50e6)).toBe('20 kHz');
});

test('hex has capitals and leading zeros, and its text column shows only ASCII', () => {
  expect(formatAddress(0x1fff_0a00)).toBe('0x1FFF0A00');
  expect(hexBytes([0x0a, 0xff])).toBe('0A FF');
  expect(printable([0x1f, 0x20, 0x7e, 0x7f])).toBe('· ~·');
});
