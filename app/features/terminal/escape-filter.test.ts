import { expect, test } from 'vitest';
import { EscapeFilter } from './escape-filter';

function filterBothWays(text: string) {
  const whole = new EscapeFilter().filter(text);
  const filter = new EscapeFilter();
  expect([...text].map((character) => filter.filter(character)).join('')).toBe(whole);
  return whole;
}

test.each([
  'plain\ttext\b\r\n温度 😀',
  '\x1b[1;31mred\x1b[0m\x1b[m',
  '\x1b[38;2;255;128;0morange',
  '\x1b[2J\x1b[10;20H\x1b[K\x1b[3A',
  '\x1b[?25l\x1b7\x1b8',
])('passes %j', (text) => expect(filterBothWays(text)).toBe(text));

test.each([
  ['clipboard', '\x1b]52;c;aGk=\x07'],
  ['link', '\x1b]8;;page.html\x1b\\'],
  ['title', '\x1b]0;title\x07'],
  ['colour query', '\x1b]11;?\x07'],
  ['setting query', '\x1bP$qm\x1b\\'],
  ['cursor report', '\x1b[6n'],
  ['device attributes', '\x1b[c\x1b[>c\x1bZ'],
  ['mode report', '\x1b[?25$p'],
  ['window report', '\x1b[18t'],
  ['focus and mouse reports', '\x1b[?1004h\x1b[?1000h\x1b[?25;1004h'],
  ['answer-back', '\x05'],
  ['character set', '\x1b(0\x0e'],
  ['8-bit controls', '\x9b\x9d\x90'],
  ['huge count', '\x1b[999999999S'],
  ['endless parameters', `\x1b[${'1;'.repeat(500)}m`],
])('drops the %s', (_, escape) => expect(filterBothWays(`a${escape}b`)).toBe('ab'));

test('a string that is never closed ends with its line', () => {
  expect(filterBothWays('a\x1b]noise\nb')).toBe('a\nb');
});
