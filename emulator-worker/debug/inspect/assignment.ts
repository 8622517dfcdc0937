// What must be written to give a variable, a register or a field a new value.
import { BoardError } from '../../board';
import { CORE_REGISTER_NAMES, type CoreRegisterName } from '../../cpu';
import { lowBits, toBigInt, typeName } from '../../firmware/dwarf';
import type { Target } from './target';
import { fromNumber, isScalar, numberOf, type Value } from './value';

export type Edit =
  | { kind: 'memory'; address: number; bytes: Uint8Array }
  | { kind: 'register'; name: CoreRegisterName; value: number };

/** What a pointer or a character is shown with, after its number. */
const GLOSS = /(?<=^-?\w+)\s+(<[A-Za-z_].*>|'.*'|".*)$/;

/** `live` says that the frame's registers are those of the core, not saved copies. */
export function isEditable({ type, place }: Value, live: boolean): boolean {
  return (
    isScalar(type) && (place.kind === 'memory' || (live && place.register !== undefined && type.size <= 4))
  );
}

function numberFrom(
  target: Target,
  { type }: Value,
  text: string,
  evaluate: (text: string) => Value,
): bigint | number {
  const named = type.enumerators?.().find(({ name }) => name === text);
  if (named) return named.value;
  if (text === 'true' || text === 'false') return BigInt(text === 'true');
  if (/^'[ -~]'$/.test(text)) return BigInt(text.charCodeAt(1));
  const given = evaluate(text);
  const { kind } = given.type;
  if (given.place.kind === 'memory' && (kind === 'function' || kind === 'array'))
    return BigInt(given.place.address + Number(kind === 'function'));
  return numberOf(target, given);
}

function bitsOf({ type, field }: Value, number: bigint | number): bigint {
  if (type.kind === 'float') {
    const { place } = fromNumber(type, number);
    return place.kind === 'bits' ? place.bits : 0n;
  }
  if (typeof number === 'number' && !Number.isInteger(number))
    throw new BoardError(`A value of type ${typeName(type)} takes a whole number.`);
  const [whole, size] = [BigInt(number), field?.size ?? 8 * type.size];
  const bits = BigInt.asUintN(size, whole);
  if (whole !== bits && whole !== BigInt.asIntN(size, whole))
    throw new BoardError(`${whole} does not fit in ${size} bit${size === 1 ? '' : 's'}.`);
  return bits;
}

function memoryEdit(address: number, length: number, bits: bigint): Edit {
  const bytes = Uint8Array.from({ length }, (_, index) => Number((bits >> BigInt(8 * index)) & 0xffn));
  return { kind: 'memory', address, bytes };
}

/** A field of a register is written with the whole register, in such a way that its other fields stay. */
function fieldEdit(target: Target, at: number, field: NonNullable<Value['field']>, bits: bigint): Edit {
  const register = target.registers().at(at);
  const { address = at, acting = 0, idle = 0 } = register ?? {};
  const shift = field.shift + 8 * (at - address);
  const length = Math.max(register?.size ?? 0, Math.ceil((shift + field.size) / 8));
  const present = toBigInt(target.read(address, length) ?? new Uint8Array());
  const others =
    ((present & ~BigInt(acting >>> 0)) | BigInt(idle >>> 0)) & ~(lowBits(field.size) << BigInt(shift));
  return memoryEdit(address, length, others | (bits << BigInt(shift)));
}

/** Takes a value that is editable. The text is an expression, a character, `true`, `false` or an enumerator. */
export function editOf(target: Target, value: Value, text: string, evaluate: (text: string) => Value): Edit {
  const { type, place, field } = value;
  const bits = bitsOf(value, numberFrom(target, value, text.trim().replace(GLOSS, ''), evaluate));
  if (place.kind === 'memory')
    return field ? fieldEdit(target, place.address, field, bits) : memoryEdit(place.address, type.size, bits);
  // The compiler takes a narrow value in a register to be extended.
  const extended = BigInt.asUintN(32, type.signed ? BigInt.asIntN(8 * type.size, bits) : bits);
  return { kind: 'register', name: CORE_REGISTER_NAMES[Number(place.register)], value: Number(extended) };
}
