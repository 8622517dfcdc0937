// What the devices show. The worker sends only what has changed.
import { useEffect, useEffectEvent, useState } from 'react';
import { pullAfterFrames, useStatus } from '../../emulator';
import { deviceEditor, type Reading } from '../../emulator/device-editor';

/** React lays out at most this often. */
const SLOW_INTERVAL_MS = 100;

const latest = new Map<string, Reading>();
const listeners = new Set<() => void>();

async function pull(): Promise<void> {
  for (const [id, reading] of await deviceEditor.changes())
    latest.set(id, { picture: latest.get(id)?.picture, ...reading });
  for (const listener of listeners) listener();
}

pullAfterFrames('Cannot show the devices', () => listeners.size > 0, pull);

/** For fast data: the listener is called when the device has changed, and causes no render. */
export function useReading<View>(
  id: string,
  listener: (reading: Reading<View>) => void,
  intervalMs = 0,
): void {
  // Readings and the wiring come apart, so for a moment an id may name a device of another type.
  const type = useStatus('devices').find((device) => device.id === id)?.type;
  const tell = useEffectEvent(listener);
  useEffect(() => {
    let [told, due]: [Reading | undefined, number] = [undefined, 0];
    const look = (): void => {
      const reading = latest.get(id);
      if (!reading || reading.type !== type || reading === told || performance.now() < due) return;
      [told, due] = [reading, performance.now() + intervalMs];
      tell(reading as Reading<View>);
    };
    listeners.add(look);
    return () => void listeners.delete(look);
  }, [id, type, intervalMs]);
}

/** For what React lays out. Undefined until the first reading. */
export function useSlowReading<View>(id: string, intervalMs = SLOW_INTERVAL_MS): Reading<View> | undefined {
  const [reading, setReading] = useState<Reading<View>>();
  useReading<View>(id, setReading, intervalMs);
  return reading;
}
