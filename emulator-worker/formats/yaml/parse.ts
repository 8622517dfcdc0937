// The YAML library, stopped early: left to itself it reads any size, and collects a million mistakes.
import { Composer, CST, type Document, Lexer, type LineCounter, Parser } from 'yaml';
import { quoted } from '../../board/errors';

const MAX_TOKENS = 100_000;
const MAX_DEPTH = 50;
const MAX_HINTED_LINE = 500;
/** Spaces, and the lexer's own marks. */
const UNCOUNTED = new Set(['space', 'scalar', 'doc-mode']);

type Options = NonNullable<ConstructorParameters<typeof Composer>[0]>;

export interface YamlParsing {
  /** For messages, such as `board file`. */
  readonly kind: string;
  readonly lineCounter: LineCounter;
  errorAt(offset: number, message: string): Error;
}

/** For a mistake that lies in the value of a line such as `wait-serial: Temp: 25`. */
function quotingHint(text: string, offset: number): string {
  const start = text.lastIndexOf('\n', offset - 1) + 1;
  const [line] = text.slice(start, start + MAX_HINTED_LINE).split('\n');
  const [, lead, key, value] = /^([ -]*([\w-]+): +)([^\s"'].*)$/.exec(line.trimEnd()) ?? [];
  if (lead === undefined || offset < start + lead.length) return '';
  if (value.startsWith('{')) return ' Put text that holds a colon, a comma or brackets in quotes.';
  return ` If the value is text, put it in quotes: ${key.slice(0, 20)}: ${quoted(value)}`;
}

export function parseYaml(
  text: string,
  options: Options,
  { kind, lineCounter, errorAt }: YamlParsing,
): Document {
  const invalid = (offset: number, message: string): Error =>
    errorAt(offset, `This is not valid YAML or JSON. ${message.slice(0, 100)}.${quotingHint(text, offset)}`);
  const parser = new Parser(lineCounter.addNewLine);
  const composer = new Composer(options);

  /** Each wrong escape is a mistake of its own, so the limit on words does not bound them. */
  function checkEscapes(source: string): void {
    const token = { type: 'double-quoted-scalar', offset: parser.offset, indent: 0, source } as const;
    CST.resolveAsScalar(token, true, (offset, _code, message) => {
      throw invalid(offset, message);
    });
  }

  function* tokens(): Generator<CST.Token> {
    let [count, previous] = [0, ''];
    lineCounter.addNewLine(0);
    for (const lexeme of new Lexer().lex(text)) {
      if (CST.tokenType(lexeme) === 'double-quoted-scalar' && previous !== CST.SCALAR) checkEscapes(lexeme);
      previous = lexeme;
      yield* parser.next(lexeme);
      if (!UNCOUNTED.has(CST.tokenType(lexeme) ?? '') && ++count > MAX_TOKENS)
        throw errorAt(parser.offset, `The limit for a ${kind} is 100,000 words, signs and line ends.`);
      if (parser.stack.length > MAX_DEPTH)
        throw errorAt(parser.offset, `The limit for nesting is ${MAX_DEPTH} levels.`);
    }
    yield* parser.end();
  }

  let documents = 0;
  for (const token of tokens()) {
    if (token.type === 'document' && ++documents > 1)
      throw errorAt(token.offset, `A ${kind} holds one document, and a second starts here.`);
    if (token.type === 'error')
      throw invalid(
        token.offset,
        token.source ? `${token.message}: ${JSON.stringify(token.source)}` : token.message,
      );
    // It yields a document only when the next one begins.
    composer.next(token).next();
  }
  const [document] = composer.end(true, text.length);
  const [error] = document.errors;
  if (error) throw invalid(error.pos[0], error.message);
  return document;
}
