import { lazy } from 'react';
import { actions } from '../../project';
import type { Feature } from '../feature';

export default {
  tab: { key: 'wiring', title: 'Wiring', Panel: lazy(() => import('./WiringPanel')) },
  boardCommands: ({ undoable, redoable }) => [
    ...(undoable ? [{ label: `Undo: ${undoable.text}`, shortcut: 'Mod+Z', effect: actions.undo }] : []),
    ...(redoable ? [{ label: `Redo: ${redoable}`, shortcut: 'Mod+Shift+Z', effect: actions.redo }] : []),
  ],
} satisfies Feature;
