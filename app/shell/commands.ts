// All that the palette offers. A command with a shortcut also answers to it anywhere on the page.
import { presentStatus } from '../emulator/worker';
import { commands as board } from '../project/actions';
import { exportFlash, saveProject } from '../project/keeping';
import { resetLayout } from '../project/layout';
import { openDemo, useFirmware } from '../project/opening';
import { showDebugger, useView } from '../project/view';
import { CAN_WATCH, pickAndWatch } from '../project/watch';
import { showDialog } from '../ui/Dialog';
import { toggleTheme, useTheme } from '../ui/theme';

export interface Command {
  readonly label: string;
  /** Such as `Alt+R` or `F10`. `Mod` is Ctrl, or Command on a Mac. */
  readonly shortcut?: string;
  effect(): void;
}

export const PALETTE_SHORTCUT = 'Mod+K';

/** Each gives the commands that apply just now. */
const sources = new Set<() => readonly Command[]>();

/** For a panel's own commands. Returns the function that withdraws them. */
export function offerCommands(source: () => readonly Command[]): () => void {
  sources.add(source);
  return () => void sources.delete(source);
}

function boardCommands(): Command[] {
  const status = presentStatus();
  if (!status) return [];
  const { debugging } = useView.getState();
  return [
    {
      label: status.running ? 'Pause' : 'Run',
      shortcut: 'Alt+P',
      effect: status.running ? board.pause : board.run,
    },
    { label: 'Reset', shortcut: 'Alt+R', effect: board.reset },
    { label: 'Power cycle', shortcut: 'Alt+Shift+R', effect: board.powerCycle },
    {
      label: debugging ? 'Show the board' : 'Show the debugger',
      shortcut: 'Alt+V',
      effect: () => showDebugger(!debugging),
    },
    ...(status.undoable
      ? [{ label: `Undo: ${status.undoable.text}`, shortcut: 'Mod+Z', effect: board.undo }]
      : []),
    ...(status.redoable
      ? [{ label: `Redo: ${status.redoable}`, shortcut: 'Mod+Shift+Z', effect: board.redo }]
      : []),
    { label: 'Share a link', shortcut: 'Alt+L', effect: () => showDialog('share') },
    { label: 'Save project file', shortcut: 'Mod+S', effect: saveProject },
    { label: 'Save this run as a test scenario', effect: () => showDialog('recorder') },
    { label: 'Export flash', effect: exportFlash },
  ];
}

function pageCommands(): Command[] {
  const pickFile = (): void => document.querySelector<HTMLElement>('.open-file input')?.click();
  return [
    { label: 'Open firmware, a project or a board file', shortcut: 'Mod+O', effect: pickFile },
    ...(CAN_WATCH ? [{ label: 'Open and watch a file', effect: pickAndWatch }] : []),
    { label: 'Your boards', shortcut: 'Alt+B', effect: () => showDialog('boards') },
    { label: 'Demo gallery', shortcut: 'Alt+G', effect: () => showDialog('gallery') },
    {
      label: useTheme.getState().dark ? 'Light theme' : 'Dark theme',
      shortcut: 'Alt+T',
      effect: toggleTheme,
    },
    { label: 'Restore the layout', effect: resetLayout },
    { label: 'Licences of the code in this page', effect: () => open('licences.txt', '_blank', 'noopener') },
  ];
}

function demoCommands(): Command[] {
  return useFirmware
    .getState()
    .demos.map((demo) => ({ label: `Demo: ${demo.title}`, effect: () => openDemo(demo) }));
}

export function allCommands(): Command[] {
  return [boardCommands, ...sources, pageCommands, demoCommands].flatMap((source) => source());
}
