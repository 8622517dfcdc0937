// The places where a debugger stops: the statements of the line table, and the inlined calls.
import { lazy } from './cursor';
import type { LineTable } from './line-table';
import { callSiteOf, declarationOf, entryOf, Outline, type SourceLine } from './outline';
import { qualifiedName, type Scopes } from './scopes';
import type { Entry } from './units';

export interface Statement extends SourceLine {
  address: number;
  /** How many inlined calls lie between the function at the address and this line's own. */
  depth: number;
  /** It makes an inlined call, which begins at the same address. */
  calls: boolean;
}

export interface Declaration extends SourceLine {
  name: string;
}

export class Statements {
  private readonly outlines = new Map<Entry, Outline>();

  /** Every inlined call, with its first instruction. */
  private readonly calls = lazy(() =>
    this.subprograms().flatMap((subprogram) =>
      this.outline(subprogram).calls.flatMap((entry) => {
        const address = this.entryOf(entry);
        return address === undefined ? [] : { entry, address, site: callSiteOf(this.lines, entry) };
      }),
    ),
  );

  constructor(
    private readonly lines: LineTable,
    private readonly scopes: Scopes,
  ) {}

  /** In the order of the source, so that a call comes after the other statements of its caller. */
  at(address: number): Statement[] {
    const frames = this.framesAt(address);
    const rows = this.lines.statementsIn({ start: address, end: address + 1 }).map((row) => {
      const depth = this.hasCalls(frames) ? this.outline(frames[0]).depthOf(row, frames) : 0;
      return { file: row.file, line: row.line, address, depth, calls: false };
    });
    const calls = frames.slice(1).flatMap((call, depth) => {
      const site = this.entryOf(call) === address && callSiteOf(this.lines, call);
      return site ? { ...site, address, depth, calls: true } : [];
    });
    return [...rows.filter(({ depth }) => depth >= 0), ...calls].sort((a, b) => a.depth - b.depth);
  }

  /** Where each statement of the file starts, in ascending order. */
  startsIn(file: string): { line: number; address: number }[] {
    const rows = this.lines.statements.filter((row) => row.file === file);
    return [
      ...rows.map(({ line, start }) => ({ line, address: start })),
      ...this.calls().flatMap(({ site, address }) =>
        site?.file === file ? { line: site.line, address } : [],
      ),
    ].sort((a, b) => a.address - b.address);
  }

  inlinedCallsOf(name: string): { address: number; depth: number }[] {
    return this.calls()
      .filter(({ entry }) => qualifiedName(entry) === name)
      .map(({ entry, address }) => ({ address, depth: this.framesAt(address).indexOf(entry) }));
  }

  /** The name of the function that has the line in its source. The line's code is at the address. */
  ownerOf(line: SourceLine, address: number): string | undefined {
    const frames = this.framesAt(address);
    const owner = frames.length > 0 ? (this.outline(frames[0]).ownerOf(line) ?? frames.at(-1)) : undefined;
    return owner && qualifiedName(owner);
  }

  /** The functions of the file that have code, inlined or not. */
  declarationsIn(file: string): Declaration[] {
    const found = new Map<string, Declaration>();
    for (const entry of [...this.subprograms(), ...this.calls().map(({ entry }) => entry)]) {
      const [place, name] = [declarationOf(this.lines, entry), entry.name];
      if (name && place?.file === file) found.set(`${place.line} ${name}`, { ...place, name });
    }
    return [...found.values()];
  }

  private subprograms(): Entry[] {
    return [...new Set(this.scopes.functions.items.map(({ entry }) => entry))];
  }

  private hasCalls([subprogram]: Entry[]): boolean {
    return subprogram !== undefined && this.outline(subprogram).calls.length > 0;
  }

  /** From the outside in. */
  private framesAt(address: number): Entry[] {
    return this.scopes
      .at(address)
      .map(([entry]) => entry)
      .reverse();
  }

  private entryOf(call: Entry): number | undefined {
    return entryOf(call, this.scopes.rangesOf(call));
  }

  private outline(subprogram: Entry): Outline {
    const outline = this.outlines.get(subprogram) ?? new Outline(this.lines, subprogram);
    this.outlines.set(subprogram, outline);
    return outline;
  }
}
