// A link's fragment: `v1.CHECKSUM.DATA`. docs/reference/formats.md gives the format.
import { deflateSync, Inflate } from 'fflate';
import { BoardError } from '../../board';
import { hexDigits } from '../../kernel';
import { crc32 } from '../../protocols/crc32';

export const MAX_LINK_BYTES = 4 * 2 ** 20;

/** DEFLATE expands about a thousand times at most, so one chunk passes the limit by no more than 1 MiB. */
const CHUNK_BYTES = 1024;
/** Base64 of the largest content, stored without compression, with room for DEFLATE's block headers. */
const MAX_DATA_CHARACTERS = Math.ceil(MAX_LINK_BYTES * 1.4);

export function damagedLink(cause: string): BoardError {
  return new BoardError(`The link is damaged: ${cause}`);
}

function tooBig(): BoardError {
  return new BoardError(`The link is too big: the limit for its content is ${MAX_LINK_BYTES / 2 ** 20} MiB.`);
}

function checksumOf(text: string): string {
  return hexDigits(crc32(new TextEncoder().encode(text)), 8);
}

export function toBase64Url(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    text += String.fromCharCode(...bytes.subarray(at, at + CHUNK_BYTES));
  }
  return btoa(text).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

export function fromBase64Url(data: string): Uint8Array {
  const text = atob(data.replaceAll('-', '+').replaceAll('_', '/'));
  return new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
}

function inflateWithinLimit(packed: Uint8Array): Uint8Array {
  const content = new Uint8Array(MAX_LINK_BYTES);
  let size = 0;
  const inflate = new Inflate((chunk) => {
    if (size + chunk.length > MAX_LINK_BYTES) throw tooBig();
    content.set(chunk, size);
    size += chunk.length;
  });
  for (let at = 0; at < packed.length; at += CHUNK_BYTES) {
    inflate.push(packed.subarray(at, at + CHUNK_BYTES), at + CHUNK_BYTES >= packed.length);
  }
  return content.slice(0, size);
}

/** Returns the fragment, without its `#`. Version 2 is version 1 with a moment. */
export function packFragment(content: Uint8Array, version: 1 | 2 = 1): string {
  if (content.length > MAX_LINK_BYTES) throw tooBig();
  const data = toBase64Url(deflateSync(content, { level: 9 }));
  return `v${version}.${checksumOf(data)}.${data}`;
}

export function unpackFragment(fragment: string): Uint8Array {
  // Mail wraps long lines, and a sentence may end right after the link.
  const [version, checksum, rest = ''] = fragment.replace(/\s|%(20|0A|0D|09)/gi, '').split('.', 3);
  if (!/^v\d{1,4}$/.test(version)) throw damagedLink('it does not begin with a format version.');
  if (version !== 'v1' && version !== 'v2') {
    throw new BoardError(`The link has format ${version}, and this release reads v1 and v2.`);
  }
  if (rest.length > MAX_DATA_CHARACTERS) throw tooBig();
  const data = rest.split(/[^\w-]/, 1)[0];
  if (checksum !== checksumOf(data)) {
    throw damagedLink('it was cut short or changed on its way. Ask for it again, and copy all of it.');
  }
  try {
    return inflateWithinLimit(fromBase64Url(data));
  } catch (error) {
    throw error instanceof BoardError ? error : damagedLink('its content cannot be unpacked.');
  }
}
