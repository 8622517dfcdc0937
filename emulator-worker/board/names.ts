import { type Part, PARTS, PINS_OF_ANY_PART } from '../parts';
import { BoardError, type DataPath, quoted } from './errors';

const MAX_COMPARED_LENGTH = 40;
const MAX_LISTED_NAMES = 8;

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}

export function nearestName(given: string, names: readonly string[]): string | undefined {
  const text = given.slice(0, MAX_COMPARED_LENGTH).toLowerCase();
  const distances = names.map((name) => editDistance(text, name.toLowerCase()));
  return names[distances.indexOf(Math.min(...distances))];
}

/** The one of `names` that `given` spells in any letter case. `what` names the kind, for the error. */
export function matchName<Name extends string>(
  given: unknown,
  names: readonly Name[],
  what: string,
  path?: DataPath,
): Name {
  const text = typeof given === 'string' ? given.trim().toLowerCase() : '';
  const match = names.find((name) => name.toLowerCase() === text);
  if (match !== undefined) return match;
  if (text === '' && (given == null || typeof given === 'string') && names.length > 0) {
    const some =
      names.slice(0, MAX_LISTED_NAMES).join(', ') + (names.length > MAX_LISTED_NAMES ? '...' : '.');
    throw new BoardError(`The ${what} is empty. Give one of ${some}`, path);
  }
  const nearest = nearestName(text, names);
  const hint = nearest === undefined ? 'There are none.' : `The nearest is ${nearest}.`;
  throw new BoardError(`Unknown ${what} ${quoted(given)}. ${hint}`, path);
}

/** An alias that is on different pins in different parts stands for itself. */
function pinsByAlias(): Map<string, string> {
  const pins = new Map<string, string>();
  for (const { name, functions } of PINS_OF_ANY_PART) {
    for (const alias of functions.slice(0, 2).flat())
      pins.set(alias, (pins.get(alias) ?? name) === name ? name : alias);
  }
  return pins;
}

const PIN_BY_ALIAS = pinsByAlias();

/** Every name by which some part knows a pin. */
export const PIN_ALIASES: readonly string[] = [...PIN_BY_ALIAS.keys()];

/**
 * A pin's own name, from that name or one of its analog or wake-up functions. A function whose pin depends on the
 * part keeps its name, for the chip to resolve.
 */
export function pinName(given: unknown, path?: DataPath): string {
  return PIN_BY_ALIAS.get(matchName(given, PIN_ALIASES, 'pin', path)) as string;
}

export const PART_NAMES: readonly string[] = PARTS.map(({ name }) => name);

/** Family and memory, the Z of mask rev 1, then temperature range, package, speed and packing. */
const ORDER_CODE = /^[MP]?(K10D[NX]\d+)(Z?)(?:[VC][A-Z]{2}\d{1,2}R?)?$/;

/** By name or full order code, in any letter case. */
export function findPart(given: string, path?: DataPath): Part {
  const text = given.trim().toUpperCase();
  if (text === 'AUTO') return PARTS[0];
  const [, device, mask] = ORDER_CODE.exec(text) ?? [];
  const part = PARTS.find(({ name }) => name === `M${device}${mask}`);
  if (!part)
    throw new BoardError(`Unknown part ${quoted(given)}. The parts are ${PART_NAMES.join(', ')}.`, path);
  return part;
}
