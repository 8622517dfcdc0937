import { hex } from '../kernel';
import { FirmwareError, type Segment } from './firmware';

/** More than any K10 has bytes of memory. */
const MAX_RUNS = 1 << 20;
/** As many as an ELF header can count. */
const MAX_SEGMENTS = 0xfffe;

interface Run {
  address: number;
  offset: number;
  length: number;
}

export function endOf(segment: Segment): number {
  return segment.address + segment.data.length;
}

/** The index of the first item that passes a test which, along the list, turns true once and stays true. */
export function firstIndex<T>(items: readonly T[], passes: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The image's bytes from an address to the end of their segment; none if the image has a gap there. */
export function bytesFrom(segments: readonly Segment[], address: number): Uint8Array {
  const segment = segments.at(firstIndex(segments, (each) => endOf(each) > address));
  if (!segment || segment.address > address) return new Uint8Array(0);
  return segment.data.subarray(address - segment.address);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Gathers pieces in any order into sorted, joined segments. The bytes are copied. */
export class SegmentBuilder {
  private pool = new Uint8Array(4096);
  private used = 0;
  private readonly runs: Run[] = [];

  add(address: number, data: Uint8Array): void {
    if (data.length === 0) return;
    if (address + data.length > 2 ** 32) {
      throw new FirmwareError(`The data at ${hex(address)} runs past the end of the 32-bit address space.`);
    }
    if (this.used + data.length > this.pool.length) {
      const larger = new Uint8Array(Math.max(this.pool.length * 2, this.used + data.length));
      larger.set(this.pool);
      this.pool = larger;
    }
    this.pool.set(data, this.used);

    const last = this.runs.at(-1);
    if (last && last.address + last.length === address) last.length += data.length;
    else if (this.runs.length === MAX_RUNS) throw tooScattered(MAX_RUNS);
    else this.runs.push({ address, offset: this.used, length: data.length });
    this.used += data.length;
  }

  build(): Segment[] {
    const runs = this.runs.toSorted((a, b) => a.address - b.address);
    const segments: Segment[] = [];
    for (let first = 0; first < runs.length;) {
      let end = runs[first].address;
      let next = first;
      for (; next < runs.length && runs[next].address <= end; next++) {
        end = Math.max(end, runs[next].address + runs[next].length);
      }
      if (segments.length === MAX_SEGMENTS) throw tooScattered(MAX_SEGMENTS);
      segments.push(this.join(runs.slice(first, next), end));
      first = next;
    }
    return segments;
  }

  private join(runs: Run[], end: number): Segment {
    const address = runs[0].address;
    const data = new Uint8Array(end - address);
    let filled = 0;
    for (const run of runs) {
      const start = run.address - address;
      const repeated = Math.min(run.length, filled - start);
      for (let i = 0; i < repeated; i++) {
        if (data[start + i] !== this.pool[run.offset + i]) {
          throw new FirmwareError(`The file gives two different values for address ${hex(run.address + i)}.`);
        }
      }
      data.set(this.pool.subarray(run.offset, run.offset + run.length), start);
      filled = Math.max(filled, start + run.length);
    }
    return { address, data };
  }
}

function tooScattered(limit: number): FirmwareError {
  return new FirmwareError(`The image is in more than ${limit} separate pieces, which is the limit.`);
}
