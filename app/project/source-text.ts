const SOURCE_NAME = /\.(c|h|cc|cp|cpp|cxx|c\+\+|hh|hpp|hxx|inc|inl|ino|tcc|s|sx|asm|s79|rs)$/i;
const SAMPLE_BYTES = 2000;

export function isSourceName(name: string): boolean {
  return SOURCE_NAME.test(name);
}

function readsAs(encoding: string, bytes: Uint8Array): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

function encodingOf(bytes: Uint8Array): string {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const [even, odd] = [0, 1].map((half) => sample.filter((byte, at) => byte === 0 && at % 2 === half).length);
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (odd > sample.length / 8 && even < odd / 2))
    return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (even > sample.length / 8 && odd < even / 2))
    return 'utf-16be';
  if (readsAs('utf-8', bytes)) return 'utf-8';
  // Accented letters mostly stand alone; a Chinese character is a pair of high bytes.
  let [high, paired] = [0, 0];
  bytes.forEach((byte, at) => {
    high += byte >> 7;
    paired += (byte & (bytes[at - 1] | bytes[at + 1])) >> 7;
  });
  return paired > 0.7 * high ? 'gb18030' : 'windows-1252';
}

/** The file's lines, numbered as a compiler numbers them. */
export function decodeSource(bytes: Uint8Array): string[] {
  const lines = new TextDecoder(encodingOf(bytes)).decode(bytes).split(/\r\n|\r|\n/);
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
}

/** Of the paths with the wanted file's name, the one that shares most folders with it; of equals, the last. */
export function bestMatch(paths: string[], wanted: string): string | null {
  const backwards = (path: string): string[] => path.toLowerCase().split(/[\\/]/).reverse();
  const parts = backwards(wanted);
  let best = { path: null as string | null, shared: 1 };
  for (const path of paths) {
    const own = backwards(path);
    const shared = [...own, null].findIndex((part, index) => part !== parts[index]);
    if (shared >= best.shared) best = { path, shared };
  }
  return best.path;
}
