// Values as one line of text.
import { BoardError } from '../../board';
import type { DataType } from '../../firmware/dwarf';
import { hex } from '../../kernel';
import type { Target } from './target';
import { elementOf, memberOf, OPTIMISED_OUT, readScalar, type Value } from './value';

type Radix = 10 | 16;

const MAX_STRING = 200;
/** The members and elements that a summary shows, at all depths together. */
const MAX_SUMMARY_ITEMS = 16;
const ESCAPES: Partial<Record<number, string>> = { 0: '\\0', 9: '\\t', 10: '\\n', 13: '\\r', 92: '\\\\' };

function character(code: number, quote: string): string {
  const text = String.fromCharCode(code);
  if (text === quote) return `\\${quote}`;
  return ESCAPES[code] ?? (code >= 32 && code < 127 ? text : `\\x${hex(code, 2).slice(2)}`);
}

function stringOf(target: Target, value: Value): string {
  const length = value.type.count || Infinity;
  let text = '';
  for (let index = 0; index < length; index++) {
    if (index === MAX_STRING) return `"${text}"…`;
    let code: bigint | number | null;
    try {
      code = readScalar(target, elementOf(target, value, index));
    } catch (error) {
      if (index === 0) throw error;
      return `"${text}"…`;
    }
    if (code === null) return index === 0 ? OPTIMISED_OUT : `"${text}"…`;
    if (code === 0n) break;
    text += character(Number(code) & 0xff, '"');
  }
  return `"${text}"`;
}

/** The fewest digits that give the same float again. */
function floatText(number: number, size: number): string {
  for (let digits = 1; size === 4 && digits <= 9; digits++) {
    const shorter = Number(number.toPrecision(digits));
    if (Math.fround(shorter) === number) return String(shorter);
  }
  return String(number);
}

function enumText(type: DataType, number: bigint): string {
  const bits = (value: bigint): bigint => BigInt.asUintN(8 * type.size, value);
  return type.enumerators?.().find(({ value }) => bits(value) === bits(number))?.name ?? String(number);
}

function addressText(target: Target, address: number, isCode: boolean): string {
  const label = address === 0 ? null : target.label(isCode ? address - (address % 2) : address);
  return label ? `${hex(address)} <${label}>` : hex(address);
}

function integerText({ type, field }: Value, number: bigint, radix: Radix): string {
  if (radix === 10) return String(number);
  const bits = field?.size ?? 8 * type.size;
  return hex(BigInt.asUintN(bits, number), Math.ceil(bits / 4));
}

function scalarText(target: Target, value: Value, radix: Radix): string {
  const { type } = value;
  const number = readScalar(target, value);
  if (number === null) return OPTIMISED_OUT;
  if (typeof number === 'number') return floatText(number, type.size);
  if (type.kind === 'enum') return enumText(type, number);
  if (type.kind === 'boolean' && number <= 1n) return String(number === 1n);
  if (type.kind === 'char')
    return `${integerText(value, number, radix)} '${character(Number(number) & 0xff, "'")}'`;
  // A register is an integer with members.
  if (type.members) return hex(Number(number), 2 * type.size);
  const pointee = type.target?.();
  if (!pointee) return integerText(value, number, radix);
  const isString = pointee.kind === 'char' && number !== 0n && target.read(Number(number), 1);
  if (isString) return `${hex(Number(number))} ${stringOf(target, value)}`;
  return addressText(target, Number(number), pointee.kind === 'function');
}

function summary(count: number, item: (index: number) => string, budget: { items: number }): string {
  const parts: string[] = [];
  while (parts.length < count && budget.items-- > 0) parts.push(item(parts.length));
  return `{${[...parts, ...(parts.length < count ? ['…'] : [])].join(', ')}}`;
}

/** Throws a BoardError if the value is where the chip has no memory. */
export function formatValue(
  target: Target,
  value: Value,
  radix: Radix = 10,
  budget = { items: MAX_SUMMARY_ITEMS },
): string {
  const { type, place } = value;
  if (place.kind === 'bits' && place.known === 0n) return OPTIMISED_OUT;
  const inner = (part: Value): string => {
    try {
      return formatValue(target, part, radix, budget);
    } catch (error) {
      if (error instanceof BoardError) return '?';
      throw error;
    }
  };
  if (type.kind === 'array' && type.target?.().kind === 'char') return stringOf(target, value);
  if (type.kind === 'array' && type.count)
    return summary(type.count, (index) => inner(elementOf(target, value, index)), budget);
  if (type.kind === 'structure') {
    const members = type.members?.() ?? [];
    return summary(
      members.length,
      (index) => `${members[index].name} = ${inner(memberOf(value, members[index]))}`,
      budget,
    );
  }
  if (type.kind === 'array' || type.kind === 'function' || type.kind === 'void')
    return place.kind === 'memory'
      ? `at ${addressText(target, place.address, type.kind === 'function')}`
      : '?';
  return scalarText(target, value, radix);
}
