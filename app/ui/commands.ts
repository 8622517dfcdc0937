import { useEffect } from 'react';

export interface Command {
  readonly label: string;
  /** Such as `Alt+R` or `F10`. `Mod` is Ctrl, or Command on a Mac. */
  readonly shortcut?: string;
  effect(): void;
}

const ON_MAC = /Mac|iPhone|iPad/.test(navigator.userAgent);
/** A field has its own undo. */
const FIELD_SHORTCUTS = ['Mod+Z', 'Mod+Shift+Z'];

/** Each gives the commands that apply just now. */
const sources = new Set<() => readonly Command[]>();

/** Returns the function that withdraws them. */
export function offerCommands(source: () => readonly Command[]): () => void {
  sources.add(source);
  return () => void sources.delete(source);
}

/** For commands that apply only while a component is shown. */
export function useCommands(source: () => readonly Command[]): void {
  useEffect(() => offerCommands(source));
}

export function allCommands(): Command[] {
  return [...sources].flatMap((source) => source());
}

export function shortcutText(shortcut: string): string {
  return shortcut.replace('Mod', ON_MAC ? '⌘' : 'Ctrl').replace('Alt', ON_MAC ? '⌥' : 'Alt');
}

/** Option, or a layout of another script, gives another character: the key's place then names it. */
function shortcutOf({ key = '', code = '', ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  const name = /^([a-z]|F\d+)$/i.test(key) ? key.toUpperCase() : code.replace(/^(Key|Digit)/, '');
  return [(ctrlKey || metaKey) && 'Mod', altKey && 'Alt', shiftKey && 'Shift', name]
    .filter(Boolean)
    .join('+');
}

function obey(event: KeyboardEvent): void {
  const typing = (event.target as Element).matches(
    'textarea, input:not([type=range], [type=radio], [type=checkbox], [type=file])',
  );
  const pressed = shortcutOf(event);
  if (event.defaultPrevented) return;
  if (typing && (FIELD_SHORTCUTS.includes(pressed) || (ON_MAC && event.altKey))) return;
  const command = allCommands().find(({ shortcut }) => shortcut === pressed);
  if (!command) return;
  event.preventDefault();
  event.stopPropagation();
  command.effect();
}

/** The terminal sends its keys to the firmware, so only a function key goes to a command before it. */
export function listenForShortcuts(): void {
  const isFunctionKey = ({ key }: KeyboardEvent): boolean => /^F\d/.test(key);
  const hasDialog = (): boolean => document.querySelector('dialog[open]') !== null;
  addEventListener('keydown', (event) => isFunctionKey(event) && !hasDialog() && obey(event), {
    capture: true,
  });
  addEventListener('keydown', (event) => !isFunctionKey(event) && obey(event));
}
