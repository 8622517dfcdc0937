import type { Encoding } from './serial-text';

const QUESTION_MARK = 0x3f;
let gbkBytes: Map<string, number[]> | undefined;

/** Browsers encode only UTF-8, so the table is made by decoding every two-byte code. */
function gbkTable(): Map<string, number[]> {
  const decoder = new TextDecoder('gb18030');
  const table = new Map<string, number[]>();
  for (let lead = 0x81; lead <= 0xfe; lead++) {
    for (let trail = 0x40; trail <= 0xfe; trail++) {
      const character = decoder.decode(Uint8Array.of(lead, trail));
      if (!table.has(character)) table.set(character, [lead, trail]);
    }
  }
  return table;
}

export function encodeKeys(text: string, encoding: Encoding): Uint8Array {
  if (encoding === 'utf-8') return new TextEncoder().encode(text);
  if (encoding === 'windows-1252')
    return Uint8Array.from([...text], (character) =>
      character <= '\xff' ? character.charCodeAt(0) : QUESTION_MARK,
    );
  return Uint8Array.from(
    [...text].flatMap((character) =>
      character < '\x80'
        ? character.charCodeAt(0)
        : ((gbkBytes ??= gbkTable()).get(character) ?? QUESTION_MARK),
    ),
  );
}
