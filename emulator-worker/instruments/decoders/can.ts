// CAN 2.0 data and remote frames, as ISO 11898-1 lays them out.
import { SECOND } from '../../kernel';
import { justBefore } from '../instant';
import type { Annotation } from '../protocol';
import type { Track } from '../track';
import { annotation, upperHex, restBefore } from './annotation';

const STUFF_RUN = 5;
const CRC_POLYNOMIAL = 0x4599;
const SAMPLE_POINT = 0.7;
/** More recessive bits than any frame holds, or an error flag's dominant ones. */
const IDLE_BITS = 9.5;

/** Reads bits, drops the stuffed ones, and takes its timing anew from each falling edge. */
class BitReader {
  crc = 0;
  broken = false;
  private last = 1;
  private run = 0;

  constructor(
    private readonly line: Track,
    private readonly bit: number,
    public time: number,
  ) {}

  plain(): number {
    const sample = this.time + SAMPLE_POINT * this.bit;
    const level = this.line.levelAt(sample);
    const edge = this.line.previous(sample);
    this.time = (level === 0 && edge > this.time - this.bit / 2 ? edge : this.time) + this.bit;
    return level;
  }

  field(width: number): number {
    let value = 0;
    for (let index = 0; index < width && !this.broken; index++) {
      const level = this.counted();
      value = 2 * value + level;
      this.crc = ((this.crc << 1) ^ (level ^ (this.crc >> 14) ? CRC_POLYNOMIAL : 0)) & 0x7fff;
      if (this.run === STUFF_RUN) this.broken = this.counted() === level;
    }
    return value;
  }

  private counted(): number {
    const level = this.plain();
    this.run = level === this.last ? this.run + 1 : 1;
    return (this.last = level);
  }
}

function readFrame(reader: BitReader, found: Annotation[]): void {
  let from = reader.time;
  const mark = (kind: Annotation['kind'], ...texts: string[]): boolean => {
    found.push(
      reader.broken
        ? annotation('error', from, reader.time, 'Stuff error', '!')
        : annotation(kind, from, reader.time, ...texts),
    );
    from = reader.time;
    return !reader.broken;
  };
  let id = reader.field(12);
  let remote = reader.field(1);
  const extended = reader.field(1);
  if (extended) [id, remote] = [id * 2 ** 18 + reader.field(18), reader.field(1)];
  const name = upperHex(id, extended ? 8 : 3);
  if (!mark('data', `ID ${name}${remote ? ' remote' : ''}`, name)) return;
  const length = reader.field(extended ? 6 : 5) & 15;
  if (!mark('control', `DLC ${length}`, String(length))) return;
  for (let index = 0; !remote && index < Math.min(length, 8); index++)
    if (!mark('data', upperHex(reader.field(8)))) return;
  const expected = reader.crc;
  const crc = reader.field(15);
  if (
    !(crc === expected ? mark('control', `CRC ${upperHex(crc, 4)}`, 'CRC') : mark('error', 'CRC error', '!'))
  )
    return;
  const [, acknowledge] = [reader.plain(), reader.plain(), reader.plain()];
  if (acknowledge === 0) mark('control', 'ACK', 'A');
  else mark('error', 'No ACK', 'N');
}

export function decodeCan(line: Track, baud: number, from: number, to: number): Annotation[] {
  const bit = SECOND / baud;
  const found: Annotation[] = [];
  // A frame's end follows its last edge by some bits.
  for (let time = restBefore(line, from - IDLE_BITS * bit, IDLE_BITS * bit, 200); ;) {
    time = line.nextEdge(time, 'fall', to);
    if (time === Infinity) return found;
    if (time - line.previous(justBefore(time)) >= IDLE_BITS * bit)
      readFrame(new BitReader(line, bit, time), found);
  }
}
