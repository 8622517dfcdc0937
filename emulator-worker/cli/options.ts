import { parseArgs } from 'node:util';
import { BoardError, type PinValue } from '../board';
import { toSeconds } from '../board/inputs';
import type { Field } from '../board/mapping';
import { nearestName } from '../board/names';
import { PIN_VALUE, TIME } from '../formats/scenario/fields';
import { tell } from './messages';

export interface Arguments<Name extends string> {
  readonly positionals: readonly string[];
  /** Each option's values, in the order given. */
  readonly values: Readonly<Record<Name, readonly string[]>>;
}

/** The options that take no value. Each time that one is given, its values gain an empty string. */
const SWITCHES: readonly string[] = ['check-uninitialized', 'stand-alone'];
const REPEATABLE: readonly string[] = ['set', 'image', 'save-image', 'fail-on'];

export function readArguments<Name extends string>(args: string[], names: readonly Name[]): Arguments<Name> {
  const options = Object.fromEntries(
    names.map((name) => [name, { type: SWITCHES.includes(name) ? 'boolean' : 'string' } as const]),
  );
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const values = Object.fromEntries(names.map((name) => [name, [] as string[]])) as Record<Name, string[]>;
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const name = names.find((known) => known === token.name);
    if (!name)
      throw new BoardError(
        `Unknown option ${token.rawName}. The nearest is --${nearestName(token.name, names)}.`,
      );
    if (SWITCHES.includes(name)) {
      if (token.value !== undefined) throw new BoardError(`--${name} takes no value.`);
    } else if (!token.value || (!token.inlineValue && token.value.startsWith('--')))
      throw new BoardError(`--${name} needs a value.`);
    values[name].push(token.value ?? '');
  }
  return { positionals, values };
}

/** For a call that has been accepted, so that a refusal stays one line. */
export function tellOfRepeats(values: Readonly<Record<string, readonly string[]>>): void {
  for (const [name, given] of Object.entries(values)) {
    if (given.length < 2 || SWITCHES.includes(name) || REPEATABLE.includes(name)) continue;
    const times = given.length === 2 ? 'twice' : `${given.length} times`;
    tell(`--${name} is given ${times}. Only the last counts: ${given.at(-1)}.`);
  }
}

/** The last value of an option, read as a scenario would read it. All that were given must be valid. */
export function lastValue<Value>(
  field: Field<Value>,
  option: string,
  given: readonly string[],
): Value | undefined {
  return given.map((text) => field.read(text, option, [])).at(-1);
}

export function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new BoardError(`--port takes a number from 0 to 65535, not "${text}".`);
}

export interface PinSetting {
  readonly pin: string;
  readonly value: PinValue;
  readonly seconds: number;
}

export function parsePinSetting(text: string): PinSetting {
  const [, pin, value, time = '0'] = /^([^=]+)=([^@]*)(?:@(.*))?$/s.exec(text) ?? [];
  if (pin === undefined)
    throw new BoardError(`--set takes PIN=VALUE or PIN=VALUE@TIME, such as PTE1=0@20ms, not "${text}".`);
  return { pin, value: PIN_VALUE.read(value, '--set', []), seconds: toSeconds(TIME.read(time, '--set', [])) };
}
