// Checks a mapping that a person has written, such as a device or a step. Keys match in any letter case.
import { BoardError, type DataPath, quoted } from './errors';
import { matchName } from './names';

export interface Field<Value> {
  readonly optional?: true;
  /** Other spellings of its key, where the mapping has no key of that spelling. */
  readonly aliases?: readonly string[];
  /** Throws a BoardError that names the field. */
  read(data: unknown, name: string, path: DataPath): Value;
}

export type Fields = Readonly<Record<string, Field<unknown>>>;

type ValueOf<Of> = Of extends Field<infer Value> ? Value : never;

export type ValuesOf<Of> = {
  readonly [Key in keyof Of as Of[Key] extends { optional: true } ? never : Key]: ValueOf<Of[Key]>;
} & {
  readonly [Key in keyof Of as Of[Key] extends { optional: true } ? Key : never]?: ValueOf<Of[Key]>;
};

export function optional<Of extends Field<unknown>>(field: Of): Of & { optional: true } {
  return { ...field, optional: true };
}

/** For a key that has been checked already, or that means nothing to the reader. */
export const IGNORED = optional({ read: () => undefined });

export function isMapping(data: unknown): data is object {
  return typeof data === 'object' && data !== null && !Array.isArray(data);
}

export function spells(given: string, key: string): boolean {
  return given.trim().toLowerCase() === key.toLowerCase();
}

function entriesOf(data: unknown, what: string, path: DataPath): [string, unknown][] {
  if (isMapping(data)) return Object.entries(data);
  throw new BoardError(`Expected ${what} as a mapping of keys to values, not ${quoted(data)}.`, path);
}

/** One key, ahead of the others whose meaning it decides. A missing one is undefined, with its mapping's path. */
export function peek(data: unknown, key: string, what: string, path: DataPath = []): [unknown, DataPath] {
  const entry = entriesOf(data, what, path).find(([given]) => spells(given, key));
  return entry ? [entry[1], [...path, entry[0]]] : [undefined, path];
}

/** Comes before all other checks, as a later version may have other keys. */
export function refuseOtherVersion(data: unknown, what: string, known: number): void {
  const [version, path] = peek(data, 'version', `a ${what}`);
  const isKnown = ['string', 'number'].includes(typeof version) && Number(version) === known;
  if (version === undefined || isKnown) return;
  throw new BoardError(
    `The ${what} has version ${quoted(version)}; this release reads version ${known}.`,
    path,
  );
}

/** `what` names the mapping in messages, such as `a device`. The result has its keys in the order of the fields. */
export function readMapping<Of extends Fields>(
  fields: Of,
  data: unknown,
  what: string,
  path: DataPath = [],
): ValuesOf<Of> {
  const keys = Object.keys(fields);
  const values = new Map<string, unknown>();
  for (const [given, value] of entriesOf(data, what, path)) {
    const here = [...path, given];
    const key =
      keys.find((each) => spells(given, each)) ??
      keys.find((each) => fields[each].aliases?.some((alias) => spells(given, alias))) ??
      matchName(given, keys, `key of ${what}`, here);
    if (values.has(key)) throw new BoardError(`The key ${quoted(key)} is given twice.`, here);
    values.set(key, fields[key].read(value, key, here));
  }
  const missing = keys.find((key) => !fields[key].optional && !values.has(key));
  if (missing !== undefined) throw new BoardError(`The key ${quoted(missing)} of ${what} is missing.`, path);
  const given = keys.filter((key) => values.get(key) !== undefined);
  return Object.fromEntries(given.map((key) => [key, values.get(key)])) as ValuesOf<Of>;
}
