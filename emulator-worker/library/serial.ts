import { BoardError } from '../board';
import type { Port } from '../instruments/serial-output';
import { nothingUnread, UnreadText } from '../instruments/unread-text';
import { Emitter } from '../kernel';
import type { Serial, Unsubscribe, WaitOptions } from './api';
import type { Member } from './member';

/** Of output that is not taken, at least so many of the latest characters are kept. */
const MIN_UNREAD = 2 ** 20;
const QUOTED_TAIL = 200;

/** Where the first match ends, or -1. */
function matchEnd(text: string, pattern: string | RegExp): number {
  if (typeof pattern === 'string') {
    const index = text.indexOf(pattern);
    return index < 0 ? index : index + pattern.length;
  }
  const match = new RegExp(pattern).exec(text);
  return match ? match.index + match[0].length : -1;
}

/** The far end of a UART's line, or of semihosting's console. */
export function openSerial(member: Member, port: Port, send: (bytes: Uint8Array) => void): Serial {
  const name = typeof port === 'number' ? `UART${port}` : 'The console';
  const unread = new UnreadText(MIN_UNREAD, member.board.context(`output of ${name}`).keep(nothingUnread));
  const received = new Emitter<[byte: number]>();
  member.simulation.serial.heard.on((from, bytes) => {
    if (from !== port) return;
    unread.add(bytes);
    for (const byte of bytes) received.emit(byte);
  });

  return {
    write(data: string | Uint8Array): void {
      if (typeof data !== 'string' && !ArrayBuffer.isView(data))
        throw new BoardError('Serial input must be a string or a Uint8Array.');
      send(typeof data === 'string' ? new TextEncoder().encode(data) : data);
    },
    read: () => unread.take(unread.text.length),
    waitFor(pattern: string | RegExp, options: WaitOptions = {}): string {
      const shown = typeof pattern === 'string' ? JSON.stringify(pattern) : String(pattern);
      member.lockstep.waitFor(
        () => matchEnd(unread.text, pattern) >= 0,
        options,
        (when) =>
          `${name} did not send ${shown} ${when}. It sent ${JSON.stringify(unread.text.slice(-QUOTED_TAIL))}.`,
      );
      return unread.take(matchEnd(unread.text, pattern));
    },
    watch: (listener: (byte: number) => void): Unsubscribe => received.on(member.guard(listener)),
  };
}
