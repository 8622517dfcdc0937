import * as v from 'valibot';
import { SETUP } from '../link/link';
import { damagedProject } from './archive';
import {
  CHIP_FILES,
  FIRMWARE,
  MANIFEST,
  memoryFile,
  type Project,
  PROJECT_VERSION,
  type ProjectFiles,
} from './files';

/** Room for the largest wiring that a board file can hold, with its settings spelled out. */
const MAX_MANIFEST_BYTES = 4 * 2 ** 20;

function parseManifest(bytes: Uint8Array): { version?: unknown } {
  if (bytes.length > MAX_MANIFEST_BYTES)
    throw new Error(`The limit for ${MANIFEST} is ${MAX_MANIFEST_BYTES / 2 ** 20} MiB.`);
  try {
    return Object(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    throw damagedProject(`its ${MANIFEST} is not JSON.`);
  }
}

/** Checks everything: the files may come from anyone. */
export function readProject(files: ProjectFiles): Project {
  const needed = (name: string): Uint8Array => {
    const bytes = files.get(name);
    if (!bytes) throw damagedProject(`it has no file named ${name}.`);
    return bytes;
  };
  const manifest = parseManifest(needed(MANIFEST));
  if (typeof manifest.version !== 'number') throw damagedProject(`its ${MANIFEST} has no valid version.`);
  if (manifest.version !== PROJECT_VERSION) {
    throw new Error(
      `The project has version ${manifest.version}; this release reads version ${PROJECT_VERSION}.`,
    );
  }
  const result = v.safeParse(SETUP, manifest, { abortEarly: true });
  if (!result.success)
    throw damagedProject(`its ${MANIFEST} has no valid ${result.issues[0].path?.[0].key}.`);
  const setup = result.output;
  const memories = setup.wiring.devices
    .filter(({ id }) => files.has(memoryFile(id)))
    .map(({ id }) => [id, needed(memoryFile(id))] as const);
  const chip = {
    flash: needed(CHIP_FILES.flash),
    flexNvm: needed(CHIP_FILES.flexNvm),
    records: needed(CHIP_FILES.records),
  };
  return { firmware: needed(FIRMWARE), setup, stored: { chip, memories: new Map(memories) } };
}
