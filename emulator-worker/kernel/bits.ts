/** The low half of a word, as a signed number. */
export function signedHalf(value: number): number {
  return (value << 16) >> 16;
}

/** The low `count` bits, in the opposite order. */
export function reversedBits(value: number, count: number): number {
  let result = 0;
  for (let bit = 0; bit < count; bit++) result = (result << 1) | ((value >>> bit) & 1);
  return result;
}
