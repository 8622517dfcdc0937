// A generator's `hz` is a recording's sample rate, or another shape's frequency. The one not in force is kept here.
import * as v from 'valibot';
import type { DeviceSpec } from '../emulator';
import { keepSettingsOf } from './settings';
import { between, checked } from './settings-schema';

const USUAL = { frequency: 1, sampleRate: 44_100 };
const HZ = between(0.01, 1e6);
const SCHEMA = v.array(v.tuple([v.string(), HZ]));

let resting = new Map<string, number>();

keepSettingsOf('generator', {
  adopt: (kept = []) => (resting = new Map(checked(SCHEMA, kept))),
  present: () => [...resting],
});

/** The `hz` that goes with a new shape. */
export function rateAfterReshaping({ id, shape, hz }: DeviceSpec, next: string): number {
  const [wasRecording, isRecording] = [shape === 'samples', next === 'samples'];
  if (wasRecording === isRecording) return Number(hz);
  const key = (recording: boolean): string => `${id} ${recording ? 'sample rate' : 'frequency'}`;
  if (v.is(HZ, Number(hz))) resting.set(key(wasRecording), Number(hz));
  return resting.get(key(isRecording)) ?? (isRecording ? USUAL.sampleRate : USUAL.frequency);
}
