import { advanceIt } from '../../cpu/decode/instruction';
import { disassemble } from '../../cpu/disassembler';
import { toBigInt } from '../../firmware/dwarf';
import { hex, hexDigits } from '../../kernel';
import type { Target } from './target';

export interface ListingLine {
  address: number;
  size: number;
  kind: 'instruction' | 'data' | 'unmapped';
  /** In hexadecimal, grouped as objdump groups them. */
  bytes: string;
  text: string;
  /** Where a branch goes, or what a load from a literal pool gets. */
  comment: string | null;
  /** The address that a branch or a literal load names. */
  target: number | null;
  /** The symbol that starts here. */
  label: string | null;
  file: string | null;
  line: number | null;
}

const DIRECTIVES = ['', '.byte', '.short', '', '.word'];
const ADDRESS_SPACE = 2 ** 32;
const MAX_LINES = 10_000;
/** How far back decoding may start, to find an IT block or the bounds of instructions. */
const MAX_LEAD_IN = 4096;

function literalComment(target: Target, address: number, size: number): string | null {
  const bytes = target.read(address, size);
  if (!bytes) return null;
  const value = Number(toBigInt(bytes));
  const symbol = target.symbolAt(value);
  // Flash starts at 0, so a small constant would look like an address inside some function.
  const named =
    symbol && value > 0 && (symbol.kind === 'function' ? value === symbol.address + 1 : symbol.address > 0);
  if (!named) return `= ${hex(value, 2 * size)}`;
  return `= ${hex(value)} <${symbol.kind === 'function' ? symbol.name : target.label(value)}>`;
}

function* linesFrom(target: Target, start: number): Generator<ListingLine> {
  for (let address = start, itState = 0; address < ADDRESS_SPACE;) {
    const symbol = target.symbolAt(address);
    const data = target.info.dataAt(address);
    const instruction = data || address % 2 ? null : target.board.processor.instructionAt(address);
    const row = instruction && target.info.lineAt(address);
    const label = symbol?.address === address ? symbol.name : null;
    const common = { address, label, file: row?.file ?? null, line: row?.line ?? null };
    if (instruction) {
      const { op, opcode, size, imm, width } = instruction;
      const { mnemonic, operands, target: named } = disassemble(instruction, itState);
      const bytes =
        size === 2 ? hexDigits(opcode, 4) : `${hexDigits(opcode >>> 16, 4)} ${hexDigits(opcode & 0xffff, 4)}`;
      const name = named === null ? null : target.label(named);
      const comment =
        named !== null && op === 'ldr' ? literalComment(target, named, width) : name && `<${name}>`;
      yield {
        ...common,
        size,
        kind: 'instruction',
        bytes,
        text: `${mnemonic} ${operands}`.trim(),
        comment,
        target: named,
      };
      itState = op === 'it' ? imm : advanceIt(itState);
      address += size;
      continue;
    }
    const size =
      [4, 2].find((width) => address % width === 0 && address + width <= (data?.end ?? address + 2)) ?? 1;
    const content = target.board.peek(address, size);
    const bytes = content === null ? '' : hexDigits(content, 2 * size);
    const text = bytes ? `${DIRECTIVES[size]} 0x${bytes}` : '(no memory)';
    yield { ...common, size, kind: bytes ? 'data' : 'unmapped', bytes, text, comment: null, target: null };
    itState = 0;
    address += size;
  }
}

/** `count` lines, from the one at `address` or from up to `before` lines ahead of it. */
export function list(target: Target, address: number, count: number, before: number): ListingLine[] {
  const wanted = Math.min(count, MAX_LINES);
  const first = (address & ~1) >>> 0;
  const earliest = Math.max(0, first - 4 * Math.min(before, MAX_LINES));
  const known = target.symbolAt(earliest)?.address ?? -Infinity;
  // From a function's start the bounds are certain. From elsewhere, Thumb code falls into step within a few instructions.
  const start = earliest - known <= MAX_LEAD_IN ? known : Math.max(0, earliest - 16);
  let source = linesFrom(target, start);
  const lead: ListingLine[] = [];
  let next = source.next();
  for (; !next.done && next.value.address < first; next = source.next()) lead.push(next.value);
  if (next.done || next.value.address !== first) next = (source = linesFrom(target, first)).next();
  const lines = before > 0 ? lead.slice(-before).slice(0, wanted) : [];
  for (; !next.done && lines.length < wanted; next = source.next()) lines.push(next.value);
  return lines;
}
