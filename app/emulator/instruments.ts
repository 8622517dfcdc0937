import { create } from 'zustand';
import type { PinInstruments } from '../../emulator-worker/instruments/pin-instruments';
import type { PinFacts } from '../../emulator-worker/instruments/protocol';
import { attempt } from '../ui';
import { onFrame } from './frames';
import { emulator, lateRemote } from './worker';

export type * from '../../emulator-worker/instruments/protocol';

export const instruments = lateRemote<PinInstruments>(emulator.pinInstruments());

interface ChipFacts {
  interrupts: string[];
  pins: PinFacts[];
}

export const useChipFacts = create<ChipFacts>(() => ({ interrupts: [], pins: [] }));

function loadChipFacts(): Promise<ChipFacts | undefined> {
  const load = async (): Promise<ChipFacts> => {
    useChipFacts.setState({ interrupts: await instruments.interrupts(), pins: await instruments.pinFacts() });
    return useChipFacts.getState();
  };
  return attempt('Cannot load the instruments', load());
}

/** Undefined if they cannot be had. Of these, only the pins' functions depend on the part. */
export const chipFacts = loadChipFacts();

onFrame(({ status }) => status.partName !== undefined && loadChipFacts());

const recorded = new Map<string, string[]>();

export function recordChannels(instrument: 'analyser' | 'scope', channels: string[]): void {
  if (String(recorded.get(instrument)) === String(channels)) return;
  recorded.set(instrument, channels);
  void attempt('Cannot record that', instruments.record(instrument, channels));
}
