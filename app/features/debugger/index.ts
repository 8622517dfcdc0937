import { lazy } from 'react';
import { showDebugger, useLayout } from '../../project';
import { attempt, EMBEDDED } from '../../ui';
import type { Feature } from '../feature';

export const DebuggerView = lazy(() => import('./DebuggerView'));
export const VariablesPanel = lazy(() => import('./VariablesPanel'));

export async function goToDiagnostic(index: number): Promise<void> {
  if (!EMBEDDED) showDebugger(true);
  const store = await attempt('Cannot load the debugger', import('./store'));
  await store?.debug.goToDiagnostic(index);
}

export default {
  lateSettings: { debugger: () => import('./store') },
  boardCommands() {
    const { debugging } = useLayout.getState();
    const label = debugging ? 'Show the board' : 'Show the debugger';
    return [{ label, shortcut: 'Alt+V', effect: () => showDebugger(!debugging) }];
  },
} satisfies Feature;
