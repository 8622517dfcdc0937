/** The keys and indices that lead to a value in a wiring. */
export type DataPath = readonly (string | number)[];

/**
 * Something that a person gave cannot be used: a name, a value, an option, an expression, a link or a file other than
 * firmware. The message is one line for them.
 */
export class BoardError extends Error {
  override name = 'BoardError';

  constructor(
    message: string,
    readonly path: DataPath = [],
  ) {
    super(message);
  }
}

const MAX_QUOTED_LENGTH = 40;

/** A user's value, short enough for a message. */
export function quoted(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'a mapping';
  if (value === null || value === '') return 'an empty value';
  if (typeof value !== 'string') return String(value ?? 'nothing');
  return JSON.stringify(value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}...` : value);
}
