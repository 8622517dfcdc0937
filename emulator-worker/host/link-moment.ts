// A moment: the inputs since the board was made, and the time at which to stop.
import * as v from 'valibot';
import { type Board, checkWiring, type Input, type TimedInput } from '../board';
import { checkPinValue } from '../board/attachments';
import { pinName } from '../board/names';
import { CORE_REGISTER_NAMES } from '../cpu/register-names';
import type { History } from '../debug/history';
import { fromBase64Url, toBase64Url } from './link-envelope';

export interface Moment {
  readonly picoseconds: bigint;
  readonly inputs: readonly TimedInput[];
}

/** A replay is cut into pieces of about this much of the host's work. The first covers 10 µs. */
const PIECE_MILLISECONDS = 10;
const FIRST_PIECE = 10_000_000n;

const TIME = v.pipe(
  v.string(),
  v.regex(/^\d{1,20}$/),
  v.transform((digits) => BigInt(digits)),
);
const BYTES = v.pipe(
  v.string(),
  v.check((text) => /^[\w-]*$/.test(text) && text.length % 4 !== 1),
  v.transform(fromBase64Url),
);
const between = (min: number, max: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.minValue(min), v.maxValue(max));
const WORD = v.pipe(between(-(2 ** 31), 2 ** 32 - 1), v.integer());

export const PIN_VALUE = v.union([v.picklist([0, 1, 'z']), v.object({ volts: v.number() })]);

const PIN_INPUT = v.pipe(
  v.object({ kind: v.literal('pin'), pin: v.string(), value: PIN_VALUE }),
  v.transform(({ kind, pin, value }) => ({ kind, pin: pinName(pin), value: checkPinValue(value) })),
);

const FIELDS = {
  pin: { pin: v.string(), value: PIN_VALUE },
  control: {
    device: v.string(),
    control: v.string(),
    value: v.union([v.boolean(), v.number(), v.string(), v.null()]),
  },
  contents: { device: v.string(), bytes: BYTES },
  serial: { uart: WORD, bytes: BYTES },
  console: { bytes: v.nullable(BYTES) },
  wiring: { wiring: v.pipe(v.unknown(), v.transform(checkWiring)) },
  schedule: { picoseconds: TIME, input: PIN_INPUT },
  memory: { address: WORD, bytes: BYTES },
  'flash-records': { bytes: BYTES },
  register: { name: v.picklist(CORE_REGISTER_NAMES), value: WORD },
  temperature: { celsius: between(-273, 1000) },
  crystal: { hz: v.nullable(between(1e3, 1e8)) },
  reset: {},
  'power-cycle': {},
} satisfies Record<Input['kind'], v.ObjectEntries>;

export const INPUT = v.variant(
  'kind',
  Object.entries(FIELDS).map(([kind, fields]) => v.object({ kind: v.literal(kind), ...fields })),
) as unknown as v.GenericSchema<unknown, Input>;

export const MOMENT = v.pipe(
  v.object({ picoseconds: TIME, inputs: v.array(v.object({ picoseconds: TIME, input: INPUT })) }),
  v.check(({ picoseconds, inputs }) =>
    inputs.every((entry, index) => entry.picoseconds <= (inputs[index + 1]?.picoseconds ?? picoseconds)),
  ),
);

/** For `JSON.stringify`. */
export function asJson(_key: string, value: unknown): unknown {
  if (value instanceof Uint8Array) return toBase64Url(value);
  return typeof value === 'bigint' ? String(value) : value;
}

/** What an input names can only be checked against the board as it then is. */
export function applyChecked(board: Board, input: Input): void {
  switch (input.kind) {
    case 'pin':
      return board.setPin(input.pin, input.value);
    case 'control':
      return board.setControl(input.device, input.control, input.value);
    case 'contents':
      return board.setContents(input.device, input.bytes);
    case 'serial':
      return board.sendSerial(input.uart, input.bytes);
    case 'memory':
      return board.writeMemory(input.address, input.bytes);
    default:
      return board.apply(input);
  }
}

/** Brings a new board to the moment in short pieces, and may be left after any of them. */
export function* replayMoment(
  board: Board,
  { picoseconds, inputs }: Moment,
  runner: Pick<History, 'runUntil'> = board,
  hostMilliseconds: () => number = () => 0,
): Generator<void, void, void> {
  let piece = FIRST_PIECE;
  for (const { picoseconds: end, input } of [...inputs, { picoseconds, input: null }]) {
    while (board.picoseconds < end && board.exitStatus === null) {
      const [next, started] = [board.picoseconds + piece, hostMilliseconds()];
      runner.runUntil(next < end ? next : end);
      const took = hostMilliseconds() - started;
      if (took < PIECE_MILLISECONDS / 2 && next < end) piece *= 2n;
      else if (took > 2 * PIECE_MILLISECONDS && piece > FIRST_PIECE) piece /= 2n;
      yield;
    }
    if (input) applyChecked(board, input);
    yield;
  }
}
