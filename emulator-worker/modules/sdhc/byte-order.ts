// Chapter 46, SDHC: the buffer's words, and the card's bytes.

/** For each EMODE, where a word holds each of its bytes, in their order on the card. */
const BYTE_SHIFTS = [
  [24, 16, 8, 0],
  [8, 0, 24, 16],
  [0, 8, 16, 24],
  [0, 8, 16, 24],
];

export function packWords(bytes: readonly number[], endianMode: number): number[] {
  const shifts = BYTE_SHIFTS[endianMode];
  const words = Array<number>(Math.ceil(bytes.length / 4)).fill(0);
  bytes.forEach((byte, at) => (words[at >> 2] = (words[at >> 2] | (byte << shifts[at & 3])) >>> 0));
  return words;
}

export function unpackWords(words: readonly number[], endianMode: number): number[] {
  return words.flatMap((word) => BYTE_SHIFTS[endianMode].map((shift) => (word >>> shift) & 0xff));
}
