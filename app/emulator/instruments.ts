// The worker's recordings. Only lazily loaded parts of the page import this.
import type { Remote } from 'comlink';
import { create } from 'zustand';
import type { PinInstruments } from '../../emulator-worker/instruments/pin-instruments';
import type * as Asked from '../../emulator-worker/instruments/protocol';
import { showProblem } from '../ui/problem';
import { saveFile } from '../ui/save-file';
import { host, onFrame } from './worker';

export type * from '../../emulator-worker/instruments/protocol';

type Desk = Remote<PinInstruments>;
type Instrument = 'analyser' | 'scope';

interface ChipFacts {
  interrupts: string[];
  pins: Asked.PinFacts[];
}

export const useChipFacts = create<ChipFacts>(() => ({
  interrupts: [],
  pins: [],
}));

const recorded = new Map<Instrument, string[]>();
const desk = host.pinInstruments() as unknown as Promise<Desk>;

/** A refusal is shown under this title, not thrown. */
function attempt<Result>(title: string, work: (desk: Desk) => Promise<Result>): Promise<Result | null> {
  return desk.then(work).catch((error: unknown) => {
    showProblem(title, error);
    return null;
  });
}

function loadChipFacts(): Promise<ChipFacts | null> {
  return attempt('Cannot load the instruments', async (remote) => {
    const facts = { interrupts: await remote.interrupts(), pins: await remote.pinFacts() };
    useChipFacts.setState(facts);
    return facts;
  });
}

/** Null if they cannot be had. Of these, only the pins' functions depend on the part. */
export const chipFacts = loadChipFacts();

onFrame(({ status }) => status.partName !== undefined && void loadChipFacts());

export const instruments = {
  record(instrument: Instrument, channels: string[]): void {
    if (String(recorded.get(instrument)) === String(channels)) return;
    recorded.set(instrument, channels);
    void attempt('Cannot record that', (remote) => remote.record(instrument, channels));
  },
  logic: (request: Asked.LogicRequest) =>
    attempt('The analyser has failed', (remote) => remote.logic(request)),
  scope: (request: Asked.ScopeRequest) => attempt('The scope has failed', (remote) => remote.scope(request)),
  edgeNear: (channel: string, time: number, reach: number) =>
    attempt('Cannot find the edge', (remote) => remote.edgeNear(channel, time, reach)),
  edgeFrom: (channel: string, time: number, direction: 1 | -1) =>
    attempt('Cannot find the edge', (remote) => remote.edgeFrom(channel, time, direction)),
  travelTo: (time: number) =>
    attempt('Cannot go there', async (remote) => host.travelTo(await remote.momentAt(time))),
  saveVcd: (channels: string[], from: number, to: number) =>
    attempt('Cannot save the view', async (remote) =>
      saveFile('analyser.vcd', await remote.vcd(channels, from, to)),
    ),
};
