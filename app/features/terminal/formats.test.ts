import { expect, test } from 'vitest';
import { encodeKeys } from './encode-keys';
import { SerialText } from './serial-text';

// eslint-disable-next-line no-control-regex -- What is left is what a screen shows.
const shown = (text: string) => text.replace(/\x1b(c|\[[\d?]*[a-z])/g, '');
const append = (text: SerialText, bytes: string, seconds: number) =>
  shown(text.append(Buffer.from(bytes, 'latin1'), new Float64Array(bytes.length).fill(seconds)));

test('a stamp gives the time of the first byte of its line', () => {
  const text = new SerialText('auto');
  append(text, 'on', 0.5);
  append(text, 'e\n\r', 1);
  expect(shown(text.show({ hex: false, stamps: true, columns: 80 }))).toBe('[  0.500000] one\n');
  expect(append(text, 'two\r\n', 12.25)).toBe('[ 12.250000] two\r\n');
});

test('the hex view shows every byte, and no byte acts', () => {
  const text = new SerialText('auto');
  text.show({ hex: true, stamps: false, columns: 80 });
  expect(append(text, '0123456789abcde\x1b\xff', 0)).toBe(
    `\r000000  30 31 32 33 34 35 36 37 38 39 61 62 63 64 65 1b  0123456789abcde.\n\r000010  ${'ff'.padEnd(48)} .`,
  );
});

test.each([40, 60, 77, 83, 120])('hex rows with times fit %i columns, also after a year', (columns) => {
  const text = new SerialText('auto');
  text.show({ hex: true, stamps: true, columns });
  const rows = append(text, 'abcdefghijklmnop', 365 * 86_400).split(/[\r\n]+/);
  expect(Math.max(...rows.map(({ length }) => length))).toBeLessThanOrEqual(columns);
  expect(rows.map((row) => row.split(' ').at(-1)).join('')).toBe('abcdefghijklmnop');
});

test('Latin-1 is read and typed', () => {
  expect(append(new SerialText('windows-1252'), '21\xb0C \xe9', 0)).toBe('21°C é');
  expect([...encodeKeys('é°温', 'windows-1252')]).toEqual([0xe9, 0xb0, 0x3f]);
});
