import { type Board, BoardError } from '../board';
import { evaluate } from '../debug/inspect/expression';
import { formatValue } from '../debug/inspect/format';
import { Names } from '../debug/inspect/names';
import { Target } from '../debug/inspect/target';
import { unwind } from '../debug/inspect/unwind';
import { isScalar, readScalar, throughReference } from '../debug/inspect/value';
import type { Variable } from '../firmware/dwarf';
import type { Reading } from './compare';

/** A step finds the core at no place in particular, so the locals there must not hide a global. */
class GlobalNames extends Names {
  override locals(): Variable[] {
    return [];
  }
}

/** Returns a function that gives an expression's value, or a sentence on why it has none. */
export function variableReader(board: Board): (expression: string) => Reading | string {
  const target = new Target(board, board.debugInfo);
  const names = new GlobalNames(target);
  return (expression) => {
    try {
      const [activation] = unwind(target);
      const value = throughReference(target, evaluate(expression, target, names, { activation, level: 0 }));
      const text = formatValue(target, value);
      const number = isScalar(value.type) ? readScalar(target, value) : null;
      const string = value.type.target?.().kind === 'char' ? /"(.*)"$/s.exec(text)?.[1] : undefined;
      return { text, number, string, single: value.type.kind === 'float' && value.type.size === 4 };
    } catch (error) {
      if (error instanceof BoardError) return error.message;
      throw error;
    }
  };
}
