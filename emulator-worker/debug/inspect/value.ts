// A typed piece of the target's state, and the ways from one to another.
import { BoardError } from '../../board';
import {
  ABSENT,
  basicType,
  type DataType,
  knownBits,
  lowBits,
  type Member,
  type Place,
  toBigInt,
  typeName,
} from '../../firmware/dwarf';
import { hex } from '../../kernel';
import type { Target } from './target';

export interface Value {
  type: DataType;
  place: Place;
  /** Only for a bit field: its bits, from the lowest of its place. */
  field?: { shift: number; size: number };
}

export const OPTIMISED_OUT = '<optimised out>';
export const INT = basicType('int', 'integer', 4, true);
export const UNSIGNED = basicType('unsigned int', 'integer', 4);
export const LONG_LONG = basicType('long long', 'integer', 8, true);
export const UNSIGNED_LONG_LONG = basicType('unsigned long long', 'integer', 8);
export const DOUBLE = basicType('double', 'float', 8, true);
/** Nothing outside memory is larger. */
const MAX_HELD_BITS = 8 * 4096;

export function sizedInteger(size: number, signed = false): DataType {
  return basicType(`${signed ? '' : 'u'}int${8 * size}_t`, 'integer', size, signed);
}

export function isScalar({ kind }: DataType): boolean {
  return kind !== 'void' && kind !== 'array' && kind !== 'structure' && kind !== 'function';
}

export function fromNumber(type: DataType, number: number | bigint): Value {
  if (type.kind !== 'float') {
    if (typeof number === 'number' && !Number.isFinite(number))
      throw new BoardError(`${number} is not an integer.`);
    return { type, place: knownBits(typeof number === 'number' ? Math.trunc(number) : number) };
  }
  const { buffer } = (type.size === 4 ? Float32Array : Float64Array).of(Number(number));
  return { type, place: knownBits(toBigInt(new Uint8Array(buffer))) };
}

export function inMemory(type: DataType, address: number | bigint): Value {
  return { type, place: { kind: 'memory', address: Number(BigInt.asUintN(32, BigInt(address))) } };
}

/** A bigint, or a number for floating point. Null if it is optimised out. */
export function readScalar(target: Target, { type, place, field }: Value): bigint | number | null {
  if (!isScalar(type)) throw new BoardError(`A value of type ${typeName(type)} is not a number.`);
  const { shift, size } = field ?? { shift: 0, size: 8 * type.size };
  let bits: bigint;
  if (place.kind === 'memory') {
    const bytes = target.read(place.address, Math.ceil((shift + size) / 8));
    if (!bytes) throw new BoardError(`The chip has nothing at ${hex(place.address)}.`);
    bits = toBigInt(bytes);
  } else if (((place.known >> BigInt(shift)) & lowBits(size)) === lowBits(size)) bits = place.bits;
  else return null;
  bits = BigInt.asUintN(size, bits >> BigInt(shift));
  if (type.kind !== 'float') return type.signed ? BigInt.asIntN(size, bits) : bits;
  const { buffer } = BigUint64Array.of(bits);
  return new (type.size === 4 ? Float32Array : Float64Array)(buffer)[0];
}

export function numberOf(target: Target, value: Value): bigint | number {
  const number = readScalar(target, value);
  if (number === null) throw new BoardError('It is optimised out here.');
  return number;
}

function within(place: Place, type: DataType, bytes: number): Value {
  if (place.kind === 'memory') return inMemory(type, BigInt(place.address) + BigInt(bytes));
  if (!(bytes >= 0 && 8 * bytes < MAX_HELD_BITS)) return { type, place: ABSENT };
  const shift = BigInt(8 * bytes);
  return { type, place: { kind: 'bits', bits: place.bits >> shift, known: place.known >> shift } };
}

export function memberOf({ place }: Value, { type, bitOffset, bitSize }: Member): Value {
  const member = within(place, type, Math.floor(bitOffset / 8));
  return bitSize ? { ...member, field: { shift: bitOffset % 8, size: bitSize } } : member;
}

/** Of an array, or counted from where a pointer points. */
export function elementOf(target: Target, value: Value, index: number): Value {
  const element = value.type.target?.();
  if (!element) throw new BoardError(`A value of type ${typeName(value.type)} is not a pointer or an array.`);
  const offset = index * element.size;
  if (!Number.isSafeInteger(offset)) throw new BoardError('The index is too large.');
  if (value.type.kind === 'array') return within(value.place, element, offset);
  return inMemory(element, BigInt(numberOf(target, value)) + BigInt(offset));
}

/** A C++ reference stands for what it refers to. */
export function throughReference(target: Target, value: Value): Value {
  if (value.type.kind !== 'reference' || readScalar(target, value) === null) return value;
  return elementOf(target, value, 0);
}
