import { expect, test } from 'vitest';
import { HISTORY_BYTES, SerialText } from './serial-text';

/** 温度正常 */
const GBK = [0xce, 0xc2, 0xb6, 0xc8, 0xd5, 0xfd, 0xb3, 0xa3];
const utf8 = (text: string) => [...new TextEncoder().encode(text)];

/** What a terminal shows after the bytes have come one at a time. */
function shown(text: SerialText, bytes: number[]) {
  const written = bytes.map((byte) => text.append(Uint8Array.of(byte))).join('');
  return written.split('\x1bc').at(-1);
}

test('reads UTF-8 that is split between frames', () => {
  expect(shown(new SerialText('auto'), utf8('25 °C 温度正常'))).toBe('25 °C 温度正常');
});

test('falls back to GBK, from the first character', () => {
  expect(shown(new SerialText('auto'), [0x41, ...GBK])).toBe('A温度正常');
});

test('a stray byte changes neither reading', () => {
  expect(shown(new SerialText('auto'), [0xff, ...utf8('25 °C')])).toBe('\ufffd25 °C');
  expect(shown(new SerialText('auto'), [0xff, ...GBK, ...GBK])).toBe('\ufffd温度正常温度正常');
});

test('a choice applies to the text so far', () => {
  const text = new SerialText('utf-8');
  expect(shown(text, GBK)).toContain('\ufffd');
  expect(text.choose('gb18030')).toBe('\x1bc温度正常');
});

test('the history is bounded', () => {
  const text = new SerialText('auto');
  for (let count = 0; count < 100; count++) text.append(new Uint8Array(HISTORY_BYTES / 16).fill(0x41));
  expect(text.replay()).toHaveLength(2 + HISTORY_BYTES);
});
