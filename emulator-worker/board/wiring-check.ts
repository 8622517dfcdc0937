import type { DeviceType, DeviceTypeName, Value, ValueSpec } from '../devices';
import { BoardError, type DataPath, quoted } from './errors';
import type { DeviceTypes } from './kit';
import { matchName, pinName } from './names';
import { readBoolean } from './quantities';
import { type DeviceSpec, MAX_DEVICES, type Wiring, WIRING_VERSION } from './wiring';

const DEVICE_ID = /^[\p{L}\p{N}_.-]{1,40}$/u;

type Field = [value: unknown, path: DataPath];

function entriesOf(data: unknown, what: string, path: DataPath): [string, unknown][] {
  if (typeof data === 'object' && data !== null && !Array.isArray(data)) return Object.entries(data);
  throw new BoardError(`${what} must be a mapping of keys to values, not ${quoted(data)}.`, path);
}

/** Looks a key up in any letter case. One that is missing has its mapping's path. */
function fieldOf(entries: [string, unknown][], name: string, path: DataPath): Field {
  const [first, second] = entries.filter(([key]) => key.trim().toLowerCase() === name.toLowerCase());
  if (second) throw new BoardError(`The key ${name} is given twice.`, [...path, second[0]]);
  return first ? [first[1], [...path, first[0]]] : [undefined, path];
}

function requiredField(entries: [string, unknown][], name: string, path: DataPath): Field {
  const field = fieldOf(entries, name, path);
  if (field[0] === undefined) throw new BoardError(`The key ${name} is missing.`, path);
  return field;
}

function refuseOtherKeys(entries: [string, unknown][], keys: readonly string[], path: DataPath): void {
  for (const [key] of entries) matchName(key, keys, 'key', [...path, key]);
}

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

function checkPins(
  { pins: roles, optionalPins = [] }: DeviceType,
  data: unknown,
  path: DataPath,
): Record<string, string> {
  const entries = entriesOf(data, 'pins', path);
  refuseOtherKeys(entries, roles, path);
  const wired = roles.filter(
    (role) => !optionalPins.includes(role) || fieldOf(entries, role, path)[0] != null,
  );
  return Object.fromEntries(wired.map((role) => [role, pinName(...requiredField(entries, role, path))]));
}

function checkDevice(types: DeviceTypes, data: unknown, path: DataPath): DeviceSpec {
  const entries = entriesOf(data, 'A device', path);
  const [typeName, typePath] = requiredField(entries, 'type', path);
  const type = matchName(typeName, Object.keys(types) as DeviceTypeName[], 'device type', typePath);
  const deviceType = types[type] as DeviceType;
  const { settings } = deviceType;
  refuseOtherKeys(entries, ['id', 'type', 'pins', ...Object.keys(settings)], path);
  const [id, idPath] = requiredField(entries, 'id', path);
  if ((typeof id !== 'string' && typeof id !== 'number') || !DEVICE_ID.test(String(id))) {
    throw new BoardError(
      `An id is 1 to 40 letters, digits, dots, dashes or underscores, not ${quoted(id)}.`,
      idPath,
    );
  }
  const values = Object.entries(settings).map(([name, spec]): [string, Value] => {
    const [value, valuePath] = fieldOf(entries, name, path);
    return [name, value === undefined ? spec.initial : checkValue(name, spec, value, valuePath)];
  });
  return {
    id: String(id),
    type,
    pins: checkPins(deviceType, ...requiredField(entries, 'pins', path)),
    ...Object.fromEntries(values),
  };
}

/** Returns the wiring with every name in its usual spelling and every setting filled in. Throws BoardError. */
export function checkWiringOf(types: DeviceTypes, data: unknown): Wiring {
  const entries = entriesOf(data, 'A board', []);
  const [version, versionPath] = fieldOf(entries, 'version', []);
  if (version !== undefined && numberIn(version) !== WIRING_VERSION) {
    throw new BoardError(
      `The board has version ${quoted(version)}; this release reads version ${WIRING_VERSION}.`,
      versionPath,
    );
  }
  refuseOtherKeys(entries, ['version', 'devices', '$schema'], []);
  if (version === undefined)
    throw new BoardError(`The key version is missing. Add "version: ${WIRING_VERSION}".`);
  const [given, path] = fieldOf(entries, 'devices', []);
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
