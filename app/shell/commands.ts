import { presentStatus } from '../emulator';
import { resetLayout, useLayout } from '../project';
import { type Command, toggleTheme, useTheme } from '../ui';
import { FEATURES } from './features';
import { SHOW_PALETTE } from './Palette';
import { tabCommands } from './SidePanel';

function pickFile(): void {
  document.querySelector<HTMLElement>('.open-file input')?.click();
}

/** All that apply just now, in the palette's order. */
export function pageCommands(): Command[] {
  const status = presentStatus();
  return [
    ...FEATURES.flatMap(({ boardCommands }) => (status && boardCommands?.(status)) ?? []),
    ...(status && !useLayout.getState().debugging ? tabCommands() : []),
    { label: 'Open firmware, a project or a board file', shortcut: 'Mod+O', effect: pickFile },
    {
      label: useTheme.getState().dark ? 'Light theme' : 'Dark theme',
      shortcut: 'Alt+T',
      effect: toggleTheme,
    },
    { label: 'Restore the layout', effect: resetLayout },
    { label: 'Licences of the code in this page', effect: () => open('licences.txt', '_blank', 'noopener') },
    ...FEATURES.flatMap(({ commands }) => commands?.() ?? []),
    SHOW_PALETTE,
  ];
}
