// A moment: the inputs since the board was made, and the time at which to stop.
import * as v from 'valibot';
import { checkWiring, type Input, type TimedInput } from '../../board';
import { checkPinValue } from '../../board/attachments';
import { pinName } from '../../board/names';
import { CORE_REGISTER_NAMES } from '../../cpu/register-names';
import { fromBase64Url, toBase64Url } from './envelope';

export interface Moment {
  readonly picoseconds: bigint;
  readonly inputs: readonly TimedInput[];
}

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
