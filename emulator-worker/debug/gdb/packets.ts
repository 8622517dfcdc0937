// The framing of GDB's remote protocol. A string here has one character for each byte.
import { BoardError } from '../../board';
import { hexDigits } from '../../kernel';

/** The longest body that is taken, which `qSupported` tells the client. */
export const MAX_PACKET_BYTES = 0x4000;

const INTERRUPT = '\x03';

export type Received =
  | { readonly kind: 'packet'; readonly body: string }
  | { readonly kind: 'damaged' | 'oversize' | 'interrupt' | 'resend' };

export function toText(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
}

export function toBytes(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

export function toHex(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) => hexDigits(byte, 2)).join('');
}

export function fromHex(text: string): Uint8Array {
  if (text.length % 2 !== 0 || /[^\da-f]/i.test(text)) throw new BoardError('Not bytes in hex');
  return Uint8Array.from(text.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

export function fromBinary(text: string): Uint8Array {
  return toBytes(
    text.replace(/\}(.)/gs, (_, next: string) => String.fromCharCode(next.charCodeAt(0) ^ 0x20)),
  );
}

function checksum(body: string): string {
  return toHex([toBytes(body).reduce((sum, byte) => sum + byte, 0) & 0xff]);
}

export function frame(body: string): string {
  return `$${body}#${checksum(body)}`;
}

/** Finds packets in a stream, however it is cut up. It holds one packet's worth at most. */
export class PacketReader {
  /** Null between packets. */
  private body: string | null = null;
  /** Null before the `#`. */
  private sum: string | null = null;

  *read(text: string): Generator<Received, void, void> {
    for (const character of text) {
      if (character === '$') [this.body, this.sum] = ['', null];
      else if (this.body === null) {
        if (character === INTERRUPT) yield { kind: 'interrupt' };
        else if (character === '-') yield { kind: 'resend' };
      } else if (this.sum !== null) {
        if ((this.sum += character).length < 2) continue;
        const { body } = this;
        this.body = null;
        if (body.length > MAX_PACKET_BYTES) yield { kind: 'oversize' };
        else yield checksum(body) === this.sum.toLowerCase() ? { kind: 'packet', body } : { kind: 'damaged' };
      } else if (character === '#') this.sum = '';
      else if (this.body.length <= MAX_PACKET_BYTES) this.body += character;
    }
  }
}

/**
 * Whether a connection's first bytes are a debugger's. A web page can make a browser send packets of its choice
 * to any local port, but only after a request line or a handshake.
 */
export function opensLikeGdb(text: string): boolean {
  return /^[+$-]/.test(text) && !/^\S+ \//.test(text);
}
