import type { DebugInfo, SourceLine, Statement } from '../firmware/dwarf';
import type { Activation } from './inspect/unwind';

/** Where a stopped program stands in its source. The PC does not tell: optimised code has several lines at one address. */
export interface Standpoint extends SourceLine {
  /** The next instruction; or after a watchpoint, the one that has just run. */
  readonly address: number;
  /** How many of the calls inlined at the address have been entered. */
  readonly depth: number;
  /** The next of them begins here. */
  readonly calls?: boolean;
  /** As the past remembers them, where the stack no longer tells. */
  readonly callers?: readonly Activation[];
}

/** The line of an instruction, as seen from a function that it is inlined into. By default, its own line. */
export function standpointAt(info: DebugInfo, address: number, depth?: number): Standpoint | null {
  const inlined = info.functionAt(address)?.inlined ?? [];
  const seenFrom = Math.min(depth ?? Infinity, inlined.length);
  const source =
    seenFrom === inlined.length ? info.lineAt(address) : inlined[inlined.length - 1 - seenFrom].callSite;
  return source && { file: source.file, line: source.line, address, depth: seenFrom };
}

/**
 * Of the statements that start at an address, the one to show at each depth. As in GDB it is the last, but one that
 * the instruction there belongs to goes first: it would otherwise run unseen.
 */
export function shownStatements(info: DebugInfo, address: number): Statement[] {
  const row = info.functionAt(address)?.start === address ? null : info.lineAt(address);
  const shown = new Map<number, Statement>();
  for (const statement of info.statementsAt(address)) {
    const earlier = shown.get(statement.depth);
    const isOwn = earlier !== undefined && earlier.line === row?.line && earlier.file === row.file;
    if (!isOwn || statement.calls) shown.set(statement.depth, statement);
  }
  return [...shown.values()];
}
