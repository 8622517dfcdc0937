import { type CallFrame, CallFrames } from './call-frames';
import { lazy } from './cursor';
import type { LineRow } from './line-program';
import { LineTable } from './line-table';
import { callSiteOf, type SourceLine } from './outline';
import { matchPaths } from './paths';
import { type Range, RangeIndex } from './range-index';
import { qualifiedName, Scopes } from './scopes';
import { DebugSections } from './sections';
import { type Declaration, type Statement, Statements } from './statements';
import { type DataType } from './data-type';
import { Types } from './types';
import { type Entry, Units } from './units';
import { type Global, unitPath, type Variable, Variables } from './variables';

export interface InlinedCall {
  name: string;
  /** Where its caller calls it. */
  callSite: SourceLine | null;
}

export interface FunctionInfo extends Range {
  name: string;
  /** The calls inlined at the address, innermost first. */
  inlined: InlinedCall[];
}

const UNNAMED = '(unnamed)';
const FUNCTIONS = 'A function';

/** What an ELF file's DWARF says. Each part is read when it is first needed, and nothing here throws. */
export class DebugInfo {
  private readonly sections: DebugSections;
  private readonly units: Units;
  private readonly lines = lazy(() => new LineTable(this.units));
  private readonly scopes = lazy(() => new Scopes(this.units));
  private readonly stops = lazy(() => new Statements(this.lines(), this.scopes()));
  private readonly callFrames = lazy(() => new CallFrames(this.sections));
  private readonly types = lazy(() => new Types(this.units));
  private readonly variables = lazy(() => new Variables(this.units, this.types()));
  private readonly data = lazy(
    () => new RangeIndex(this.sections.attempt('The symbol table', () => this.sections.dataRanges()) ?? []),
  );

  constructor(file: Uint8Array) {
    this.sections = new DebugSections(file);
    this.units = new Units(this.sections);
  }

  /** Sentences on what could not be read, of all that has been asked for so far. */
  get problems(): readonly string[] {
    return this.sections.problems;
  }

  /** The source files that have code. */
  get files(): readonly string[] {
    return this.lines().files;
  }

  /** Every row that covers code, in ascending order of address. */
  get rows(): readonly LineRow[] {
    return this.lines().index.items;
  }

  /** Where statements start, in ascending order. Optimised code has several at one address; all but the last are empty. */
  get statements(): readonly LineRow[] {
    return this.lines().statements;
  }

  lineAt(address: number): LineRow | null {
    return this.lines().index.find(address) ?? null;
  }

  /** What starts at the address, from the outermost function inwards. An inlined call counts as a statement. */
  statementsAt(address: number): Statement[] {
    return this.sections.attempt(FUNCTIONS, () => this.stops().at(address)) ?? [];
  }

  /** Where each statement of a file starts, in ascending order. */
  statementStarts(file: string): { line: number; address: number }[] {
    return this.sections.attempt(FUNCTIONS, () => this.stops().startsIn(file)) ?? [];
  }

  /** Where the calls of a function begin that have been inlined, and how deeply. */
  inlinedCallsOf(name: string): { address: number; depth: number }[] {
    return this.sections.attempt(FUNCTIONS, () => this.stops().inlinedCallsOf(name)) ?? [];
  }

  /** The name of the function in whose source a line stands. The line has code at the address. */
  ownerOf(line: SourceLine, address: number): string | null {
    return this.sections.attempt(FUNCTIONS, () => this.stops().ownerOf(line, address)) ?? null;
  }

  /** The functions of a file that have code. */
  declarationsIn(file: string): Declaration[] {
    return this.sections.attempt(FUNCTIONS, () => this.stops().declarationsIn(file)) ?? [];
  }

  /** A number for the function at the address, then one for each inlined call, from the outside in. */
  scopesAt(address: number): number[] {
    return this.framesAt(address)
      .map(([entry]) => entry.offset)
      .reverse();
  }

