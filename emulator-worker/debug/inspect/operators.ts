// C's arithmetic, with its conversions.
import { BoardError } from '../../board';
import { type DataType, pointerTo, typeName } from '../../firmware/dwarf';
import type { Target } from './target';
import {
  DOUBLE,
  fromNumber,
  INT,
  isScalar,
  LONG_LONG,
  numberOf,
  UNSIGNED,
  UNSIGNED_LONG_LONG,
  type Value,
} from './value';

type Comparison = (a: bigint | number, b: bigint | number) => boolean;

const COMPARISONS: Partial<Record<string, Comparison>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};

const ON_FLOATS: Partial<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

const ON_INTEGERS: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << (b & 127n),
  '>>': (a, b) => a >> (b & 127n),
};

export function addressOf({ type, place, field }: Value, pointee = type): Value {
  if (field) throw new BoardError('A bit field has no address.');
  if (place.kind !== 'memory') throw new BoardError('It is not in memory, so it has no address.');
  return fromNumber(
    pointerTo(() => pointee),
    place.address,
  );
}

/** An array or a function stands for its address. */
function decay(value: Value): Value {
  const { kind, target } = value.type;
  return kind === 'array' ? addressOf(value, target?.()) : kind === 'function' ? addressOf(value) : value;
}

export function cast(target: Target, type: DataType, value: Value): Value {
  if (!isScalar(type)) throw new BoardError(`Nothing can be cast to ${typeName(type)}.`);
  const number = numberOf(target, decay(value));
  return fromNumber(type, type.kind === 'boolean' ? Number(Number(number) !== 0) : number);
}

function commonType(...values: Value[]): DataType {
  if (values.some(({ type }) => type.kind === 'float')) return DOUBLE;
  const sizeOf = ({ type, field }: Value): number => (field ? field.size / 8 : type.size);
  const size = values.some((value) => sizeOf(value) > 4) ? 8 : 4;
  const unsigned = values.some((value) => !value.type.signed && sizeOf(value) >= size);
  return size === 8 ? (unsigned ? UNSIGNED_LONG_LONG : LONG_LONG) : unsigned ? UNSIGNED : INT;
}

export function binary(target: Target, operator: string, first: Value, second: Value): Value {
  const [left, right] = [decay(first), decay(second)];
  if (operator === '+' && right.type.target && !left.type.target)
    return binary(target, operator, right, left);
  if (operator === '&&' || operator === '||') {
    const holds = (value: Value): boolean => Number(numberOf(target, value)) !== 0;
    return fromNumber(
      INT,
      Number(operator === '&&' ? holds(left) && holds(right) : holds(left) || holds(right)),
    );
  }
  const type = operator === '<<' || operator === '>>' ? commonType(left) : commonType(left, right);
  const [a, b] = [left, right].map((value) => numberOf(target, cast(target, type, value)));
  const compare = COMPARISONS[operator];
  if (compare) return fromNumber(INT, Number(compare(a, b)));
  if (typeof a === 'number' || typeof b === 'number') {
    const result = ON_FLOATS[operator]?.(Number(a), Number(b));
    if (result === undefined) throw new BoardError(`${operator} needs integers.`);
    return fromNumber(DOUBLE, result);
  }
  if (left.type.target && (operator === '+' || operator === '-')) {
    const { size } = left.type.target();
    const step = BigInt(Number.isSafeInteger(size) && size > 0 ? size : 1);
    if (right.type.target) return fromNumber(INT, (a - b) / step);
    return fromNumber(left.type, ON_INTEGERS[operator](a, b * step));
  }
  if (b === 0n && (operator === '/' || operator === '%')) throw new BoardError('It divides by zero.');
  return fromNumber(type, ON_INTEGERS[operator](a, b));
}
