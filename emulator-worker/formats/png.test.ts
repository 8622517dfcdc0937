import { crc32, deflateSync, inflateSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { decodePng, encodePng } from './png';

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
  const word = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();
  return Buffer.concat([word(data.length), body, word(crc32(body))]);
}

/** Two pixels wide. */
function png(height, depth, color, rows, ...others) {
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', [0, 0, 0, 2, 0, 0, 0, height, depth, color, 0, 0, 0]),
    ...others,
    chunk('IDAT', deflateSync(Buffer.from(rows))),
    chunk('IEND', []),
  ]);
}

it('writes a file that zlib and the standard agree with', () => {
  const picture = { width: 2, height: 1, rgba: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8) };
  const [file, reference] = [Buffer.from(encodePng(picture)), png(1, 8, 6, [])];
  expect([file.subarray(0, 33), file.subarray(-12)]).toEqual([
    reference.subarray(0, 33),
    reference.subarray(-12),
  ]);
  expect([...inflateSync(file.subarray(41, -16))]).toEqual([0, ...picture.rgba]);
  expect(decodePng(file)).toEqual(picture);
});

it('undoes each filter', () => {
  const { rgba } = decodePng(png(4, 8, 0, [1, 10, 10, 2, 1, 2, 3, 5, 4, 4, 20, 1]));
  expect([...rgba.filter((_, at) => at % 4 === 0)]).toEqual([10, 20, 11, 22, 10, 20, 30, 31]);
});

it('reads a palette of one bit, and refuses damage', () => {
  const file = png(1, 1, 3, [0, 0b1000_0000], chunk('PLTE', [1, 2, 3, 4, 5, 6]));
  expect([...decodePng(file).rgba]).toEqual([4, 5, 6, 255, 1, 2, 3, 255]);
  expect(() => decodePng(file.subarray(0, -15))).toThrow('is damaged');
  expect(() => decodePng(Buffer.from('text'))).toThrow('not a PNG');
});

it.each([
  ['gray of two bits', 2, 0, [0b0111_0000], [85, 85, 85, 255, 255, 255, 255, 255]],
  ['gray with alpha', 8, 4, [1, 2, 3, 4], [1, 1, 1, 2, 3, 3, 3, 4]],
  ['colour of 16 bits', 16, 2, [1, 9, 2, 9, 3, 9, 4, 9, 5, 9, 6, 9], [1, 2, 3, 255, 4, 5, 6, 255]],
])('reads %s', (_, depth, color, row, rgba) => {
  expect([...decodePng(png(1, depth, color, [0, ...row])).rgba]).toEqual(rgba);
});

it("takes a palette's alpha, and passes over a colour profile", () => {
  const others = [chunk('iCCP', 'no profile'), chunk('PLTE', [1, 2, 3, 4, 5, 6]), chunk('tRNS', [7])];
  expect([...decodePng(png(1, 8, 3, [0, 0, 1], ...others)).rgba]).toEqual([1, 2, 3, 7, 4, 5, 6, 255]);
});

it('refuses more data than the pixels can hold, a wrong CRC, and interlacing', () => {
  for (const bytes of [100_000, 10_000_000])
    expect(() => decodePng(png(1, 8, 0, Buffer.alloc(bytes)))).toThrow('is damaged');
  const changedAt = (at: number) => png(1, 8, 0, [0, 1, 2]).map((byte, index) => byte ^ Number(index === at));
  expect(() => decodePng(changedAt(29))).toThrow('is damaged');
  expect(() => decodePng(changedAt(28))).toThrow('is interlaced');
});
