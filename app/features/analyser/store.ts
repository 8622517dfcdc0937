import * as v from 'valibot';
import { create } from 'zustand';
import { emulator, onFrame } from '../../emulator';
import {
  chipFacts,
  type DecoderSpec,
  instruments,
  type LogicRequest,
  recordChannels,
} from '../../emulator/instruments';
import { keepSettingsOf } from '../../project';
import { between, checked } from '../../project/settings-schema';
import { attempt } from '../../ui';

export const MAX_CHANNELS = 16;
export const MAX_DECODERS = 6;
export const BAUD = { min: 10, max: 50_000_000 };
/** Picoseconds across the screen: from two cycles at 100 MHz. */
const SPANS = { min: 2e4, max: 1e14 };

interface Analyser extends Omit<LogicRequest, 'columns' | 'listsAll'> {
  /** Until a person chooses, the channels and decoders follow what the firmware uses. */
  automatic: boolean;
  cursors: [a: number | null, b: number | null];
  /** Where the analyser last took the board. */
  visited: number | null;
  /** The channel that the keyboard moves along. */
  row: number;
}

export const useAnalyser = create<Analyser>(() => ({
  automatic: true,
  channels: [],
  decoders: [],
  span: 1e10,
  start: null,
  trigger: null,
  cursors: [null, null],
  visited: null,
  row: 0,
}));

useAnalyser.subscribe(({ channels }) => recordChannels('analyser', channels));

onFrame(({ status }) => {
  // A new board has none of the old one's moments.
  if (status.generation !== undefined)
    useAnalyser.setState({ start: null, cursors: [null, null], visited: null });
  if (status.running) useAnalyser.setState({ start: null, visited: null });
});

/** Pauses the board, and puts it at the moment of cursor A. */
export async function goToCursor(): Promise<void> {
  const [time] = useAnalyser.getState().cursors;
  if (time === null) return;
  await attempt(
    'Cannot go there',
    instruments.momentAt(time).then((moment) => emulator.runner.travelTo(moment)),
  );
  useAnalyser.setState({ visited: time });
}

export const pinsOf = (decoder: DecoderSpec): string[] => Object.values(decoder.pins).filter(Boolean);

/** A decoder's pins become channels. Does nothing if there is no room for them. */
export function setLines(wanted: string[], decoders: DecoderSpec[]): boolean {
  const channels = [...new Set([...wanted, ...decoders.flatMap(pinsOf)])];
  if (channels.length > MAX_CHANNELS) return false;
  useAnalyser.setState(({ trigger, row }) => ({
    automatic: false,
    channels,
    decoders,
    trigger: trigger && channels.includes(trigger.channel) ? trigger : null,
    row: Math.max(Math.min(row, channels.length - 1), 0),
  }));
  return true;
}

export function removeChannel(name: string): void {
  const { channels, decoders } = useAnalyser.getState();
  setLines(
    channels.filter((other) => other !== name),
    decoders.filter((decoder) => !pinsOf(decoder).includes(name)),
  );
}

/** Keeps the time at this share of the width in its place. */
export function zoom(factor: number, share: number): void {
  useAnalyser.setState(({ span, start }) => {
    const next = Math.min(Math.max(span * factor, SPANS.min), SPANS.max);
    return { span: next, start: start === null ? null : start + (span - next) * share };
  });
}

type Kept = Pick<Analyser, 'span'> & Partial<Pick<Analyser, 'channels' | 'decoders' | 'trigger'>>;

function schemaOf(pins: string[], interrupts: string[]): v.GenericSchema<unknown, Kept> {
  const pin = v.picklist(pins);
  const channel = v.picklist([...pins, ...interrupts]);
  const baud = between(BAUD.min, BAUD.max);
  const decoder = v.variant('kind', [
    v.object({
      kind: v.literal('uart'),
      pins: v.object({ line: pin }),
      baud,
      parity: v.picklist(['none', 'even', 'odd']),
    }),
    v.object({
      kind: v.literal('spi'),
      pins: v.object({ clock: pin, data: pin, select: v.picklist([...pins, '']) }),
      mode: v.picklist([0, 1, 2, 3]),
      bits: v.pipe(between(4, 16), v.integer()),
    }),
    v.object({ kind: v.literal('i2c'), pins: v.object({ scl: pin, sda: pin }) }),
    v.object({ kind: v.literal('can'), pins: v.object({ line: pin }), baud }),
  ]);
  const trigger = v.pipe(
    v.object({ channel, slope: v.picklist(['rise', 'fall', 'either']) }),
    v.transform((edge) => ({ ...edge, after: null })),
  );
  return v.object({
    span: between(SPANS.min, SPANS.max),
    channels: v.optional(v.pipe(v.array(channel), v.maxLength(MAX_CHANNELS))),
    decoders: v.optional(v.pipe(v.array(decoder), v.maxLength(MAX_DECODERS))),
    trigger: v.nullish(trigger),
  });
}

void chipFacts.then((facts) => {
  if (!facts) return;
  const schema = schemaOf(
    facts.pins.map(({ name }) => name),
    facts.interrupts,
  );
  keepSettingsOf('analyser', {
    adopt(kept) {
      const initial = useAnalyser.getInitialState();
      const settings: Kept = kept === undefined ? { span: initial.span } : checked(schema, kept);
      const { span, channels, decoders = [], trigger = null } = settings;
      useAnalyser.setState({ ...initial, span, trigger: channels ? trigger : null });
      if (channels && !setLines(channels, decoders))
        throw new Error(`They need more than ${MAX_CHANNELS} channels.`);
    },
    present() {
      const { automatic, span, channels, decoders, trigger } = useAnalyser.getState();
      const edge = trigger && { channel: trigger.channel, slope: trigger.slope };
      return automatic ? { span } : { span, channels, decoders, trigger: edge };
    },
  });
});
