// What the debugger keeps with a board: its points and watches, and what it shows.
import * as v from 'valibot';
import { create } from 'zustand';
import type { KeptPoints } from '../../emulator/debug-session';
import { keepSettingsOf, showDebugger, useLayout } from '../../project';
import { between, checked } from '../../project/settings-schema';
import { EMBEDDED } from '../../ui';

/** With these, the settings stay within their file's limit. */
const MAX_KEPT_POINTS = 100;
export const MAX_WATCHES = 50;
export const MEMORY_PAGE_BYTES = 256;
const SRAM_U = 0x2000_0000;

export const PANE_NAMES = ['Code', 'Memory', 'Modules', 'Interrupts', 'Clocks', 'Profile', 'Checks'] as const;

const whole = (max: number): v.GenericSchema<number> => v.pipe(between(0, max), v.integer());
const word = whole(2 ** 32 - 1);

const POINT = v.object({
  spec: v.variant('kind', [
    v.object({ kind: v.literal('line'), file: v.string(), line: word }),
    v.object({ kind: v.literal('function'), name: v.string() }),
    v.object({ kind: v.literal('address'), address: word }),
    v.object({
      kind: v.literal('watch'),
      expression: v.string(),
      access: v.picklist(['write', 'read', 'access']),
      frame: word,
    }),
  ]),
  title: v.string(),
  enabled: v.boolean(),
  lost: v.boolean(),
});

const SETTINGS = v.object({
  open: v.optional(v.boolean(), false),
  pane: v.optional(v.picklist(PANE_NAMES), 'Code'),
  variables: v.optional(v.picklist(['locals', 'globals', 'core']), 'locals'),
  hex: v.optional(v.boolean(), false),
  module: v.optional(v.string(), 'SIM'),
  memory: v.optional(v.object({ start: whole(2 ** 32 - MEMORY_PAGE_BYTES), size: v.picklist([1, 2, 4]) }), {
    start: SRAM_U,
    size: 4,
  }),
  watches: v.optional(v.pipe(v.array(v.string()), v.maxLength(MAX_WATCHES)), []),
  stops: v.nullish(v.object({ build: word, points: v.array(POINT), pauseOn: v.array(v.string()) }), null),
  /** Which kept sources were read for that build: places in the list of files of its debug data. */
  sources: v.nullish(v.object({ build: word, fresh: v.array(word) }), null),
});

export type DebuggerSettings = v.InferOutput<typeof SETTINGS>;

export const useDebuggerSettings = create<DebuggerSettings>(() => checked(SETTINGS, {}));

export function notePoints({ build, points, pauseOn }: KeptPoints): void {
  const any = points.length + pauseOn.length > 0;
  useDebuggerSettings.setState({
    stops: any ? { build, points: points.slice(0, MAX_KEPT_POINTS), pauseOn } : null,
  });
}

/** `adoptPoints` is called for each board that is opened, and at once for the present one. */
export function keepDebuggerSettings(adoptPoints: (points: KeptPoints | null) => void): void {
  const wasOpened = useLayout.getState().debugging;
  keepSettingsOf('debugger', {
    adopt(kept) {
      const { open, pane, variables, hex } = useDebuggerSettings.getState();
      // A board that brings no settings leaves the view as it is.
      const settings = checked(SETTINGS, kept ?? { open, pane, variables, hex });
      useDebuggerSettings.setState(settings);
      if (kept !== undefined && !EMBEDDED) showDebugger(settings.open);
      adoptPoints(settings.stops);
    },
    present: () => useDebuggerSettings.getState(),
  });
  if (wasOpened) showDebugger(true);
  useDebuggerSettings.setState({ open: useLayout.getState().debugging });
  useLayout.subscribe(({ debugging }) => useDebuggerSettings.setState({ open: debugging }));
}
