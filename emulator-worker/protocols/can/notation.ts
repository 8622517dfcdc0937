// Frames as cansend writes them: 123#DEADBEEF, 1F334455#11.22, 123#R2.
import { hexDigits } from '../../kernel';
import { type CanFrame, MAX_DATA_BYTES } from './frame';

const NOTATION = /^([\da-f]{3}|[\da-f]{8})#(?:r([0-8]?)|((?:\.?[\da-f]{2})*)\.?)(?:_([9a-f]))?$/i;

function digits(value: number, count: number): string {
  return hexDigits(value, count).toUpperCase();
}

export function formatCanFrame({ id, extended, remote, dlc, data }: CanFrame): string {
  const body = remote
    ? `R${Math.min(dlc, MAX_DATA_BYTES) || ''}`
    : data.map((byte) => digits(byte, 2)).join('');
  return `${digits(id, extended ? 8 : 3)}#${body}${dlc > MAX_DATA_BYTES ? `_${digits(dlc, 1)}` : ''}`;
}

/** Returns the frame, or the reason why the text is none. */
export function parseCanFrame(text: string): CanFrame | string {
  const match = NOTATION.exec(text.trim());
  if (!match) return 'a frame is 3 or 8 hex digits, #, then pairs of hex digits or R, as in 123#DEADBEEF';
  const [, idDigits, requested, bytes = '', longDlc] = match;
  const id = parseInt(idDigits, 16);
  const extended = idDigits.length === 8;
  if (!extended && id > 0x7ff) return 'a standard identifier is at most 7FF';
  if (id > 0x1fff_ffff) return 'an extended identifier is at most 1FFFFFFF';
  const data = (bytes.match(/[\da-f]{2}/gi) ?? []).map((pair) => parseInt(pair, 16));
  if (data.length > MAX_DATA_BYTES) return `a frame holds at most ${MAX_DATA_BYTES} bytes`;
  const remote = requested !== undefined;
  const length = remote ? Number(requested) : data.length;
  if (longDlc && length < MAX_DATA_BYTES) return `a DLC after _ needs ${MAX_DATA_BYTES} bytes`;
  return { id, extended, remote, dlc: longDlc ? parseInt(longDlc, 16) : length, data };
}
