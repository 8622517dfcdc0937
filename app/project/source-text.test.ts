import { expect, test } from 'vitest';
import { tokenLines } from '../ui/c-tokens';
import { bestMatch, decodeSource } from './source-text';

const LINES = ['int größe; /* 5 µs */', '', 'int b;'];

test.each(['\n', '\r\n', '\r'])('every encoding gives the same lines, with %j between them', (end) => {
  const text = LINES.join(end) + end;
  const wide = (content) => Buffer.from(content, 'utf16le');
  const files = [
    Buffer.from(text),
    Buffer.from(`\ufeff${text}`),
    Buffer.from(text, 'latin1'),
    ...[text, `\ufeff${text}`].flatMap((content) => [wide(content), wide(content).swap16()]),
  ];
  for (const file of files) expect(decodeSource(file)).toEqual(LINES);
});

test('GBK comments are read', () => {
  expect(decodeSource(Buffer.from('2f2fd6d0cec40d0a', 'hex'))).toEqual(['//中文']);
});

test('a path from another machine finds the file that shares most folders with it', () => {
  const paths = ['/copy/App/MAIN.C', '/copy/boot/main.c', '/copy/app/domain.c'];
  expect(bestMatch(paths, 'D:/work/app/main.c')).toBe('/copy/App/MAIN.C');
  expect(bestMatch(paths, 'D:/work/app/uart.c')).toBeNull();
});

test('a comment over several lines is a comment on each', () => {
  expect(tokenLines(['a /* b', 'c */ if'])).toEqual([
    [
      { kind: 'plain', text: 'a ' },
      { kind: 'comment', text: '/* b' },
    ],
    [
      { kind: 'comment', text: 'c */' },
      { kind: 'plain', text: ' ' },
      { kind: 'keyword', text: 'if' },
    ],
  ]);
});
