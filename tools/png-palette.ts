// Makes a screenshot smaller, by keeping 256 of its colours.
import { decode, encode } from 'fast-png';

const PALETTE_SIZE = 256;
/** A colour this near to a chosen one gets no entry of its own, which leaves room for rare colours such as an LED's. */
const NEAR = 10;

/** 0xRRGGBB. */
type Colour = number;

function channelsOf(colour: Colour): number[] {
  return [colour >> 16, (colour >> 8) & 0xff, colour & 0xff];
}

function distance(a: Colour, b: Colour): number {
  const others = channelsOf(b);
  return Math.hypot(...channelsOf(a).map((channel, index) => channel - others[index]));
}

function indexOfNearest(palette: Colour[], colour: Colour): number {
  const distances = palette.map((entry) => distance(entry, colour));
  return distances.indexOf(Math.min(...distances));
}

export function withPalette(png: Uint8Array): Uint8Array {
  const { width, height, channels, data } = decode(png);
  const pixels: Colour[] = [];
  for (let at = 0; at < data.length; at += channels)
    pixels.push((data[at] << 16) | (data[at + 1] << 8) | data[at + 2]);

  const counts = new Map<Colour, number>();
  for (const colour of pixels) counts.set(colour, (counts.get(colour) ?? 0) + 1);
  const commonestFirst = [...counts].sort(([, a], [, b]) => b - a).map(([colour]) => colour);

  const palette: Colour[] = [];
  for (const colour of commonestFirst) {
    if (palette.length === PALETTE_SIZE) break;
    if (palette.every((entry) => distance(entry, colour) > NEAR)) palette.push(colour);
  }

  const indexes = new Map(commonestFirst.map((colour) => [colour, indexOfNearest(palette, colour)]));
  const indexed = Uint8Array.from(pixels, (colour) => indexes.get(colour) ?? 0);
  return encode(
    { width, height, data: indexed, channels: 1, palette: palette.map(channelsOf) },
    { zlib: { level: 9 } },
  );
}
