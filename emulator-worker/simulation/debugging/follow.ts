// Finds a line or an address of one build in the next. It needs no source: a statement is known by its code and columns.
import type { Board } from '../../board';
import { PC } from '../../cpu/decode/instruction';
import { matchPaths, type SourceLine } from '../../firmware/dwarf';
import { baseName } from '../../firmware/format';

/** Of 200: the same columns or the same code is enough. */
const MIN_LIKENESS = 95;
const MAX_LINES = 2000;
/** In firmware with no symbols, so many bytes on each side of an address must be the same. */
const CONTEXT_BYTES = 16;

interface Shape {
  readonly line: number;
  readonly owner: string | null;
  readonly columns: Set<number>;
  readonly code: Set<string>;
}

/** What the instructions do, without the registers and addresses that any edit changes. */
function codeOf(board: Board, start: number, end: number): string[] {
  const code: string[] = [];
  for (let address = start; address < end;) {
    const instruction = board.debugInfo.dataAt(address) ? null : board.processor.instructionAt(address);
    address += instruction?.size ?? 2;
    if (!instruction) continue;
    const { op, imm, rn, alias } = instruction;
    const isAddress =
      ['b', 'cbz', 'cbnz'].includes(op) || alias === 'adr' || (op.startsWith('ldr') && (rn < 0 || rn === PC));
    code.push(`${op} ${op === 'bl' ? board.symbolAt(imm >>> 0)?.name : isAddress ? '' : imm}`);
  }
  return code;
}

/** The lines of a file that have code, in order. */
function shapesOf(board: Board, file: string): Shape[] {
  const info = board.debugInfo;
  const shapes = new Map<number, Shape>();
  const shapeOf = (line: number, address: number): Shape => {
    if (!shapes.has(line))
      shapes.set(line, {
        line,
        owner: info.ownerOf({ file, line }, address),
        columns: new Set(),
        code: new Set(),
      });
    return shapes.get(line) as Shape;
  };
  for (const row of [...info.rows, ...info.statements].filter((each) => each.file === file)) {
    const { columns, code } = shapeOf(row.line, row.start);
    if (row.column > 0) columns.add(row.column);
    for (const instruction of codeOf(board, row.start, row.end)) code.add(instruction);
  }
  for (const { line, address } of info.statementStarts(file))
    for (const { name, callSite } of info.functionAt(address)?.inlined ?? [])
      if (callSite?.line === line && callSite.file === file) shapeOf(line, address).code.add(`bl ${name}`);
  return [...shapes.values()].sort((a, b) => a.line - b.line);
}

function overlap<Item>(a: Set<Item>, b: Set<Item>): number {
  const shared = [...a].filter((item) => b.has(item)).length;
  return shared === 0 ? 0 : Math.round((100 * shared) / (a.size + b.size - shared));
}

function likeness(a: Shape, b: Shape): number {
  const sum = overlap(a.columns, b.columns) + overlap(a.code, b.code);
  return sum >= MIN_LIKENESS ? sum : 0;
}

/** For each count of the first of `later`: the best sum of likenesses with which they can be paired with `earlier`, in order. */
function bestPairings(earlier: Shape[], later: Shape[]): number[] {
  let best = new Array<number>(later.length + 1).fill(0);
  for (const shape of earlier) {
    const next = [0];
    later.forEach((other, at) =>
      next.push(Math.max(next[at], best[at + 1], best[at] + likeness(shape, other))),
    );
    best = next;
  }
  return best;
}

/** The partner of one line in the best pairing. None if another partner, or no partner, does as well. */
function partnerOf(index: number, earlier: Shape[], later: Shape[]): Shape | undefined {
  const above = bestPairings(earlier.slice(0, index), later);
  const below = bestPairings(earlier.slice(index + 1).reverse(), later.toReversed()).reverse();
  const sums = later.map((other, at) => above[at] + likeness(earlier[index], other) + below[at + 1]);
  const [best, unpaired] = [Math.max(...sums), Math.max(...above.map((sum, at) => sum + below[at]))];
  return best > unpaired && sums.indexOf(best) === sums.lastIndexOf(best)
    ? later[sums.indexOf(best)]
    : undefined;
}

function bytesAround(board: Board, address: number): string {
  return Array.from({ length: 2 * CONTEXT_BYTES }, (_, offset) =>
    board.peek(Math.max(address - CONTEXT_BYTES, 0) + offset, 1),
  ).join();
}

/** Each method gives null where it cannot be sure. */
export class Follower {
  private readonly shapes = new Map<string, Shape[][]>();

  constructor(
    private readonly before: Board,
    private readonly after: Board,
  ) {}

  line({ file, line }: SourceLine): SourceLine | null {
    const { files } = this.after.debugInfo;
    // The project may have been built in another folder.
    const namesakes = matchPaths(files, baseName(file));
    const path = files.includes(file) ? file : namesakes.length === 1 ? namesakes[0] : null;
    if (path === null) return null;
    const both = this.shapes.get(file) ?? [shapesOf(this.before, file), shapesOf(this.after, path)];
    this.shapes.set(file, both);
    const own = both[0].find((shape) => shape.line === line);
    if (!own) return null;
    const [earlier, later] = both.map((shapes) => shapes.filter(({ owner }) => owner === own.owner));
    if (Math.max(earlier.length, later.length) > MAX_LINES) return null;
    const partner = partnerOf(earlier.indexOf(own), earlier, later);
    return partner ? { file: path, line: partner.line } : null;
  }

  /** It moves with its function, if that has the same instructions. */
  code(address: number): number | null {
    const { before, after } = this;
    const [earlier, later] = this.symbolsAt(address);
    if (!earlier) return bytesAround(before, address) === bytesAround(after, address) ? address : null;
    if (later?.size !== earlier.size) return null;
    const same =
      codeOf(before, earlier.address, earlier.address + earlier.size).join() ===
      codeOf(after, later.address, later.address + later.size).join();
    return same ? later.address + address - earlier.address : null;
  }

  /** It moves with its variable, if that has the same size. */
  data(address: number): number | null {
    const [earlier, later] = this.symbolsAt(address);
    if (!earlier) return address;
    return later?.size === earlier.size ? later.address + address - earlier.address : null;
  }

  private symbolsAt(address: number): ReturnType<Board['symbol']>[] {
    const earlier = this.before.symbolAt(address);
    const namesakes = ({ firmware }: Board): Board['firmware']['symbols'] =>
      firmware.symbols.filter(({ name }) => name === earlier?.name);
    const [all, later] = [namesakes(this.before), namesakes(this.after)];
    return [earlier, earlier && all.length === later.length ? later[all.indexOf(earlier)] : undefined];
  }
}
