// The sizes of the panels, and the view that is shown.
import { create } from 'zustand';
import { EMBEDDED, readPreference, writePreference } from '../ui';

const STORAGE_KEY = 'k10board.layout';
const LAYOUT_VERSION = 1;
const MAX_VIEW_LENGTH = 40;
export const SHARE_RANGE = { min: 15, max: 85 };

interface Layout {
  /** Percent of the width. Null leaves it to the style sheet. */
  board: number | null;
  /** Percent of the side's height. */
  terminal: number | null;
  view: string;
}

const INITIAL: Layout = { board: null, terminal: null, view: 'instruments' };

/** While `debugging`, the debugger takes the place of the board and its instruments. That is no part of a stored layout. */
export const useLayout = create<Layout & { debugging: boolean }>(() => ({ ...INITIAL, debugging: false }));

export function useDebugging(): boolean {
  return useLayout(({ debugging }) => debugging);
}

export function showDebugger(debugging: boolean): void {
  useLayout.setState({ debugging });
}

function share(value: unknown): number | null {
  return typeof value === 'number' ? Math.min(Math.max(value, SHARE_RANGE.min), SHARE_RANGE.max) : null;
}

/** A layout that cannot be read is passed over. */
export function adoptLayout(text: string): void {
  try {
    const { version, board, terminal, view } = JSON.parse(text);
    if (version !== LAYOUT_VERSION) return;
    const known = typeof view === 'string' ? view.slice(0, MAX_VIEW_LENGTH) : INITIAL.view;
    useLayout.setState({ board: share(board), terminal: share(terminal), view: known });
  } catch {
    return;
  }
}

function layoutText(): string {
  const { board, terminal, view } = useLayout.getState();
  return JSON.stringify({ version: LAYOUT_VERSION, board, terminal, view });
}

export function layoutFile(): Uint8Array {
  return new TextEncoder().encode(layoutText());
}

export function resize(panel: 'board' | 'terminal', percent: number | null): void {
  useLayout.setState({ [panel]: share(percent) });
}

export function showView(view: string): void {
  useLayout.setState({ view: view.slice(0, MAX_VIEW_LENGTH) });
}

export function resetLayout(): void {
  useLayout.setState(INITIAL);
}

if (!EMBEDDED) {
  adoptLayout(readPreference(STORAGE_KEY) ?? '');
  useLayout.subscribe(() => writePreference(STORAGE_KEY, layoutText()));
}
