import * as v from 'valibot';
import { create } from 'zustand';
import { onNewBoard } from '../../emulator';
import { chipFacts, recordChannels, type ScopeRequest } from '../../emulator/instruments';
import { keepSettingsOf } from '../../project';
import { checked } from '../../project/settings-schema';
import { DIVISIONS } from './draw-scope';

export const MAX_SCOPE_CHANNELS = 6;

const steps = (from: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => from * [1, 2, 5][index % 3] * 10 ** Math.floor(index / 3));

/** In picoseconds: from 10 ns to 1 s for each division. */
export const BASES = steps(1e4, 25);
export const FILTERS = [0, ...steps(1e6, 16)];
export const LEVELS = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.65, 2, 2.25, 2.5, 2.75, 3];

interface Oscilloscope extends Omit<ScopeRequest, 'columns'> {
  /** Until a person chooses, the channels follow the board's small scopes. */
  automatic: boolean;
  /** The time base follows the first channel's period. */
  autoSpan: boolean;
  stacked: boolean;
}

export const useOscilloscope = create<Oscilloscope>(() => ({
  automatic: true,
  autoSpan: true,
  stacked: true,
  channels: [],
  span: 1e10,
  heldAt: null,
  trigger: null,
}));

useOscilloscope.subscribe(({ channels }) =>
  recordChannels('scope', [...new Set(channels.map(({ pin }) => pin))]),
);

/** A trigger whose pin has gone moves to the first channel. */
export function setScopeChannels(channels: Oscilloscope['channels'], automatic = false): void {
  useOscilloscope.setState(({ trigger, channels: before }) => {
    const stays = trigger ? channels.some(({ pin }) => pin === trigger.pin) : before.length > 0;
    const first =
      channels.length > 0 ? ({ pin: channels[0].pin, slope: 'rise', volts: 1.65 } as const) : null;
    return { channels, automatic, trigger: stays ? trigger : first };
  });
}

onNewBoard(() => useOscilloscope.setState({ heldAt: null }));

void chipFacts.then((facts) => {
  if (!facts) return;
  const pin = v.picklist(facts.pins.map(({ name }) => name));
  const schema = v.object({
    stacked: v.optional(v.boolean(), true),
    base: v.optional(v.picklist(BASES)),
    channels: v.optional(
      v.pipe(v.array(v.object({ pin, filter: v.picklist(FILTERS) })), v.maxLength(MAX_SCOPE_CHANNELS)),
    ),
    trigger: v.nullish(
      v.object({ pin, slope: v.picklist(['rise', 'fall']), volts: v.picklist(LEVELS) }),
      null,
    ),
  });
  keepSettingsOf('scope', {
    adopt(kept = {}) {
      const { stacked, base, channels, trigger } = checked(schema, kept);
      useOscilloscope.setState({
        ...useOscilloscope.getInitialState(),
        stacked,
        ...(base && { autoSpan: false, span: base * DIVISIONS }),
        ...(channels && { automatic: false, channels, trigger }),
      });
      if (channels && trigger) setScopeChannels(channels);
    },
    present() {
      const { stacked, autoSpan, span, automatic, channels, trigger } = useOscilloscope.getState();
      return {
        stacked,
        ...(!autoSpan && { base: span / DIVISIONS }),
        ...(!automatic && { channels, trigger }),
      };
    },
  });
});
