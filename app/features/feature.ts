import type { ComponentType } from 'react';
import type { Status } from '../emulator';
import type { Demo } from '../project';
import type { Command } from '../ui';

/** A view beside the board. */
export interface Tab {
  /** Links and stored layouts hold it. */
  readonly key: string;
  readonly title: string;
  /** Lazy, so that it is no part of the first download. */
  readonly Panel: ComponentType;
  /** For a tab that not every board has. */
  applies?(board: { demo: Demo | null; sources: ReadonlyMap<string, Uint8Array> }): boolean;
}

/** What a feature adds to the page. Its `index.ts` exports it by default, and `shell/features.ts` lists it. */
export interface Feature {
  readonly tab?: Tab;
  /** By their name in the settings' file: loads the code that calls `keepSettingsOf`. */
  readonly lateSettings?: Record<string, () => Promise<unknown>>;
  /** Those that need an open board. A dialog is opened by a command's effect. */
  boardCommands?(status: Status): Command[];
  commands?(): Command[];
}
