import { lazy } from 'react';
import { showDialog } from '../../ui';
import type { Feature } from '../feature';

const Share = lazy(() => import('./Share'));

export const showShare = (): void => showDialog(Share);

export default {
  boardCommands: () => [{ label: 'Share a link', shortcut: 'Alt+L', effect: showShare }],
} satisfies Feature;
