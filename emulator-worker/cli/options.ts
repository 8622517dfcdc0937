import { parseArgs } from 'node:util';
import { BoardError, type PinValue } from '../board';
import { nearestName } from '../board/names';
import { readCrystal, readPinValue, readTime, readUart } from '../board/quantities';
import type { CrystalSetting } from '../chip/system';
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

/** In picoseconds. */
export function parseTime(text: string, option: string): bigint {
  const time = readTime(text);
  if (time !== undefined) return time;
  throw new BoardError(`${option} takes a time with its unit, such as 2s, 150ms or 20us, not "${text}".`);
}

export function parseCrystal(text: string): CrystalSetting {
  const crystal = readCrystal(text);
  if (crystal !== undefined) return crystal;
  throw new BoardError(`--crystal takes a frequency such as 8MHz or 32.768kHz, none or auto, not "${text}".`);
}

export function parseUart(text: string): number {
  const number = readUart(text);
  if (number === undefined) throw new BoardError(`--uart takes a number from 0 to 5, not "${text}".`);
  return number;
}

export function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new BoardError(`--port takes a number from 0 to 65535, not "${text}".`);
}

function parsePinValue(text: string): PinValue {
  const value = readPinValue(text);
  if (value !== undefined) return value;
  throw new BoardError(`--set takes 0, 1, z or a voltage such as 1.65V, not "${text}".`);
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
  return { pin, value: parsePinValue(value), seconds: Number(parseTime(time, '--set')) / 1e12 };
}
