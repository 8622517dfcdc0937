import { actions } from '../../project';
import type { Feature } from '../feature';

export default {
  boardCommands: ({ running }) => [
    { label: running ? 'Pause' : 'Run', shortcut: 'Alt+P', effect: running ? actions.pause : actions.run },
    { label: 'Reset', shortcut: 'Alt+R', effect: actions.reset },
    { label: 'Power cycle', shortcut: 'Alt+Shift+R', effect: actions.powerCycle },
  ],
} satisfies Feature;
