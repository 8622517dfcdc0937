import { BoardError } from '../board';
import { standardStream, systemCause } from './messages';

const FULL_BYTES = 64 * 1024;

/** Gathers the firmware's bytes, and hands them on no faster than the reader takes them. */
export class StandardOutput {
  /** The reader has gone, as `head` does. */
  closed = false;
  private bytes: number[] = [];

  get empty(): boolean {
    return this.bytes.length === 0;
  }

  get full(): boolean {
    return this.bytes.length >= FULL_BYTES;
  }

  add(byte: number): void {
    this.bytes.push(byte);
  }

  async flush(): Promise<void> {
    const chunk = Uint8Array.from(this.bytes.splice(0));
    if (this.closed || chunk.length === 0) return;
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) =>
      standardStream('stdout').write(chunk, done),
    );
    if (!error) return;
    this.closed = true;
    if (error.code !== 'EPIPE' && error.code !== 'ECONNRESET') {
      throw new BoardError(`Cannot write to standard output: ${systemCause(error)}.`);
    }
  }
}
