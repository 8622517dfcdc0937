// Wiring and devices. Only lazily loaded parts of the page import this.
import type { Remote } from 'comlink';
import { useEffect, useEffectEvent, useState } from 'react';
import { create } from 'zustand';
import type { DeviceEditor } from '../../emulator-worker/simulation/devices/device-editor';
import type { BoardFileFormat, CardFile, CatalogueEntry, Reading } from '../emulator/device-editor';
import type { DeviceSpec } from '../emulator/types';
import { host, onFrame, presentStatus, useStatus } from '../emulator/worker';
import { dismissProblem, showProblem } from '../ui/problem';
import { saveFile } from '../ui/save-file';
import { changeBoard } from './changes';

/** React lays out at most this often. */
const SLOW_INTERVAL_MS = 100;

const desk = host.deviceEditor() as Promise<unknown> as Promise<Remote<DeviceEditor>>;

export const useCatalogue = create<{ entries: CatalogueEntry[] }>(() => ({ entries: [] }));

/** The pins that it offers depend on the part. */
function loadCatalogue(): void {
  desk
    .then(async (remote) => useCatalogue.setState({ entries: await remote.catalogue() }))
    .catch((error: unknown) => showProblem('Cannot load the devices', error));
}

if (presentStatus()) loadCatalogue();
onFrame(({ status }) => status.partName !== undefined && loadCatalogue());

const latest = new Map<string, Reading>();
const listeners = new Set<() => void>();
let pulling = false;

async function pull(): Promise<void> {
  for (const [id, reading] of await (await desk).changes())
    latest.set(id, { picture: latest.get(id)?.picture, ...reading });
  for (const listener of listeners) listener();
}

onFrame(() => {
  if (pulling || listeners.size === 0) return;
  pulling = true;
  pull()
    .catch((error: unknown) => showProblem('Cannot show the devices', error))
    .finally(() => (pulling = false));
});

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

/** A refusal is shown under this title, not thrown. */
async function attempt(title: string, work: (remote: Remote<DeviceEditor>) => Promise<void>): Promise<void> {
  try {
    await work(await desk);
    dismissProblem();
  } catch (error) {
    showProblem(title, error);
  }
}

function attemptChange(title: string, work: (remote: Remote<DeviceEditor>) => Promise<void>): Promise<void> {
  return attempt(title, (remote) => changeBoard(() => work(remote)));
}

/** The wiring's devices, each with the pins that it takes without being told too. */
export function useDevicesWithAllPins(): DeviceSpec[] {
  const devices = useStatus('devices');
  const [implied, setImplied] = useState<Awaited<ReturnType<DeviceEditor['impliedPins']>>>();
  useEffect(() => void desk.then(async (remote) => setImplied(await remote.impliedPins())), [devices]);
  return devices.map((device) => ({ ...device, pins: { ...device.pins, ...implied?.get(device.id) } }));
}

/** Throws, so that a form can show the cause beside its fields. */
export async function putDevice(device: object, replaced: string | null, thenReset: boolean): Promise<void> {
  const done = await changeBoard(async () => {
    await (await desk).putDevice(device, replaced);
    if (thenReset) await host.reset();
    return true;
  });
  if (!done) throw new Error('The board is still in its past, and nothing is changed.');
}

/** Throws, as `putDevice` does. */
export function sendFrame(id: string, frame: string): Promise<void> {
  return changeBoard(() => host.setControl(id, 'send', frame));
}

export async function openBoardFile(file: File): Promise<void> {
  let remarks: string[] = [];
  await attemptChange(`Cannot open ${file.name}`, async (remote) => {
    remarks = await remote.openBoardFile(file);
    await host.reset();
  });
  if (remarks.length > 0) showProblem(`${file.name} is open, but check it`, remarks.slice(0, 3).join(' '));
}

export function saveBoardFile(format: BoardFileFormat): Promise<void> {
  return attempt('Cannot save the wiring', async (remote) =>
    saveFile(`board.${format}`, await remote.boardText(format)),
  );
}

export async function peek(
  id: string,
  start: number,
  length: number,
): Promise<{ size: number; bytes: Uint8Array }> {
  return (await desk).peek(id, start, length);
}

export function loadImage(id: string, file: File): Promise<void> {
  return attemptChange(`Cannot load ${file.name} into ${id}`, (remote) => remote.loadImage(id, file));
}

export function saveImage(id: string, extension: string): Promise<void> {
  return attempt(`Cannot save ${id}`, async (remote) =>
    saveFile(`${id}.${extension}`, await remote.image(id)),
  );
}

export async function cardFiles(id: string): Promise<CardFile[]> {
  return (await desk).cardFiles(id);
}

export function addCardFile(id: string, file: File): Promise<void> {
  return attemptChange(`Cannot change ${id}`, (remote) => remote.addCardFile(id, file));
}

export function removeCardFile(id: string, path: string): Promise<void> {
  return attemptChange(`Cannot change ${id}`, (remote) => remote.removeCardFile(id, path));
}

export function formatCard(id: string): Promise<void> {
  return attemptChange(`Cannot format ${id}`, (remote) => remote.formatCard(id));
}

export function saveCardFile(id: string, path: string): Promise<void> {
  return attempt(`Cannot save from ${id}`, async (remote) =>
    saveFile(path.slice(path.lastIndexOf('/') + 1), await remote.cardFile(id, path)),
  );
}
