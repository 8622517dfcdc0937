import type { Terminal } from '@xterm/xterm';

interface Match {
  row: number;
  column: number;
  cells: number;
}

/** Letter case does not matter. A match may run over a wrapped line. */
function findAll({ buffer: { active }, cols }: Terminal, query: string): Match[] {
  const matches: Match[] = [];
  for (let row = 0, rows: number; row < active.length; row += rows) {
    for (rows = 1; active.getLine(row + rows)?.isWrapped;) rows++;
    const lines = Array.from({ length: rows }, (_, index) => active.getLine(row + index));
    if (
      !lines
        .map((line) => line?.translateToString().toLowerCase())
        .join('')
        .includes(query)
    )
      continue;
    // A character may take two cells, and a cell may hold several code units.
    let text = '';
    const cellOf: number[] = [];
    for (let index = 0; index < rows * cols; index++) {
      const cell = lines[Math.floor(index / cols)]?.getCell(index % cols);
      if (cell?.getWidth()) text += (cell.getChars() || ' ').toLowerCase();
      while (cellOf.length < text.length) cellOf.push(index);
    }
    for (let at = text.indexOf(query); at >= 0; at = text.indexOf(query, at + query.length)) {
      const [first, end] = [cellOf[at], cellOf[at + query.length] ?? rows * cols];
      matches.push({ row: row + Math.floor(first / cols), column: first % cols, cells: end - first });
    }
  }
  return matches;
}

/** Selects the match before the selection or after it, or with 0 the last. Returns what to tell the user. */
export function selectMatch(terminal: Terminal, query: string, direction: -1 | 0 | 1): string {
  const from = terminal.getSelectionPosition()?.start;
  terminal.clearSelection();
  if (query === '') return '';
  const matches = findAll(terminal, query.toLowerCase());
  if (matches.length === 0) return 'No match';
  const current = matches.findIndex(({ row, column }) => row === from?.y && column === from.x);
  const index =
    direction === 0 || current < 0
      ? matches.length - 1
      : (current + direction + matches.length) % matches.length;
  const { row, column, cells } = matches[index];
  terminal.select(column, row, cells);
  terminal.scrollToLine(Math.max(row - Math.floor(terminal.rows / 2), 0));
  return `${index + 1} of ${matches.length}`;
}
