import { getSystemErrorMap } from 'node:util';
import { hexDigits } from '../kernel';

/** Control characters, line separators, and the marks that reorder text. */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${hexDigits(character.charCodeAt(0), 4)}`);
}

function ignore(): void {}

/**
 * Node sets a stream up on first use, which takes milliseconds. A reader that has gone is no reason to crash:
 * writes that matter hear of errors through their callbacks.
 */
export function standardStream(name: 'stdout' | 'stderr'): NodeJS.WriteStream {
  return process[name].off('error', ignore).on('error', ignore);
}

/** Writes one line to standard error. */
export function tell(message: string): void {
  standardStream('stderr').write(`k10board: ${printable(message)}\n`);
}

/** Such as "no such file or directory". */
export function systemCause(error: unknown): string {
  const { errno = 0, code, message } = error as NodeJS.ErrnoException;
  return code === 'EISDIR' ? 'it is a folder' : (getSystemErrorMap().get(errno)?.[1] ?? message);
}
