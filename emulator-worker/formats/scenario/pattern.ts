// Patterns are RE2's, whose time grows in step with the text, so that none can hang a run.
import { RE2JS, RE2JSException } from 're2js';
import { BoardError, type DataPath } from '../../board/errors';

const MAX_PATTERN_LENGTH = 500;
/** Each character of text costs up to this many steps. */
const MAX_PROGRAM_SIZE = 1000;

/** Gives the end of the first match in a line, or -1. */
export type Pattern = (line: string) => number;

export function compilePattern(source: string, path?: DataPath): Pattern {
  if (source.length > MAX_PATTERN_LENGTH)
    throw new BoardError(`The limit for a pattern is ${MAX_PATTERN_LENGTH} characters.`, path);
  let expression: RE2JS;
  try {
    expression = RE2JS.compile(source);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    const cause = error.message.replace(/^error parsing regexp: /, '').slice(0, 120);
    throw new BoardError(
      `The pattern is not valid RE2, which has no look-around or back-references: ${cause}.`,
      path,
    );
  }
  if (expression.programSize() > MAX_PROGRAM_SIZE)
    throw new BoardError(
      `The pattern repeats too much: the limit is ${MAX_PROGRAM_SIZE} steps, written out.`,
      path,
    );
  if (/(?<!\\)(?:\\\\)*\\n|\n/.test(source.replace(/\[\^[^\]]*\]/g, '')))
    throw new BoardError(
      'A pattern matches within one line. Write $ for its end, or take a step for each line.',
      path,
    );
  return (line) => {
    const matcher = expression.matcher(line);
    return matcher.find() ? matcher.end() : -1;
  };
}
