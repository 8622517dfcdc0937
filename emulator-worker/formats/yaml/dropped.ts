// What a person may have typed as text, but YAML takes for its own signs and leaves out.
import { type Document, isAlias, isPair, isScalar, type Node, visit } from 'yaml';
import { quoted } from '../../board/errors';

export interface TextKeys {
  /** The keys whose values are free text. */
  readonly textKeys: RegExp;
  /** Those of them that a test rests on. Text that is surely lost there is refused. */
  readonly checkedKeys?: RegExp;
}

export interface Dropped {
  readonly offset: number;
  readonly message: string;
  readonly refused: boolean;
}

const STANDARD_TAG = /^tag:yaml\.org,2002:(str|int|float|bool|null|map|seq|merge|binary)$/;
/** After a value: a comment that does not begin as people begin one, with a space and a word. */
const ODD_COMMENT = /[ \t]+(#(?![ \t]+\p{L}).*)/uy;

function keyOf(node: Node, parent: unknown): string {
  return isPair(parent) && parent.value === node && isScalar(parent.key) ? String(parent.key.value) : '';
}

export function findDropped(
  document: Document,
  text: string,
  { textKeys, checkedKeys }: TextKeys,
): Dropped[] {
  const aliased = new Set<string>();
  visit(document, { Alias: (_key, { source }) => void aliased.add(source) });
  const found: Dropped[] = [];
  visit(document, {
    Node(_key, node, path) {
      if (isAlias(node)) return;
      const [offset, end] = node.range ?? [0, 0];
      const key = keyOf(node, path.at(-1)).trim();
      const add = (part: string, taken: string, sure = false): void => {
        const message = `YAML takes ${quoted(part)} for ${taken}. If it is text, put the whole value in quotes.`;
        found.push({ offset, message, refused: sure && checkedKeys?.test(key) === true });
      };
      const { tag, anchor } = node;
      if (tag !== undefined && !STANDARD_TAG.test(tag))
        add(tag.replace('tag:yaml.org,2002:', '!!'), 'a tag, and leaves it out', tag !== '!');
      if (anchor !== undefined && !aliased.has(anchor)) add(`&${anchor}`, 'an anchor, and leaves it out');
      if (!isScalar(node) || node.type !== 'PLAIN' || !node.source || !textKeys.test(key)) return;
      if (node.source !== String(node.value) && node.value !== null) add(node.source, String(node.value));
      ODD_COMMENT.lastIndex = end;
      const [, comment] = ODD_COMMENT.exec(text) ?? [];
      if (comment) add(comment, 'a comment, and leaves it out');
    },
  });
  return found;
}
