import { SECOND } from '../../kernel';
import type { Annotation, DecoderSpec } from '../protocol';
import type { Track } from '../track';
import { annotation, upperHex, restBefore } from './annotation';

const DATA_BITS = 8;
const CONTROLS: Record<number, string | undefined> = { 0x09: '\\t', 0x0a: '\\n', 0x0d: '\\r' };

const BYTE_TEXTS = Array.from({ length: 1 << DATA_BITS }, (_, byte) => {
  const character = byte >= 0x20 && byte < 0x7f ? `'${String.fromCharCode(byte)}'` : CONTROLS[byte];
  return character ? [`${upperHex(byte)} ${character}`, upperHex(byte)] : [upperHex(byte)];
});

function faulty(byte: number, fault: string, start: number, end: number): Annotation {
  const digits = upperHex(byte);
  return annotation('error', start, end, `${digits} ${fault} error`, `${digits}!`, '!');
}

/** Eight data bits, the lowest first, each sampled in its middle. */
export function decodeUart(
  line: Track,
  { baud, parity }: Pick<DecoderSpec & { kind: 'uart' }, 'baud' | 'parity'>,
  from: number,
  to: number,
): Annotation[] {
  const bit = SECOND / baud;
  const stopBit = 1 + DATA_BITS + (parity === 'none' ? 0 : 1);
  const found: Annotation[] = [];
  // In a stream with no rest, a wrong start soon meets a bad stop bit, and the next try is one edge on.
  for (let time = restBefore(line, from, (stopBit + 1) * bit, 2000); ;) {
    const start = line.nextEdge(time, 'fall', to);
    if (start === Infinity) return found;
    const sample = (index: number): number => line.levelAt(start + (index + 0.5) * bit);
    time = start;
    if (sample(0) === 1) continue;
    let [byte, ones] = [0, 0];
    for (let index = 1; index < stopBit; index++) {
      const level = sample(index);
      ones += level;
      if (index <= DATA_BITS) byte |= level << (index - 1);
    }
    const end = start + (stopBit + 1) * bit;
    const framed = sample(stopBit) === 1;
    if (!framed && end < from) continue;
    time = end - bit / 2;
    if (!framed) found.push(faulty(byte, 'framing', start, end));
    else if (parity !== 'none' && ones % 2 !== Number(parity === 'odd'))
      found.push(faulty(byte, 'parity', start, end));
    else found.push(annotation('data', start, end, ...BYTE_TEXTS[byte]));
  }
}
