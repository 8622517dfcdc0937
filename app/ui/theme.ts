import { create } from 'zustand';

const STORAGE_KEY = 'k10board.theme.v1';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

function isDark(): boolean {
  try {
    const stored = localStorage.getItem(STORAGE_KEY);
    return stored === null ? systemIsDark.matches : stored === 'dark';
  } catch {
    return systemIsDark.matches;
  }
}

export const useTheme = create(() => ({ dark: false }));

function apply(dark: boolean): void {
  document.documentElement.dataset.theme = dark ? 'dark' : 'light';
  useTheme.setState({ dark });
}

export function toggleTheme(): void {
  const dark = !useTheme.getState().dark;
  apply(dark);
  try {
    if (dark === systemIsDark.matches) localStorage.removeItem(STORAGE_KEY);
    else localStorage.setItem(STORAGE_KEY, dark ? 'dark' : 'light');
  } catch {
    // With storage blocked, the choice lasts for this visit.
  }
}

apply(isDark());
systemIsDark.addEventListener('change', () => apply(isDark()));
