import { type ReactElement, useEffect, useEffectEvent, useRef } from 'react';
import { useStatus } from '../../emulator/worker';
import { commands } from '../../project/actions';
import { Glyph, type GlyphName } from './controls';
import { debug, useDebugger } from './store';
import { lineText } from './text';

interface Command {
  label: string;
  /** Shown beside the glyph. */
  caption?: string;
  glyph: GlyphName;
  keys: string;
  act(): unknown;
}

const GROUPS: Command[][] = [
  [
    { label: 'Run back', caption: 'Run back', glyph: 'runBack', keys: 'Shift+F8', act: debug.runBack },
    {
      label: 'Step back',
      caption: 'Back',
      glyph: 'back',
      keys: 'Shift+F10',
      act: () => debug.stepBack('line'),
    },
  ],
  [
    { label: 'Step over', caption: 'Over', glyph: 'over', keys: 'F10', act: () => debug.step('over') },
    { label: 'Step into', caption: 'Into', glyph: 'into', keys: 'F11', act: () => debug.step('into') },
    { label: 'Step out', caption: 'Out', glyph: 'out', keys: 'Shift+F11', act: () => debug.step('out') },
  ],
  [
    {
      label: 'Back one instruction',
      glyph: 'previous',
      keys: 'Shift+F7',
      act: () => debug.stepBack('instruction'),
    },
    { label: 'Step one instruction', glyph: 'next', keys: 'F7', act: () => debug.step('instruction') },
  ],
];

function useShortcuts(): void {
  const running = useStatus('running');
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    if (event.ctrlKey || event.altKey || event.metaKey || document.querySelector('dialog[open]')) return;
    const keys = `${event.shiftKey ? 'Shift+' : ''}${event.key}`;
    const others: Partial<Record<string, () => void>> = {
      F5: commands.run,
      F6: commands.pause,
      F8: running ? commands.pause : commands.run,
    };
    const act = others[keys] ?? GROUPS.flat().find((command) => command.keys === keys)?.act;
    if (!act) return;
    event.preventDefault();
    event.stopPropagation();
    act();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKey(event);
    addEventListener('keydown', listener, true);
    return () => removeEventListener('keydown', listener, true);
  }, []);
}

/** Modal, as the board is not where the page shows it. */
function Searching({ title, progress }: { title: string; progress: number }): ReactElement {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} className="searching" aria-label={title} onCancel={debug.cancelSearch}>
      <h2>{title}</h2>
      <p className="row">
        <progress aria-label="Past searched" value={progress} />
        <button onClick={debug.cancelSearch}>Cancel</button>
      </p>
    </dialog>
  );
}

export function Steps(): ReactElement {
  const { state, search } = useDebugger();
  const top = state?.stack.at(0);
  useShortcuts();
  return (
    <div className="steps">
      {GROUPS.map((group) => (
        <div className="joined" key={group[0].label}>
          {group.map(({ label, caption, glyph, keys, act }) => (
            <button
              key={label}
              aria-label={label}
              aria-keyshortcuts={keys}
              title={`${label} (${keys})`}
              onClick={act}
            >
              <Glyph name={glyph} />
              {caption}
            </button>
          ))}
        </div>
      ))}
      <p role="status" aria-label="Where the board stands">
        {top ? (
          <>
            <strong className="name">{lineText(top)}</strong> {top.function && `in ${top.function}. `}
            {state?.stop}
          </>
        ) : (
          (state?.stepping ?? 'Running. Pause, or set a breakpoint.')
        )}
      </p>
      {search && <Searching {...search} />}
    </div>
  );
}
