import type { Annotation, DecoderSpec } from '../protocol';
import type { Track } from '../track';
import { decodeCan } from './can';
import { decodeI2c } from './i2c';
import { decodeSpi } from './spi';
import { decodeUart } from './uart';

/** A view with more edges than this on one line has no room for their meaning. */
export const MAX_DECODED_EDGES = 8000;

/** What the lines say between two times, or null if that is too much. An SPI bus may have no select line. */
export function decode(
  spec: DecoderSpec,
  trackOf: (pin: string) => Track,
  from: number,
  to: number,
): Annotation[] | null {
  if (Object.values(spec.pins).some((pin) => pin && trackOf(pin).changesExceed(MAX_DECODED_EDGES, from, to)))
    return null;
  switch (spec.kind) {
    case 'uart':
      return decodeUart(trackOf(spec.pins.line), spec, from, to);
    case 'can':
      return decodeCan(trackOf(spec.pins.line), spec.baud, from, to);
    case 'i2c':
      return decodeI2c({ scl: trackOf(spec.pins.scl), sda: trackOf(spec.pins.sda) }, from, to);
    case 'spi': {
      const { clock, data, select } = spec.pins;
      const lines = {
        clock: trackOf(clock),
        data: trackOf(data),
        select: select ? trackOf(select) : undefined,
      };
      return decodeSpi(lines, spec, from, to);
    }
  }
}