  /**
   * Where to break for a line, or for the next one with code: once in each function or inlined call that has it.
   * `file` may be the end of a path.
   */
  addressesOfLine(file: string, line: number): (SourceLine & { addresses: number[] }) | null {
    for (const path of matchPaths(this.files, file)) {
      const later = this.statementStarts(path).filter((row) => row.line >= line);
      if (later.length === 0) continue;
      const nearest = later.reduce((least, row) => Math.min(least, row.line), Infinity);
      const firsts = new Map<Entry | number, number>();
      for (const { address: start } of later.filter((row) => row.line === nearest)) {
        const frames = this.framesAt(start);
        // A statement can start where a call is inlined, so the calls made from its own line do not count.
        const caller = frames.findLastIndex(([entry]) => {
          const site = this.callSite(entry);
          return site?.line === nearest && site.file === path;
        });
        const owner = frames.at(caller + 1)?.[0] ?? start;
        if (!firsts.has(owner)) firsts.set(owner, start);
      }
      return { file: path, line: nearest, addresses: [...new Set(firsts.values())] };
    }
    return null;
  }

  functionAt(address: number): FunctionInfo | null {
    const range = this.scopes().functions.find(address);
    if (!range) return null;
    const inlined = this.framesAt(address)
      .slice(0, -1)
      .map(([entry]) => ({ name: this.nameOf(entry), callSite: this.callSite(entry) }));
    return { name: this.nameOf(range.entry), start: range.start, end: range.end, inlined };
  }

  /** Where the body starts of the function that holds the address. Without debug data, the address itself. */
  afterPrologue(address: number): number {
    const range = this.scopes().functions.find(address);
    if (!range) return address;
    const rows = this.lines().statementsIn(range);
    if (rows[0]?.start !== range.start) return range.start;
    const body =
      rows.find((row) => row.endsPrologue) ??
      rows.find((row) => row.line !== rows[0].line || row.start > range.start);
    return body?.start ?? range.start;
  }

  /** The stretch of data, such as a literal pool, that mapping symbols mark at the address. */
  dataAt(address: number): Range | null {
    return this.data().find(address) ?? null;
  }

  /** Variables with a fixed place, the statics of functions among them. */
  get globals(): readonly Global[] {
    return this.variables().globals();
  }

  /** The parameters and variables in scope. `level` counts outwards through the calls inlined at the address. */
  localsAt(address: number, level = 0): Variable[] {
    const frames = this.framesAt(address);
    if (!frames[level]) return [];
    return this.variables().locals(frames[level], frames[frames.length - 1][0]);
  }

  /** The main source file of the unit that holds the address. */
  unitAt(address: number): string | null {
    const unit = this.scopes().functions.find(address)?.entry.unit;
    return (unit && this.sections.attempt(FUNCTIONS, () => unitPath(unit))) ?? null;
  }

  /** A typedef, class or base type, or one such as `struct node`. */
  typeNamed(name: string): DataType | null {
    return this.types().named(name) ?? null;
  }

  /** How to find the caller's registers, from .debug_frame. */
  callFrameAt(address: number): CallFrame | null {
    return this.callFrames().at(address) ?? null;
  }

  private framesAt(address: number): Entry[][] {
    return this.sections.attempt(FUNCTIONS, () => this.scopes().at(address)) ?? [];
  }

  private nameOf(entry: Entry): string {
    return this.sections.attempt(FUNCTIONS, () => qualifiedName(entry)) ?? UNNAMED;
  }

  private callSite(entry: Entry): SourceLine | null {
    return this.sections.attempt(FUNCTIONS, () => callSiteOf(this.lines(), entry)) ?? null;
  }
}

/** Takes any firmware file. One that is not ELF, or is stripped, has no information and no problems. */
export function readDebugInfo(file: Uint8Array): DebugInfo {
  return new DebugInfo(file);
}
