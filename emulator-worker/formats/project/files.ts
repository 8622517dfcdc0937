// A project as named files. The project file zips them, and the browser's store holds them. See docs/reference/formats.md.
import type { Stored } from '../../board/stored';
import type { Shared } from '../link/link';

export const PROJECT_VERSION = 1;
export const MANIFEST = 'project.json';
export const FIRMWARE = 'firmware';
export const CHIP_FILES = { flash: 'flash.bin', flexNvm: 'flex-nvm.bin', records: 'flash-records.bin' };

export type ProjectFiles = Map<string, Uint8Array>;

export interface Project extends Shared {
  stored: Required<Stored>;
}

export interface ProjectChanges {
  /** The firmware's name. */
  readonly name: string;
  /** Someone has changed the wiring, or put something into a memory. */
  readonly edited: boolean;
  /** All of the project's files, with null for one that is as it was. */
  readonly files: Map<string, Uint8Array | null>;
}

export function memoryFile(deviceId: string): string {
  return `memories/${deviceId}.bin`;
}

export function projectFiles({ firmware, setup, stored: { chip, memories } }: Project): ProjectFiles {
  const manifest = JSON.stringify({ version: PROJECT_VERSION, ...setup }, null, 2);
  return new Map([
    [MANIFEST, new TextEncoder().encode(manifest)],
    [FIRMWARE, firmware],
    [CHIP_FILES.flash, chip.flash],
    [CHIP_FILES.flexNvm, chip.flexNvm],
    [CHIP_FILES.records, chip.records],
    ...[...memories].map(([id, image]) => [memoryFile(id), image] as const),
  ]);
}
