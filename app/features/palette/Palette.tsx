import { type KeyboardEvent, type ReactElement, useEffect, useState } from 'react';
import { allCommands, type Command } from '../../shell/commands';
import { shortcutText } from '../../ui/commands';
import { closeDialog, Dialog } from '../../ui/Dialog';

const STEPS: Record<string, number | undefined> = { ArrowUp: -1, ArrowDown: 1 };

function perform({ effect }: Command): void {
  closeDialog();
  effect();
}

export default function Palette(): ReactElement {
  const [commands] = useState(allCommands);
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
    else perform(found[chosen]);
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
            key={command.label}
            id={`command-${index}`}
            role="option"
            aria-selected={index === chosen}
            onClick={() => perform(command)}
          >
            {command.label} {command.shortcut && <kbd>{shortcutText(command.shortcut)}</kbd>}
          </li>
        ))}
      </ul>
      {found.length === 0 && <p className="placeholder">No command has those words.</p>}
    </Dialog>
  );
}
