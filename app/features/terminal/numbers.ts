const MAX_SERIES = 8;
export const PLOTTED_LINES = 500;
const MAX_LINE_LENGTH = 400;

/** A number that is no part of a word, with the word before it. */
const NUMBER =
  /(?:([\p{L}_][\p{L}\w]*)\s*[:=\s]\s*)?(?<![\w.])([-+]?(?:0x[\da-f]+|\d+(?:\.\d+)?(?:e[-+]?\d+)?))/giu;
// eslint-disable-next-line no-control-regex -- Colours are not numbers.
const ESCAPES = /\x1b\[[\d;?]*[A-Za-z]/g;

/** A number goes by the word before it, or else by its place in the line. */
export function numbersIn(line: string): Map<string, number> {
  const found = new Map<string, number>();
  for (const [, label, digits] of line.replace(ESCAPES, '').matchAll(NUMBER)) {
    const value = digits.startsWith('-') ? -Number(digits.slice(1)) : Number(digits.replace('+', ''));
    if (Number.isFinite(value)) found.set(label && !found.has(label) ? label : `#${found.size + 1}`, value);
  }
  return found;
}

/** The numbers of the latest lines that have any. */
export class NumberLog {
  lines: Map<string, number>[] = [];
  private rest = '';

  add(text: string): void {
    const lines = (this.rest + text).split(/[\r\n]+/);
    this.rest = (lines.pop() ?? '').slice(0, MAX_LINE_LENGTH);
    const fresh = lines.slice(-2 * PLOTTED_LINES).map((line) => numbersIn(line.slice(0, MAX_LINE_LENGTH)));
    this.lines = [...this.lines, ...fresh.filter(({ size }) => size > 0)].slice(-PLOTTED_LINES);
  }

  /** Those of the latest lines, in the order in which they first came. */
  get names(): string[] {
    const all = this.lines.flatMap((line) => [...line.keys()]);
    const latest = new Set([...new Set(all.toReversed())].slice(0, MAX_SERIES));
    return [...new Set(all)].filter((name) => latest.has(name));
  }
}
