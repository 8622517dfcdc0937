import { quoted } from '../board/errors';
import { nearestName } from '../board/names';

/** The compiler holds it to the type's keys. */
export type OptionNames<Options> = Readonly<Record<keyof Options, true>>;

export function warn(message: string): void {
  console.warn(`k10board: ${message}`);
}

export function warnOfUnknownOptions<Options>(
  given: Options,
  known: OptionNames<Options>,
  owner: string,
): void {
  const names = Object.keys(known);
  if (typeof given !== 'object' || given === null)
    return warn(`The options of ${owner} are an object with keys such as ${names[0]}, not ${quoted(given)}.`);
  for (const key of Object.keys(given).filter((key) => !names.includes(key)))
    warn(
      `The option ${quoted(key)} of ${owner} is unknown, and ignored. The nearest is ${nearestName(key, names)}.`,
    );
}
