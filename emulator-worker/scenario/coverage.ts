import type { Board } from '../board';

export interface FileCoverage {
  /** By line, how many runs reached it. */
  readonly lines: Map<number, number>;
  /** By the line that declares each. */
  readonly functions: Map<number, { name: string; runs: number }>;
}

/** By source file. */
export type Coverage = Map<string, FileCoverage>;

function fileIn(coverage: Coverage, path: string): FileCoverage {
  const file = coverage.get(path) ?? { lines: new Map(), functions: new Map() };
  coverage.set(path, file);
  return file;
}

/** Inlined ones too. Assembly declares none, and is known by its symbols. */
function functionsOf({ debugInfo, firmware }: Board, file: string): { name: string; line: number }[] {
  const declared = debugInfo.declarationsIn(file);
  const found =
    declared.length > 0
      ? declared
      : firmware.symbols.flatMap(({ kind, name, address }) => {
          const row = kind === 'function' ? debugInfo.lineAt(address) : null;
          return row?.file === file ? { name, line: row.line } : [];
        });
  return found.toSorted((a, b) => a.line - b.line);
}

/** With its class and namespace, if it has code at the address. */
function fullName({ debugInfo }: Board, name: string, address: number): string {
  const here = debugInfo.functionAt(address);
  return (here && [here, ...here.inlined].find((each) => each.name.endsWith(`::${name}`))?.name) ?? name;
}

/**
 * The result fills as the board runs. Each trap goes at its first hit, so the code is soon at full speed again.
 * A function has the lines up to the next one, and has run if one of them has: lcov refuses a file that says otherwise.
 */
export function recordCoverage(board: Board): Coverage {
  const { debugInfo } = board;
  const coverage: Coverage = new Map();
  const sourceFunctions = new Map(debugInfo.files.map((file) => [file, functionsOf(board, file)]));
  for (const { file, line, start } of debugInfo.statements) {
    // A compiler may give a line to the padding or the literals after a function.
    if (debugInfo.dataAt(start)) continue;
    const { lines, functions } = fileIn(coverage, file);
    lines.set(line, 0);
    const owner = sourceFunctions.get(file)?.findLast((each) => each.line <= line);
    if (owner && !functions.has(owner.line))
      functions.set(owner.line, { name: fullName(board, owner.name, start), runs: 0 });
    const counted = owner && functions.get(owner.line);
    const remove = board.processor.hooks.trap(start, () => {
      remove();
      lines.set(line, 1);
      if (counted) counted.runs = 1;
      return false;
    });
  }
  return coverage;
}

export function addCoverage(total: Coverage, more: Coverage): void {
  for (const [path, { lines, functions }] of more) {
    const file = fileIn(total, path);
    for (const [line, runs] of lines) file.lines.set(line, (file.lines.get(line) ?? 0) + runs);
    for (const [line, { name, runs }] of functions)
      file.functions.set(line, { name, runs: (file.functions.get(line)?.runs ?? 0) + runs });
  }
}

/** The format has no escapes. */
function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, '_');
}

function sorted<Key, Value>(map: Map<Key, Value>): [Key, Value][] {
  return [...map].sort(([a], [b]) => (a < b ? -1 : 1));
}

export function toLcov(coverage: Coverage): string {
  const records = sorted(coverage).flatMap(([path, file]) => {
    const lines = sorted(file.lines);
    const names = new Set<string>();
    const functions = sorted(file.functions).map(([declared, { name, runs }]) => {
      // genhtml needs a function to start at a line that has code.
      const line = lines.find(([number]) => number >= declared)?.[0];
      // Overloads share a name, which lcov does not allow.
      const unique = names.has(name) ? `${name}:${line}` : name;
      names.add(name);
      return { name: oneLine(unique).replaceAll(',', '_'), line, runs };
    });
    return [
      'TN:',
      `SF:${oneLine(path)}`,
      ...functions.map(({ name, line }) => `FN:${line},${name}`),
      ...functions.map(({ name, runs }) => `FNDA:${runs},${name}`),
      `FNF:${functions.length}`,
      `FNH:${functions.filter(({ runs }) => runs > 0).length}`,
      ...lines.map(([line, runs]) => `DA:${line},${runs}`),
      `LF:${lines.length}`,
      `LH:${lines.filter(([, runs]) => runs > 0).length}`,
      'end_of_record',
    ];
  });
  return records.map((record) => `${record}\n`).join('');
}
