import { lazy } from 'react';
import { CAN_WATCH, exportFlash, pickAndWatch, saveProject } from '../../project';
import { showDialog } from '../../ui';
import type { Feature } from '../feature';

const Boards = lazy(() => import('./Boards'));

export const showBoards = (): void => showDialog(Boards);

export default {
  boardCommands: () => [
    { label: 'Save project file', shortcut: 'Mod+S', effect: saveProject },
    { label: 'Export flash', effect: exportFlash },
  ],
  commands: () => [
    ...(CAN_WATCH ? [{ label: 'Open and watch a file', effect: pickAndWatch }] : []),
    { label: 'Your boards', shortcut: 'Alt+B', effect: showBoards },
  ],
} satisfies Feature;
