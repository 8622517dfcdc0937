import { create } from 'zustand';
import { readPreference, writePreference } from './preferences';

const STORAGE_KEY = 'k10board.theme.v1';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

function isDark(): boolean {
  const stored = readPreference(STORAGE_KEY);
  return stored === null ? systemIsDark.matches : stored === 'dark';
}

export const useTheme = create(() => ({ dark: false }));

function apply(dark: boolean): void {
  document.documentElement.dataset.theme = dark ? 'dark' : 'light';
  useTheme.setState({ dark });
}

export function toggleTheme(): void {
  const dark = !useTheme.getState().dark;
  apply(dark);
  const choice = dark ? 'dark' : 'light';
  writePreference(STORAGE_KEY, dark === systemIsDark.matches ? null : choice);
}

apply(isDark());
systemIsDark.addEventListener('change', () => apply(isDark()));
