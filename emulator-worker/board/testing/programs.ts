// Thumb code for tests that need a few accesses by the core.
const move = (opcode: number, register: number, value: number): number[] => [
  opcode | ((value >> 1) & 0x400) | (value >> 12),
  ((value << 4) & 0x7000) | (register << 8) | (value & 0xff),
];
export const load = (register: number, value: number): number[] => [
  ...move(0xf240, register, value & 0xffff),
  ...move(0xf2c0, register, value >>> 16),
];
export const store = (address: number, value: number, size: 1 | 2 | 4 = 1): number[] => [
  ...load(0, address),
  ...load(1, value),
  { 1: 0x7001, 2: 0x8001, 4: 0x6001 }[size],
];
export const read = (address: number): number[] => [...load(0, address), 0x7801];
export const delay = (passes: number): number[] => [...load(1, passes), 0x3901, 0xd1fd];
export const awaitStatus = (mask: number): number[] => [
  ...load(2, mask),
  ...read(0x4006_4006),
  0x4211,
  0xd0fc,
];

export function program(...code: number[][]): Uint8Array {
  const image = new Uint8Array(0x800).fill(0xff);
  new Uint32Array(image.buffer).set([0x2000_1000, 0x411]);
  image[0x40c] = 0xfe;
  const unlock = [...load(0, 0x4005_200e), ...load(1, 0xc520), ...load(2, 0xd928), 0x8001, 0x8002];
  new Uint16Array(image.buffer, 0x410).set([
    ...unlock,
    ...store(0x4005_2000, 0x10, 2),
    ...code.flat(),
    0xe7fe,
  ]);
  return image;
}
