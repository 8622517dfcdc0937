// YAML or JSON as people save it, for board files and scenarios.
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, visit } from 'yaml';
import { BoardError, type DataPath, quoted } from '../../board/errors';
import { findDropped, type TextKeys } from './dropped';
import { parseYaml } from './parse';

export const MAX_YAML_BYTES = 1024 * 1024;
/** The YAML library's time for aliases grows with their number times the size of the file. */
const MAX_ALIASES = 100;
const MAX_REMARKS = 10;

/** Hears a sentence on something that is accepted, but may not be what was meant. */
export type Remark = (message: string) => void;

/** The first character of such a file is a mark or ASCII, which shows how wide its characters are. */
function decode(bytes: Uint8Array, kind: string): string {
  const [a, b, c, d] = bytes;
  const wideLittle = (a === 0xff && b === 0xfe) || b === 0;
  if ((a === 0 && b === 0) || (wideLittle && c === 0 && d === 0)) {
    throw new BoardError('The file is not text in UTF-8 or UTF-16. Save it as UTF-8.');
  }
  const wideBig = (a === 0xfe && b === 0xff) || a === 0;
  const text = new TextDecoder(wideBig ? 'utf-16be' : wideLittle ? 'utf-16le' : 'utf-8').decode(bytes);
  const body = text.at(-1) === '\x1a' ? text.slice(0, -1) : text;
  if (body.includes('\0')) throw new BoardError(`The file is not text. A ${kind} is YAML or JSON.`);
  return body
    .replaceAll('\ufeff', '')
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
    .replaceAll('\u00a0', ' ');
}

/** The last value that `path` reaches, and where its key or item begins. */
function locate(document: Document, path: DataPath): { node: unknown; offset: number } {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step)
      : undefined;
    const start: unknown = isSeq(node) ? node.items[Number(step)] : pair?.key;
    if (!isNode(start)) break;
    offset = start.range?.[0] ?? offset;
    node = pair ? pair.value : start;
  }
  return { node, offset };
}

/** For a value that is refused: how YAML's signs may have made it something else than was typed. */
function signHint(node: unknown, text: string): string {
  if (!isNode(node) || !node.range) return '';
  const [start, end] = node.range;
  if (isSeq(node) && node.flow && node.items.length === 1 && isScalar(node.items[0]))
    return ' If the brackets are text, put the whole value in quotes.';
  if (start === end && /^[ \t]*#\S/.test(text.slice(end, end + 20)))
    return ' A # begins a comment, unless the value is in quotes.';
  return '';
}

/** What the YAML library would let through, or be slow to find. */
function findFlaw(document: Document): { offset: number; message: string } | undefined {
  let flaw: { offset: number; message: string } | undefined;
  const found = (node: unknown, message: string): symbol => {
    flaw = { offset: (isNode(node) && node.range?.[0]) || 0, message };
    return visit.BREAK;
  };
  let aliases = 0;
  const anchors = new Set<string | undefined>();
  visit(document, {
    Node(_key, node) {
      if (isAlias(node) && ++aliases > MAX_ALIASES)
        return found(node, `The limit for one file is ${MAX_ALIASES} aliases.`);
      if (!isAlias(node)) anchors.add(node.anchor);
      else if (!anchors.has(node.source))
        return found(node, `${quoted(`*${node.source}`)} names no anchor. If it is text, put it in quotes.`);
      const keys = new Set<unknown>();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key)) return found(key, 'A key must be a plain word.');
        if (keys.has(key.value)) return found(key, `The key ${quoted(key.value)} is given twice.`);
        keys.add(key.value);
      }
      return undefined;
    },
  });
  return flaw;
}

export interface YamlFormat<Result> extends TextKeys {
  /** For messages, such as `board file`. */
  readonly kind: string;
  /** Leaves every scalar as the text that was typed, so that `1.50` and `007` keep their zeros. */
  readonly textOnly?: boolean;
  /** A BoardError that it throws gains the line of its path. */
  check(data: unknown, lineOf: (path: DataPath) => number): Result;
}

/** Throws a BoardError that gives the line. */
export function readYaml<Result>(bytes: Uint8Array, format: YamlFormat<Result>, remark?: Remark): Result {
  const { kind, textOnly, check } = format;
  if (bytes.length > MAX_YAML_BYTES)
    throw new BoardError(`The file is too big: the limit for a ${kind} is 1 MiB.`);
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const errorAt = (offset: number, message: string): BoardError =>
    new BoardError(`Line ${lineAt(offset)}: ${message}`);
  const text = decode(bytes, kind);
  const document = parseYaml(
    text,
    { uniqueKeys: false, merge: true, logLevel: 'error', ...(textOnly && { schema: 'failsafe' }) },
    { kind, lineCounter, errorAt },
  );
  if (document.contents === null) throw new BoardError('The file is empty.');
  const checked = (): Result => {
    try {
      return check(document.toJS(), (path) => lineAt(locate(document, path).offset));
    } catch (error) {
      if (!(error instanceof BoardError)) throw error;
      const { node, offset } = locate(document, error.path);
      throw errorAt(offset, error.message + signHint(node, text));
    }
  };
  try {
    const dropped = findDropped(document, text, format);
    const flaw = findFlaw(document) ?? dropped.find(({ refused }) => refused);
    if (flaw) throw errorAt(flaw.offset, flaw.message);
    for (const { offset, message } of dropped.slice(0, MAX_REMARKS))
      remark?.(`Line ${lineAt(offset)}: ${message}`);
    if (dropped.length > MAX_REMARKS) remark?.(`There are ${dropped.length - MAX_REMARKS} more such places.`);
    return checked();
  } catch (error) {
    if (error instanceof BoardError) throw error;
    throw new BoardError(`This is not valid YAML or JSON. ${(error as Error).message.slice(0, 120)}`);
  }
}
