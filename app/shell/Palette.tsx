import { type KeyboardEvent, type ReactElement, useEffect, useState } from 'react';
import { allCommands, closing, Dialog, shortcutText, showDialog } from '../ui';
import './palette.css';

const STEPS: Record<string, number | undefined> = { ArrowUp: -1, ArrowDown: 1 };

/** The palette is not lazy: keys that follow its shortcut must reach it. */
export const SHOW_PALETTE = { label: 'Commands', shortcut: 'Mod+K', effect: () => showDialog(Palette) };

function Palette(): ReactElement {
  const [commands] = useState(() => allCommands().filter((command) => command !== SHOW_PALETTE));
  const [query, setQuery] = useState('');
  const [chosen, setChosen] = useState(0);
  const words = query.toLowerCase().split(/\s+/);
  const found = commands.filter(({ label }) => words.every((word) => label.toLowerCase().includes(word)));
  useEffect(
    () => void document.getElementById(`command-${chosen}`)?.scrollIntoView({ block: 'nearest' }),
    [chosen],
  );

  function onKeyDown(event: KeyboardEvent): void {
    const step = STEPS[event.key];
    if (found.length === 0 || (!step && event.key !== 'Enter')) return;
    event.preventDefault();
    if (step) setChosen((chosen + step + found.length) % found.length);
    else closing(found[chosen].effect)();
  }

  return (
    <Dialog title="Commands" className="palette">
      <input
        role="combobox"
        aria-label="Command"
        aria-controls="commands"
        aria-expanded={found.length > 0}
        aria-activedescendant={found.length > 0 ? `command-${chosen}` : undefined}
        placeholder="Type a command or a demo’s name"
        value={query}
        onChange={({ target }) => {
          setQuery(target.value);
          setChosen(0);
        }}
        onKeyDown={onKeyDown}
      />
      <ul id="commands" role="listbox" aria-label="Matches" hidden={found.length === 0}>
        {found.map((command, index) => (
          <li
            key={index}
            id={`command-${index}`}
            role="option"
            aria-selected={index === chosen}
            onClick={closing(command.effect)}
          >
            {command.label} {command.shortcut && <kbd>{shortcutText(command.shortcut)}</kbd>}
          </li>
        ))}
      </ul>
      {found.length === 0 && <p className="placeholder">No command has those words.</p>}
    </Dialog>
  );
}
