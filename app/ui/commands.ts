import { allCommands, PALETTE_SHORTCUT } from '../shell/commands';
import { showDialog } from './Dialog';

const ON_MAC = /Mac|iPhone|iPad/.test(navigator.userAgent);
/** A field has its own undo. */
const FIELD_SHORTCUTS = ['Mod+Z', 'Mod+Shift+Z'];

export function shortcutText(shortcut: string): string {
  return shortcut.replace('Mod', ON_MAC ? '⌘' : 'Ctrl').replace('Alt', ON_MAC ? '⌥' : 'Alt');
}

/** Option, or a layout of another script, gives another character: the key's place then names it. */
function shortcutOf({ key = '', code = '', ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  const name = /^[a-z]$/i.test(key) ? key.toUpperCase() : code.replace(/^(Key|Digit)/, '');
  return [(ctrlKey || metaKey) && 'Mod', altKey && 'Alt', shiftKey && 'Shift', name]
    .filter(Boolean)
    .join('+');
}

/** Keys that the terminal sends to the firmware never get here. */
export function listenForShortcuts(): void {
  addEventListener('keydown', (event) => {
    const typing = (event.target as Element).matches(
      'textarea, input:not([type=range], [type=radio], [type=checkbox], [type=file])',
    );
    if (event.defaultPrevented || (ON_MAC && event.altKey && typing)) return;
    const pressed = shortcutOf(event);
    if (typing && FIELD_SHORTCUTS.includes(pressed)) return;
    const effect =
      pressed === PALETTE_SHORTCUT
        ? () => showDialog('palette')
        : allCommands().find(({ shortcut }) => shortcut === pressed)?.effect;
    if (!effect) return;
    event.preventDefault();
    effect();
  });
}
