// Which function or inlined call a line belongs to. The line table does not say, and optimised code mixes them.
import { AT, TAG } from './constants';
import { isAddressForm } from './forms';
import type { LineTable } from './line-table';
import { holds, type Range } from './range-index';
import type { Entry } from './units';

export interface SourceLine {
  /** With forward slashes. */
  file: string;
  line: number;
}

function isNested(entry: Entry): boolean {
  let scope = entry.origins().at(-1)?.parent;
  while (scope && scope.tag !== TAG.subprogram) scope = scope.parent;
  return scope !== undefined;
}

function lineOf(
  lines: LineTable,
  file: Entry | undefined,
  fileName: number,
  line?: number,
): SourceLine | null {
  const path = file && lines.fileName(file.unit, file.number(fileName) ?? -1);
  return path && line ? { file: path, line } : null;
}

export function declarationOf(lines: LineTable, entry: Entry): SourceLine | null {
  return lineOf(
    lines,
    entry.holder(AT.declFile),
    AT.declFile,
    entry.holder(AT.declLine)?.number(AT.declLine),
  );
}

export function callSiteOf(lines: LineTable, call: Entry): SourceLine | null {
  return lineOf(lines, call, AT.callFile, call.number(AT.callLine));
}

/** The first instruction of an inlined call. Others of its instructions may have been moved ahead of that. */
export function entryOf(call: Entry, ranges: Range[]): number | undefined {
  const code = ranges.filter(({ start, end }) => end > start);
  const stated = isAddressForm(call.own(AT.entryPc)?.form ?? 0) ? call.number(AT.entryPc) : undefined;
  if (stated === undefined) return code.at(0)?.start;
  const address = stated - (stated % 2);
  if (code.some((range) => holds(range, address))) return address;
  return (code.find(({ start }) => start > address) ?? code.at(0))?.start;
}

/** One function with code, and all that is inlined into it. */
export class Outline {
  readonly calls: Entry[] = [];
  /** In the order of their lines. */
  private readonly declared: (SourceLine & { entry: Entry })[];

  constructor(lines: LineTable, subprogram: Entry) {
    const scopes = [subprogram];
    for (const scope of scopes)
      for (const child of scope.children) {
        if (child.tag === TAG.inlined) this.calls.push(child);
        if (child.tag === TAG.inlined || child.tag === TAG.block) scopes.push(child);
      }
    // A lambda lies inside its function, so its first line does not end that function.
    this.declared = [subprogram, ...this.calls.filter((call) => !isNested(call))]
      .flatMap((entry) => {
        const place = declarationOf(lines, entry);
        return place ? { ...place, entry } : [];
      })
      .sort((a, b) => a.line - b.line);
  }

  /** An entry of the function that is the last to be declared at or above the line. */
  ownerOf({ file, line }: SourceLine): Entry | undefined {
    return this.declared.findLast((each) => each.file === file && each.line <= line)?.entry;
  }

  /** The index of the line's function in `frames`, which go from the outside in. -1 if it is none of them. */
  depthOf(line: SourceLine, frames: Entry[]): number {
    const owner = this.ownerOf(line)?.origins().at(-1);
    if (!owner || (frames.length > 1 && isNested(frames[frames.length - 1]))) return frames.length - 1;
    return frames.findLastIndex((frame) => frame.origins().at(-1) === owner);
  }
}
