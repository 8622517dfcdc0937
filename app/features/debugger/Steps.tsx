import { type ReactElement, useEffect, useRef } from 'react';
import { presentStatus } from '../../emulator';
import { actions } from '../../project';
import { type Command, Icon, type IconName, useCommands } from '../../ui';
import { lineText } from './Stops';
import { debug, useDebugger } from './store';

interface StepCommand extends Command {
  readonly icon: IconName;
  /** Shown beside the icon. */
  readonly caption?: string;
}

const GROUPS: StepCommand[][] = [
  [
    { label: 'Run back', caption: 'Run back', icon: 'runBack', shortcut: 'Shift+F8', effect: debug.runBack },
    {
      label: 'Step back',
      caption: 'Back',
      icon: 'back',
      shortcut: 'Shift+F10',
      effect: () => debug.stepBack('line'),
    },
  ],
  [
    { label: 'Step over', caption: 'Over', icon: 'over', shortcut: 'F10', effect: () => debug.step('over') },
    { label: 'Step into', caption: 'Into', icon: 'into', shortcut: 'F11', effect: () => debug.step('into') },
    {
      label: 'Step out',
      caption: 'Out',
      icon: 'out',
      shortcut: 'Shift+F11',
      effect: () => debug.step('out'),
    },
  ],
  [
    {
      label: 'Back one instruction',
      icon: 'previous',
      shortcut: 'Shift+F7',
      effect: () => debug.stepBack('instruction'),
    },
    { label: 'Step one instruction', icon: 'next', shortcut: 'F7', effect: () => debug.step('instruction') },
  ],
];

function stepCommands(): Command[] {
  return [
    { label: 'Run', shortcut: 'F5', effect: actions.run },
    { label: 'Pause', shortcut: 'F6', effect: actions.pause },
    { label: 'Run or pause', shortcut: 'F8', effect: presentStatus()?.running ? actions.pause : actions.run },
    ...GROUPS.flat(),
  ];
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
  useCommands(stepCommands);
  return (
    <div className="steps">
      {GROUPS.map((group) => (
        <div className="joined" key={group[0].label}>
          {group.map(({ label, caption, icon, shortcut, effect }) => (
            <button
              key={label}
              aria-label={label}
              aria-keyshortcuts={shortcut}
              title={`${label} (${shortcut})`}
              onClick={effect}
            >
              <Icon name={icon} />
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
