import { expect, it } from 'vitest';
import { formattedStart } from '../devices/sd-card/format';
import { addCardFile, listCardFiles, readCardFile, removeCardFile } from './card-files';

function newCard(mebibytes = 4) {
  const image = new Uint8Array(mebibytes * 2 ** 20);
  image.set(formattedStart(image.length));
  return image;
}

const DATA = Uint8Array.from({ length: 100_000 }, (_, index) => index % 251);

it.each([4, 32, 64])('finds a new card of %i MiB empty', async (size) => {
  expect(await listCardFiles(newCard(size))).toEqual([]);
});

it('adds, lists, reads, replaces and removes files with long names', async () => {
  const path = 'My music/Größe 日本語.long.wav';
  let image = await addCardFile(newCard(), path, DATA);
  image = await addCardFile(image, 'a.txt', DATA);
  image = await addCardFile(image, 'a.txt', new Uint8Array(0));
  expect(await listCardFiles(image)).toEqual([
    { path: 'a.txt', bytes: 0 },
    { path, bytes: DATA.length },
  ]);
  expect(Buffer.compare(await readCardFile(image, path.replace('My', 'MY')), DATA)).toBe(0);
  expect(await listCardFiles(await removeCardFile(image, path))).toEqual([{ path: 'a.txt', bytes: 0 }]);
  expect(await listCardFiles(image)).toHaveLength(2);
});

it('names the cause of a failure, and leaves the image as it was', async () => {
  const image = await addCardFile(newCard(), 'logs/kept', DATA);
  const before = image.slice();
  await expect(addCardFile(image, 'logs/kept', new Uint8Array(2 ** 22))).rejects.toThrow(
    'no room for 4194304 bytes',
  );
  for (const name of ['what?', '0:b', 'a\0b', '', 'x'.repeat(256)])
    await expect(addCardFile(image, name, DATA)).rejects.toThrow('FAT does not allow that name');
  await expect(readCardFile(image, 'gone')).rejects.toThrow('Cannot read "gone": there is no such file.');
  await expect(removeCardFile(image, 'logs')).rejects.toThrow('a folder that is not empty');
  await expect(listCardFiles(new Uint8Array(2 ** 16))).rejects.toThrow('no FAT file system');
  await expect(listCardFiles(image.subarray(0, 40_000))).rejects.toThrow('damaged');
  expect(Buffer.compare(image, before)).toBe(0);
});
