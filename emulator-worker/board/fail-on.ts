// Diagnostics that a person has named as failures.
import { type Diagnostic, DIAGNOSTIC_CODES, type DiagnosticCode } from '../kernel';
import type { Board } from './board';
import type { DataPath } from './errors';
import { matchName } from './names';
import type { BoardOptions } from './options';

export type CodeOrAny = DiagnosticCode | 'any';

export function matchCodes(given: readonly unknown[], path?: DataPath): CodeOrAny[] {
  return given.map((code) => matchName(code, [...DIAGNOSTIC_CODES, 'any'], 'diagnostic', path));
}

/** Two codes are raised only under an option. Naming one turns that on, or its check could not fail. */
export function optionsToRaise(
  codes: readonly CodeOrAny[],
): Pick<BoardOptions, 'checkUninitialized' | 'standAlone'> {
  return {
    ...(codes.includes('uninitialized-read') && { checkUninitialized: true }),
    ...(codes.includes('needs-debugger') && { standAlone: true }),
  };
}

/** Hears each diagnostic of the codes, those that power-on raised included. */
export function watchCodes(
  board: Board,
  codes: readonly CodeOrAny[],
  raised: (diagnostic: Diagnostic) => void,
): void {
  const look = (diagnostic: Diagnostic): void => {
    if (codes.includes('any') || codes.includes(diagnostic.code)) raised(diagnostic);
  };
  board.diagnostics.forEach(look);
  board.diagnosed.on(look);
}
