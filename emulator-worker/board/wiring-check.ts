import type { DeviceType, DeviceTypeName, Value, ValueSpec } from '../devices';
import { BoardError, type DataPath, quoted } from './errors';
import type { DeviceTypes } from './kit';
import { type Field, type Fields, IGNORED, optional, peek, readMapping, refuseOtherVersion } from './mapping';
import { matchName, pinName } from './names';
import { readBoolean } from './quantities';
import { type DeviceSpec, MAX_DEVICES, type Wiring, WIRING_VERSION } from './wiring';

const DEVICE_ID = /^[\p{L}\p{N}_.-]{1,40}$/u;

/** A number, or text such as `1.65 V` or `0x3C`. NaN for anything else. */
function numberIn(value: unknown, unit = ''): number {
  if (typeof value !== 'string') return typeof value === 'number' ? value : NaN;
  if (/^0x[\da-f]+$/i.test(value.trim())) return Number(value);
  const [, digits, suffix] = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)) *([^\d ]*)$/.exec(value.trim()) ?? [];
  return suffix === '' || suffix?.toLowerCase() === unit.toLowerCase() ? Number(digits) : NaN;
}

function checkBytes(name: string, maxBytes: number, value: unknown, path?: DataPath): string {
  const text = typeof value === 'string' ? value.replace(/\s/g, '') : null;
  if (text === null || text.length % 4 !== 0 || !/^[A-Za-z\d+/]*={0,2}$/.test(text))
    throw new BoardError(`${name} must be base64 text, not ${quoted(value)}.`, path);
  if (text.length > 4 * Math.ceil(maxBytes / 3))
    throw new BoardError(`The limit for ${name} is ${maxBytes / 1024} KiB.`, path);
  return text;
}

export function checkValue(name: string, spec: ValueSpec, value: unknown, path?: DataPath): Value {
  if (spec.kind === 'choice') return matchName(value, spec.choices, `value of ${name}`, path);
  if (spec.kind === 'bytes') return checkBytes(name, spec.maxBytes, value, path);
  if (spec.kind === 'text') {
    if (typeof value !== 'object' && String(value).length <= spec.maxLength) {
      const problem = spec.problem?.(String(value));
      if (!problem) return String(value);
      throw new BoardError(`${name} cannot be ${quoted(value)}: ${problem}.`, path);
    }
    throw new BoardError(
      `${name} must be text of up to ${spec.maxLength} characters, not ${quoted(value)}.`,
      path,
    );
  }
  if (spec.kind === 'boolean') {
    const flag = typeof value === 'object' ? undefined : readBoolean(String(value));
    if (flag !== undefined) return flag;
    throw new BoardError(`${name} must be true or false, not ${quoted(value)}.`, path);
  }
  if (value === null && spec.initial === null) return null;
  const number = numberIn(value, spec.unit);
  if (number >= spec.min && number <= spec.max && (!spec.whole || Number.isInteger(number))) return number;
  throw new BoardError(
    `${name} must be a ${spec.whole ? 'whole ' : ''}number from ${spec.min} to ${spec.max}${spec.unit && ` (${spec.unit})`}, not ${quoted(value)}.`,
    path,
  );
}

const ID: Field<string> = {
  read(id, _, path) {
    if ((typeof id === 'string' || typeof id === 'number') && DEVICE_ID.test(String(id))) return String(id);
    throw new BoardError(
      `An id is 1 to 40 letters, digits, dots, dashes or underscores, not ${quoted(id)}.`,
      path,
    );
  },
};
const PIN: Field<string> = { read: (data, _, path) => pinName(data, path) };
const OPTIONAL_PIN = optional<Field<string | undefined>>({
  read: (data, _, path) => (data == null ? undefined : pinName(data, path)),
});

function fieldsOf({ pins, optionalPins = [], settings }: DeviceType): Fields {
  const roles = Object.fromEntries(
    pins.map((role) => [role, optionalPins.includes(role) ? OPTIONAL_PIN : PIN]),
  );
  const fields: Record<string, Field<unknown>> = {
    id: ID,
    type: IGNORED,
    pins: { read: (data, name, path) => readMapping(roles, data, name, path) },
  };
  for (const [key, spec] of Object.entries(settings))
    fields[key] = {
      optional: true,
      read: (data, name, path) => (data === undefined ? data : checkValue(name, spec, data, path)),
    };
  return fields;
}

function checkDevice(types: DeviceTypes, data: unknown, path: DataPath): DeviceSpec {
  const [typeName, typePath] = peek(data, 'type', 'a device', path);
  if (typeName === undefined) throw new BoardError('The key "type" of a device is missing.', path);
  const type = matchName(typeName, Object.keys(types) as DeviceTypeName[], 'device type', typePath);
  const deviceType = types[type] as DeviceType;
  const { id, pins, ...given } = readMapping(fieldsOf(deviceType), data, 'a device', path);
  const initial = Object.entries(deviceType.settings).map(([name, spec]) => [name, spec.initial]);
  return { id, type, pins, ...Object.fromEntries(initial), ...given };
}

/** Returns the wiring with every name in its usual spelling and every setting filled in. Throws BoardError. */
export function checkWiringOf(types: DeviceTypes, data: unknown): Wiring {
  refuseOtherVersion(data, 'board', WIRING_VERSION);
  readMapping({ version: IGNORED, devices: IGNORED, $schema: IGNORED }, data, 'a board');
  if (peek(data, 'version', 'a board')[0] === undefined)
    throw new BoardError(`The key version is missing. Add "version: ${WIRING_VERSION}".`);
  const [given, path] = peek(data, 'devices', 'a board');
  const list = given ?? [];
  if (!Array.isArray(list)) throw new BoardError(`devices must be a list, not ${quoted(list)}.`, path);
  if (list.length > MAX_DEVICES)
    throw new BoardError(`The limit for one board is ${MAX_DEVICES} devices.`, path);
  const ids = new Set<string>();
  const devices = list.map((item, index) => {
    const device = checkDevice(types, item, [...path, index]);
    if (ids.has(device.id.toLowerCase()))
      throw new BoardError(`Two devices have the id ${device.id}.`, [...path, index]);
    ids.add(device.id.toLowerCase());
    return device;
  });
  return { version: WIRING_VERSION, devices };
}
