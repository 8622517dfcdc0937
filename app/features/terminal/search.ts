import { SearchAddon } from '@xterm/addon-search';
import type { Terminal } from '@xterm/xterm';

const addons = new WeakMap<Terminal, SearchAddon>();

function addonOf(terminal: Terminal): SearchAddon {
  let addon = addons.get(terminal);
  if (!addon) {
    addons.set(terminal, (addon = new SearchAddon()));
    terminal.loadAddon(addon);
  }
  return addon;
}

/** Of the matches before a cell. The add-on counts only those that it highlights, which are a thousand at most. */
function countMatches(
  { buffer: { active } }: Terminal,
  query: string,
  end = { x: 0, y: active.length },
): number {
  let text = '';
  for (let row = 0; row <= end.y; row++) {
    const line = active.getLine(row);
    if (!line?.isWrapped) text += '\n';
    text += line?.translateToString(true, 0, row === end.y ? end.x : undefined) ?? '';
  }
  return text.toLowerCase().split(query.toLowerCase()).length - 1;
}

/** Selects the match before the selection or after it, or with 0 the last. Returns what to tell the user. */
export function selectMatch(terminal: Terminal, query: string, direction: -1 | 0 | 1): string {
  if (direction === 0) terminal.clearSelection();
  if (query === '') return '';
  const addon = addonOf(terminal);
  const found = direction > 0 ? addon.findNext(query) : addon.findPrevious(query);
  if (!found) return 'No match';
  const before = countMatches(terminal, query, terminal.getSelectionPosition()?.start);
  return `${before + 1} of ${countMatches(terminal, query)}`;
}
