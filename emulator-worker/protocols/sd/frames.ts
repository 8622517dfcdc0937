// The frames of the SD bus, for both of its ends. A frame is a symbol for each clock, with a bit for each line.

export const COMMAND_CLOCKS = 48;
export const LONG_RESPONSE_CLOCKS = 136;
/** What a card sends after a written block. */
export const CRC_STATUS = { good: [0, 0, 1, 0, 1], bad: [0, 1, 0, 1, 1] } as const;

const CRC16_BITS = 16;

export function toSymbols(bytes: Iterable<number>, width = 1): number[] {
  const symbols: number[] = [];
  const mask = (1 << width) - 1;
  for (const byte of bytes)
    for (let shift = 8 - width; shift >= 0; shift -= width) symbols.push((byte >> shift) & mask);
  return symbols;
}

export function toBytes(symbols: readonly number[], width = 1): number[] {
  const bytes: number[] = [];
  for (let index = 0; index < symbols.length;) {
    let byte = 0;
    for (let bits = 0; bits < 8; bits += width) byte = (byte << width) | symbols[index++];
    bytes.push(byte);
  }
  return bytes;
}

export function wordBytes(word: number): number[] {
  return [24, 16, 8, 0].map((shift) => (word >>> shift) & 0xff);
}

export function wordAt(bytes: readonly number[], at: number): number {
  return ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) >>> 0;
}

/** The byte that ends a command, response or register: its CRC7 and the end bit. */
export function checkByte(bytes: readonly number[]): number {
  let crc = 0;
  for (const bit of toSymbols(bytes)) crc = ((crc << 1) & 0x7f) ^ ((crc >> 6) ^ bit ? 0x09 : 0);
  return (crc << 1) | 1;
}

export function sealed(bytes: readonly number[]): number[] {
  return [...bytes, checkByte(bytes)];
}

export function crc16(symbols: readonly number[], line = 0): number {
  let crc = 0;
  for (const symbol of symbols)
    crc = ((crc << 1) & 0xffff) ^ (-(((crc >> 15) ^ (symbol >> line)) & 1) & 0x1021);
  return crc;
}

/** Each line has a CRC of its own. */
function crcSymbols(data: readonly number[], width: number): number[] {
  const crcs = Array.from({ length: width }, (_, line) => crc16(data, line));
  return Array.from({ length: CRC16_BITS }, (_, index) =>
    crcs.reduce((symbol, crc, line) => symbol | (((crc >> (15 - index)) & 1) << line), 0),
  );
}

export function blockClocks(length: number, width: number): number {
  return 1 + (8 * length) / width + CRC16_BITS + 1;
}

export function blockFrame(bytes: Iterable<number>, width: number): number[] {
  const data = toSymbols(bytes, width);
  return [0].concat(data, crcSymbols(data, width), (1 << width) - 1);
}

export function readBlockFrame(
  frame: readonly number[],
  width: number,
): { bytes: number[]; crcGood: boolean; endGood: boolean } {
  const data = frame.slice(1, -CRC16_BITS - 1);
  return {
    bytes: toBytes(data, width),
    crcGood: crcSymbols(data, width).every((symbol, index) => symbol === frame[1 + data.length + index]),
    endGood: frame.at(-1) === (1 << width) - 1,
  };
}
