import { create } from 'zustand';
import type { Pace } from '../../emulator';
import { keepSettingsOf } from '../../project';
import type { EncodingChoice } from './serial-text';

interface TerminalSettings {
  encoding: EncodingChoice;
  hex: boolean;
  stamps: boolean;
  plot: boolean;
  /** Shows what is typed for a UART. */
  echo: boolean;
  /** What Enter sends to a UART. */
  lineEnd: '\r' | '\n' | '\r\n';
  /** Of a paste or a file. */
  pace: Pace;
}

/** The first of each is the usual one. */
const CHOICES: { [Key in keyof TerminalSettings]: TerminalSettings[Key][] } = {
  encoding: ['auto', 'utf-8', 'gb18030', 'windows-1252'],
  hex: [false, true],
  stamps: [false, true],
  plot: [false, true],
  echo: [false, true],
  lineEnd: ['\r', '\n', '\r\n'],
  pace: ['line', 'full'],
};

function read(kept: unknown): TerminalSettings {
  const entries = Object.entries<unknown[]>(CHOICES).map(([key, choices]) => {
    const value: unknown = Object(kept)[key] ?? choices[0];
    if (!choices.includes(value)) throw new Error(`They have no valid ${key}.`);
    return [key, value];
  });
  return Object.fromEntries(entries);
}

export const useTerminalSettings = create<TerminalSettings>(() => read({}));

keepSettingsOf('terminal', {
  adopt: (kept) => useTerminalSettings.setState(read(kept)),
  present: useTerminalSettings.getState,
});
