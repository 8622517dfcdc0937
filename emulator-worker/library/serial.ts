import { BoardError } from '../board';
import { Context, Emitter } from '../kernel';
import type { Serial, Unsubscribe, WaitOptions } from './api';
import type { Member } from './member';

/** Of output that is not taken, at least so many of the latest characters are kept. */
const MAX_UNREAD = 2 ** 20;
const MAX_UNDECODED = 4096;
const QUOTED_TAIL = 200;

/** How many of the bytes make whole UTF-8 characters. */
function wholeLength(bytes: readonly number[]): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const leadingOnes = Math.clz32(~bytes[bytes.length - back] << 24);
    if (leadingOnes !== 1) return leadingOnes > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** Where the first match ends, or -1. */
function matchEnd(text: string, pattern: string | RegExp): number {
  if (typeof pattern === 'string') {
    const index = text.indexOf(pattern);
    return index < 0 ? index : index + pattern.length;
  }
  const match = new RegExp(pattern).exec(text);
  return match ? match.index + match[0].length : -1;
}

/** Returns the far end of a line, and the function that takes each byte that the chip sends on it. */
export function openSerial(
  member: Member,
  name: string,
  send: (bytes: Uint8Array) => void,
): { serial: Serial; receive(byte: number): void } {
  const context = new Context(member.board.chip.kernel, `output of ${name}`);
  const output = context.keep(() => ({ text: '', undecoded: [] as number[] }));
  const received = new Emitter<[byte: number]>();
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

  const unread = (): string => {
    const whole = output.undecoded.splice(0, wholeLength(output.undecoded));
    if (whole.length > 0) output.text += decoder.decode(Uint8Array.from(whole));
    if (output.text.length > 2 * MAX_UNREAD) output.text = output.text.slice(-MAX_UNREAD);
    return output.text;
  };
  const take = (length: number): string => {
    const { text } = output;
    output.text = text.slice(length);
    return text.slice(0, length);
  };

  const serial: Serial = {
    write(data: string | Uint8Array): void {
      if (typeof data !== 'string' && !ArrayBuffer.isView(data))
        throw new BoardError('Serial input must be a string or a Uint8Array.');
      send(typeof data === 'string' ? new TextEncoder().encode(data) : data);
    },
    read: () => take(unread().length),
    waitFor(pattern: string | RegExp, options: WaitOptions = {}): string {
      const shown = typeof pattern === 'string' ? JSON.stringify(pattern) : String(pattern);
      member.lockstep.runUntil(
        () => matchEnd(unread(), pattern) >= 0,
        options,
        (when) =>
          `${name} did not send ${shown} ${when}. It sent ${JSON.stringify(unread().slice(-QUOTED_TAIL))}.`,
      );
      return take(matchEnd(unread(), pattern));
    },
    watch: (listener: (byte: number) => void): Unsubscribe => received.on(member.guard(listener)),
  };
  const receive = (byte: number): void => {
    if (output.undecoded.push(byte) > MAX_UNDECODED) unread();
    received.emit(byte);
  };
  return { serial, receive };
}
