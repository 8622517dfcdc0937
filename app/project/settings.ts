// The instruments' settings, which are kept with the board. Each instrument checks its own part when it is loaded.
import { showProblem } from '../ui';

export const SETTINGS_FILE = 'instruments.json';
const SETTINGS_VERSION = 1;
const MAX_SETTINGS_BYTES = 64 * 1024;

interface Instrument {
  /** Starts afresh from what was kept, or from nothing. It throws if that is not valid. */
  adopt(kept: unknown): void;
  present(): unknown;
}

/** These load when they are first needed, which is at once for a board that brings settings for them. */
export const lateInstruments = new Map<string, () => Promise<unknown>>();
const MAX_LOAD_MS = 3000;

/** Each with its settings as they last stood, in JSON. */
const instruments = new Map<string, Instrument & { text?: string }>();
const awaited = new Map<string, () => void>();
let parts: Record<string, unknown> = {};
let file: Uint8Array | undefined;

function parse(bytes: Uint8Array): typeof parts {
  if (bytes.length > MAX_SETTINGS_BYTES)
    throw new Error(`The limit for ${SETTINGS_FILE} is ${MAX_SETTINGS_BYTES / 1024} KiB.`);
  const { version, ...rest } = Object(JSON.parse(new TextDecoder().decode(bytes)));
  if (version === SETTINGS_VERSION) return rest;
  throw new Error(`They have version ${Number(version)}; this release reads version ${SETTINGS_VERSION}.`);
}

export function keepSettingsOf(name: string, instrument: Instrument): void {
  try {
    instrument.adopt(parts[name]);
  } catch (error) {
    instrument.adopt(undefined);
    showProblem(`The ${name}'s settings were left out`, error);
  }
  instruments.set(name, { ...instrument, text: JSON.stringify(instrument.present()) });
  awaited.get(name)?.();
}

/** Ends when the instruments that have settings have taken them, so that they see the board from its start. */
export async function settingsTaken(): Promise<void> {
  const late = [...lateInstruments].filter(([name]) => name in parts && !instruments.has(name));
  const taken = late.map(
    ([name, load]) =>
      new Promise<void>((resolve) => {
        awaited.set(name, resolve);
        load().catch(resolve);
        setTimeout(resolve, MAX_LOAD_MS);
      }),
  );
  await Promise.all(taken);
  // What they have asked of the worker goes out ahead of the start.
  if (late.length > 0) await new Promise((resolve) => setTimeout(resolve));
}

/** For a board that has been opened. It runs even if its settings cannot be read. */
export function adoptSettings(bytes: Uint8Array | undefined): void {
  [file, parts] = [bytes, {}];
  try {
    if (bytes) parts = parse(bytes);
  } catch (error) {
    showProblem("The instruments' settings were left out", error);
  }
  instruments.forEach((instrument, name) => keepSettingsOf(name, instrument));
}

/** The file that was adopted, if any, until a setting changes. */
export function settingsFile(): Uint8Array | undefined {
  for (const [name, instrument] of instruments) {
    const present = instrument.present();
    if (JSON.stringify(present) === instrument.text) continue;
    [parts[name], instrument.text] = [present, JSON.stringify(present)];
    file = new TextEncoder().encode(JSON.stringify({ version: SETTINGS_VERSION, ...parts }, null, 2));
  }
  return file;
}

/** The same as data, for a link. */
export function linkedSettings(): unknown {
  return settingsFile() && { version: SETTINGS_VERSION, ...parts };
}
