// For the instruments' settings, which may come from anyone. Only lazily loaded parts of the page import this.
import * as v from 'valibot';

export function between(min: number, max: number): v.GenericSchema<number> {
  return v.pipe(v.number(), v.minValue(min), v.maxValue(max));
}

export function checked<Output>(schema: v.GenericSchema<unknown, Output>, kept: unknown): Output {
  const result = v.safeParse(schema, kept, { abortEarly: true });
  if (result.success) return result.output;
  throw new Error(`They have no valid ${v.getDotPath(result.issues[0]) ?? 'content'}.`);
}
