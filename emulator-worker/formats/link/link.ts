// A link's content: the length of a JSON header, the header, then the firmware.
import * as v from 'valibot';
import { type Board, BoardError, checkWiring, type Input } from '../../board';
import type { Stored } from '../../board/stored';
import { toMinimalElf } from '../../firmware';
import { MAX_PIN_COUNT } from '../../parts';
import { MAX_NAME_LENGTH, type Setup } from '../setup';
import { damagedLink, packFragment, unpackFragment } from './envelope';
import { asJson, INPUT, type Moment, MOMENT, PIN_VALUE } from './moment';

const LENGTH_BYTES = 4;

/** Projects hold the same. */
export const SETUP = v.object({
  name: v.pipe(v.string(), v.maxLength(MAX_NAME_LENGTH)),
  part: v.string(),
  crystal: v.union([v.number(), v.null(), v.literal('auto')]),
  wiring: v.pipe(v.unknown(), v.transform(checkWiring)),
  pins: v.pipe(v.record(v.string(), PIN_VALUE), v.maxEntries(MAX_PIN_COUNT)),
  scopes: v.pipe(v.array(v.string()), v.maxLength(MAX_PIN_COUNT)),
  barePins: v.optional(v.pipe(v.array(v.string()), v.maxLength(MAX_PIN_COUNT))),
});

const HEADER = v.object({
  ...SETUP.entries,
  moment: v.optional(MOMENT),
  contents: v.optional(v.array(INPUT)),
  standAlone: v.optional(v.boolean()),
  instruments: v.optional(v.unknown()),
  view: v.optional(v.string()),
});

/** How the sender's page is set. The page checks it. */
export interface PageSettings {
  instruments?: unknown;
  view?: string;
}

export interface Shared extends PageSettings {
  firmware: Uint8Array;
  setup: Setup;
  /** With one, `setup` is how the board began. */
  moment?: Moment;
  /** The inputs that fill the memories before the board starts. */
  contents?: Input[];
  standAlone?: boolean;
  /** Only projects hold this. */
  stored?: Stored;
}

export function encodeLink({ firmware, setup, ...rest }: Omit<Shared, 'stored'>): string {
  const header = new TextEncoder().encode(JSON.stringify({ ...setup, ...rest }, asJson));
  const content = new Uint8Array(LENGTH_BYTES + header.length + firmware.length);
  new DataView(content.buffer).setUint32(0, header.length, true);
  content.set(header, LENGTH_BYTES);
  content.set(firmware, LENGTH_BYTES + header.length);
  return packFragment(content, rest.moment ? 2 : 1);
}

/**
 * A link that replays all that was done to the board, and pauses at its present time. `baseUrl` is where the page is
 * served. Throws BoardError if the firmware and inputs are too big for a link.
 */
export function momentLink(
  board: Board,
  baseUrl: string,
  { name = 'firmware', scopes = [], barePins }: Partial<Setup> = {},
  page: PageSettings = {},
): string {
  const { inputs, picoseconds, part, origin } = board;
  if (inputs.dropped > 0)
    throw new BoardError(
      'The inputs since power-on, with what was loaded into memories, are too many for a link.',
    );
  const fragment = encodeLink({
    firmware: toMinimalElf(board.firmware),
    setup: { name: name.slice(0, MAX_NAME_LENGTH), part: part.name, ...origin, pins: {}, scopes, barePins },
    moment: { picoseconds, inputs: inputs.entries },
    standAlone: board.standAlone || undefined,
    ...page,
  });
  return `${baseUrl.split('#')[0]}#${fragment}`;
}

function splitContent(content: Uint8Array): { header: unknown; firmware: Uint8Array } {
  try {
    const end = LENGTH_BYTES + new DataView(content.buffer).getUint32(0, true);
    const header: unknown = JSON.parse(new TextDecoder().decode(content.subarray(LENGTH_BYTES, end)));
    return { header, firmware: content.slice(end) };
  } catch {
    throw damagedLink('its header cannot be read.');
  }
}

/** Throws BoardError. */
export function decodeLink(fragment: string): Shared {
  const { header, firmware } = splitContent(unpackFragment(fragment));
  const result = v.safeParse(HEADER, header, { abortEarly: true });
  if (!result.success)
    throw damagedLink(`its header has no valid ${result.issues[0].path?.[0].key ?? 'keys'}.`);
  const { moment, contents, standAlone, instruments, view, ...setup } = result.output;
  return { firmware, setup, moment, contents, standAlone, instruments, view };
}
