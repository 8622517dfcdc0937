export interface Token {
  kind: string;
  text: string;
}

const KEYWORDS =
  'bool break case char const continue default do double else enum extern false float for goto if inline int long ' +
  'return short signed sizeof static struct switch true typedef union unsigned void volatile while u?int\\d+_t';

// What is left open runs to the end, so that no text is scanned twice.
const TOKEN = new RegExp(
  [
    String.raw`(?<comment>/\*[^]*?(?:\*/|$)|//.*)`,
    String.raw`(?<literal>"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n]){1,4}'|\b\d\w*)`,
    String.raw`(?<keyword>#\w+|\b(?:${KEYWORDS.replaceAll(' ', '|')})\b)`,
    String.raw`(?<plain>\w+|\s+|[^])`,
  ].join('|'),
  'g',
);

/** Splits lines of C for colouring. */
export function tokenLines(lines: string[]): Token[][] {
  const result: Token[][] = [[]];
  for (const { 0: match, groups = {} } of lines.join('\n').matchAll(TOKEN)) {
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined) ?? 'plain';
    match.split('\n').forEach((text, index) => {
      if (index > 0) result.push([]);
      const line = result[result.length - 1];
      const last = line.at(-1);
      if (last?.kind === kind) last.text += text;
      else line.push({ kind, text });
    });
  }
  return result;
}
