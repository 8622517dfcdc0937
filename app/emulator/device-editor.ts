import { create } from 'zustand';
import type { DeviceEditor } from '../../emulator-worker/simulation/devices/device-editor';
import type { CatalogueEntry } from '../../emulator-worker/simulation/devices/protocol';
import { attempt } from '../ui';
import { onFrame, presentStatus } from './frames';
import { emulator, lateRemote } from './worker';

export type * from '../../emulator-worker/simulation/devices/protocol';

export const deviceEditor = lateRemote<DeviceEditor>(emulator.deviceEditor());

export const useCatalogue = create<{ entries: CatalogueEntry[] }>(() => ({ entries: [] }));

/** The pins that it offers depend on the part. */
async function loadCatalogue(): Promise<void> {
  const entries = await attempt('Cannot load the devices', deviceEditor.catalogue());
  if (entries) useCatalogue.setState({ entries });
}

if (presentStatus()) void loadCatalogue();
onFrame(({ status }) => status.partName !== undefined && loadCatalogue());
