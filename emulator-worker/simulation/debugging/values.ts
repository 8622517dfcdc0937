import type { InspectedValue } from '../../debug/inspect';
import type { Target } from './placing';
import type { ValueRoots, ValueRow } from './protocol';

const MAX_GLOBALS = 200;

function rootsOf({ inspector }: Target, roots: ValueRoots, frame: number): InspectedValue[] {
  switch (roots.kind) {
    case 'locals':
      return inspector.locals(frame);
    case 'globals':
      return inspector.globals(roots.filter, MAX_GLOBALS);
    case 'watches':
      return roots.expressions.map((expression) => inspector.evaluate(expression, frame));
    case 'module':
      return (inspector.registers.modules.get(roots.name) ?? []).map(({ name }) => inspector.evaluate(name));
  }
}

/** Where a field lies says more than its type. */
function withBits({ inspector }: Target, register: InspectedValue, field: InspectedValue): InspectedValue {
  const layout = inspector.registers.named(register.name)?.fields[field.name];
  if (!layout) return field;
  const [lowest, width] = layout;
  return { ...field, type: width === 1 ? `bit ${lowest}` : `bits ${lowest + width - 1}–${lowest}` };
}

/** A tree of values as rows. `opened` gives, by path, how many of a row's children follow it. */
export function valueRows(
  target: Target,
  roots: ValueRoots,
  frame: number,
  opened: ReadonlyMap<string, number>,
): ValueRow[] {
  const rowsOf = (values: InspectedValue[], parent: string, depth: number): ValueRow[] =>
    values.flatMap((value) => {
      const path = `${parent}/${value.expression}`;
      const count = value.hasChildren ? (opened.get(path) ?? 0) : 0;
      const children = count > 0 ? target.inspector.children(value.expression, frame, 0, count) : [];
      const shown =
        roots.kind === 'module' ? children.map((field) => withBits(target, value, field)) : children;
      return [{ ...value, path, depth }, ...rowsOf(shown, path, depth + 1)];
    });
  return rowsOf(rootsOf(target, roots, frame), '', 0);
}
