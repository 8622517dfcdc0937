import { create } from 'zustand';
import type { EncodingChoice } from '../terminal/serial-text';

export interface TerminalSettings {
  encoding: EncodingChoice;
  hex: boolean;
  stamps: boolean;
  plot: boolean;
  /** Shows what is typed for a UART. */
  echo: boolean;
  /** What Enter sends to a UART. */
  lineEnd: '\r' | '\n' | '\r\n';
}

export const useTerminalSettings = create<TerminalSettings>(() => ({
  encoding: 'auto',
  hex: false,
  stamps: false,
  plot: false,
  echo: false,
  lineEnd: '\r',
}));
