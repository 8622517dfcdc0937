// What the page needs to know to tell whether a text is the source of this firmware.
import type { DebugInfo } from '../../firmware/dwarf';
import type { Landmarks } from './protocol';

export function landmarksOf(info: DebugInfo, file: string): Landmarks {
  const columns = new Map<number, Set<number>>();
  for (const row of [...info.rows, ...info.statements])
    if (row.file === file)
      columns.set(row.line, (columns.get(row.line) ?? new Set<number>()).add(row.column));
  return {
    functions: info.declarationsIn(file).map(({ name, line }) => [line, name]),
    code: [...columns].map(([line, own]) => [line, [...own]]),
  };
}
