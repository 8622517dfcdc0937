// The instruments' times are doubles of picoseconds. After 2.5 hours these lie more than 1 apart, and `time - 1` is `time`.

const EXACT_UP_TO = 2 ** 53;

/** The distance between the times that can be told apart here. */
function grainAt(time: number): number {
  const size = Math.abs(time);
  return size < EXACT_UP_TO || size === Infinity ? 1 : 2 ** (Math.floor(Math.log2(size)) - 52);
}

export function justBefore(time: number): number {
  return time - grainAt(time);
}

export function justAfter(time: number): number {
  return time + grainAt(time);
}

/** Times of a wave's edges are rounded, so changes this close are one. */
export function sameInstant(time: number): number {
  return 4 * grainAt(time);
}
