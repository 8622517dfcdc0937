import type { Port } from './serial-output';

export interface Taken {
  bytes: Uint8Array;
  /** For each byte, in seconds. */
  times: Float64Array;
  /** How many earlier bytes were lost because the page did not ask in time. */
  dropped: number;
  /** The board has gone back: these bytes replace all that was taken before. */
  restart: boolean;
}

export interface SerialChunk extends Taken {
  port: Port;
}

/** The latest bytes of a port, each with its virtual time. */
export class ByteLog {
  private readonly bytes: Uint8Array;
  private readonly times: Float64Array;
  /** These three count from the first byte ever. */
  private oldest = 0;
  private count = 0;
  private taken = 0;
  private cutBelowTaken = false;

  constructor(private readonly capacity: number) {
    this.bytes = new Uint8Array(capacity);
    this.times = new Float64Array(capacity);
  }

  push(byte: number, seconds: number): void {
    const slot = this.count++ % this.capacity;
    this.bytes[slot] = byte;
    this.times[slot] = seconds;
    this.oldest = Math.max(this.oldest, this.count - this.capacity);
  }

  /** Forgets all that came after a time. */
  cut(seconds: number): void {
    this.count = this.countUpTo(seconds);
    this.cutBelowTaken ||= this.count < this.taken;
  }

  /** What brings a screen from the last call to this time. */
  take(seconds: number): Taken {
    const end = this.countUpTo(seconds);
    const restart = this.cutBelowTaken || end < this.taken;
    const piece = this.between(restart ? 0 : this.taken, end);
    this.taken = end;
    this.cutBelowTaken = false;
    return { ...piece, restart };
  }

  /** All that is kept, up to a time. It takes nothing. */
  upTo(seconds: number): Omit<Taken, 'restart'> {
    return this.between(0, this.countUpTo(seconds));
  }

  private between(wanted: number, end: number): Omit<Taken, 'restart'> {
    const first = Math.max(wanted, this.oldest);
    const bytes = new Uint8Array(end - first);
    const times = new Float64Array(end - first);
    for (let index = first; index < end; index++) {
      bytes[index - first] = this.bytes[index % this.capacity];
      times[index - first] = this.times[index % this.capacity];
    }
    return { bytes, times, dropped: first - wanted };
  }

  private countUpTo(seconds: number): number {
    let [low, high] = [this.oldest, this.count];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (this.times[middle % this.capacity] <= seconds) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
