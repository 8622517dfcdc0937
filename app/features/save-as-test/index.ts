import { lazy } from 'react';
import { showDialog } from '../../ui';
import type { Feature } from '../feature';

const SaveAsTest = lazy(() => import('./SaveAsTest'));

export const showSaveAsTest = (): void => showDialog(SaveAsTest);

export default {
  boardCommands: () => [{ label: 'Save this run as a test scenario', effect: showSaveAsTest }],
} satisfies Feature;
