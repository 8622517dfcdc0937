// Chapter 45, UART: data formats, and the waveform of a frame.
import { type Clock, type Level, reversedBits, type Wave } from '../../kernel';

export interface FrameFormat {
  /** Bits between start and stop, parity included: 8, 9 or 10. */
  readonly payloadBits: number;
  readonly parity: 'none' | 'even' | 'odd';
  readonly msbFirst: boolean;
}

/** How bits look on a wire. */
export interface LineCoding {
  readonly inverted: boolean;
  /** An infrared pulse's width in 32nds of a bit, or 0 for NRZ. */
  readonly pulse: number;
}

/** Bits in the order sent, from bit 0, with their timing. After them the line idles. */
export interface BitRun {
  /** A whole or half tick. */
  readonly start: number;
  /** 32 × SBR + BRFA: a bit lasts half this many ticks. */
  readonly divisor: number;
  readonly bits: number;
  readonly count: number;
}

export function ones(count: number): number {
  return (1 << count) - 1;
}

export function dataBits({ payloadBits, parity }: FrameFormat): number {
  return parity === 'none' ? payloadBits : payloadBits - 1;
}

function parityBit(data: number, { parity }: FrameFormat): number {
  let bit = parity === 'odd' ? 1 : 0;
  for (let rest = data; rest !== 0; rest >>= 1) bit ^= rest & 1;
  return bit;
}

/** The bits between start and stop, in the order sent. */
export function encode(word: number, format: FrameFormat): number {
  const count = dataBits(format);
  const data = word & ones(count);
  const ordered = format.msbFirst ? reversedBits(data, count) : data;
  return format.parity === 'none' ? ordered : ordered | (parityBit(data, format) << count);
}

/** The word as R8 and D show it: a parity bit stays above the data. */
export function decode(payload: number, format: FrameFormat): number {
  if (!format.msbFirst) return payload;
  const count = dataBits(format);
  return (payload & ~ones(count)) | reversedBits(payload, count);
}

export function hasParityError(payload: number, format: FrameFormat): boolean {
  const count = dataBits(format);
  return format.parity !== 'none' && payload >> count !== parityBit(payload & ones(count), format);
}

/** Ticks from the start of a frame to sample RT1 to RT16 of one of its bits. */
export function sampleOffset(divisor: number, bit: number, sample: number): number {
  return Math.floor(((32 * bit + 2 * sample - 1) * divisor) / 64);
}

export function idleLevel({ inverted, pulse }: LineCoding): Level {
  return inverted === pulse > 0 ? 1 : 0;
}

export function waveOf(clock: Clock, { start, divisor, bits, count }: BitRun, coding: LineCoding): Wave {
  const origin = Math.floor(start);
  const edges: number[] = [];
  let level = 1;
  for (let index = 0; index <= count; index++) {
    const bit = index < count ? (bits >> index) & 1 : 1;
    const offset = start - origin + (index * divisor) / 2;
    if (coding.pulse === 0) {
      if (bit !== level) edges.push(Math.floor(offset));
      level = bit;
    } else if (bit === 0) {
      const rise = Math.floor(offset + ((32 - coding.pulse) * divisor) / 128);
      edges.push(rise, rise + Math.max(1, Math.round((coding.pulse * divisor) / 64)));
    }
  }
  return { clock, start: origin, first: idleLevel(coding), edges, period: 0, bitTicks: divisor / 2 };
}
