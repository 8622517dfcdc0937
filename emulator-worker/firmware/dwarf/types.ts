// From entries to types.
import { FirmwareError } from '../firmware';
import { AT, FORM, TAG } from './constants';
import { lazy, toBigInt } from './cursor';
import {
  arrayOf,
  basicType,
  type DataType,
  declare,
  type Member,
  POINTER_BYTES,
  pointerTo,
  type TypeKind,
  typeName,
  VOID,
  withSuffix,
} from './data-type';
import { constantOffset } from './location';
import { qualifiedName } from './scopes';
import type { Entry, Units } from './units';

const SUBJECT = 'A type';
const MAX_DEPTH = 32;
const MAX_MEMBERS = 4096;
const MAX_LENGTH = 2 ** 31;
const UNKNOWN = basicType('?', 'void', 0);
const ENCODING = { boolean: 2, float: 4, signed: 5, signedChar: 6 };
const QUALIFIERS: Partial<Record<number, string>> = {
  [TAG.const]: 'const',
  [TAG.volatile]: 'volatile',
  [TAG.restrict]: 'restrict',
  [TAG.atomic]: '_Atomic',
};
const KEYWORDS: Partial<Record<number, string>> = {
  [TAG.structure]: 'struct ',
  [TAG.union]: 'union ',
  [TAG.enumeration]: 'enum ',
  [TAG.class]: '',
  [TAG.typedef]: '',
  [TAG.base]: '',
};

function spelling(entry: Entry): string {
  return `${KEYWORDS[entry.tag] ?? ''}${qualifiedName(entry) ?? '{…}'}`;
}

/** The bits of DW_AT_const_value. A negative number has ones without end. */
export function constantOf(entry: Entry): bigint | undefined {
  const attribute = entry.own(AT.constValue);
  if (!attribute) return undefined;
  const { form, value } = attribute;
  const text = form === FORM.string ? undefined : entry.text(AT.constValue);
  if (text !== undefined) return toBigInt(new TextEncoder().encode(text));
  return value instanceof Uint8Array ? toBigInt(value.subarray(0, MAX_MEMBERS)) : BigInt(value);
}

function baseType(entry: Entry): DataType {
  const [name, encoding, size] = [
    entry.name ?? '?',
    entry.number(AT.encoding),
    entry.number(AT.byteSize) ?? 0,
  ];
  let kind: TypeKind = name === 'char' ? 'char' : 'integer';
  if (encoding === ENCODING.boolean) kind = 'boolean';
  if (encoding === ENCODING.float) kind = 'float';
  // IAR describes void as a base type of no size.
  if (!(size > 0 && size <= 16)) return basicType(name, 'void', 0);
  return basicType(name, kind, size, encoding === ENCODING.signed || encoding === ENCODING.signedChar);
}

function lengthOf(subrange: Entry): number {
  const length = subrange.number(AT.count) ?? (subrange.number(AT.upperBound) ?? -1) + 1;
  return length > 0 && length < MAX_LENGTH ? length : 0;
}

/** A pointer's qualifier follows its star. */
function qualified(type: DataType, word: string, afterStar: boolean): DataType {
  return {
    ...type,
    declare(inner, budget) {
      if (afterStar) return declare(type, `${word} ${inner}`, budget);
      const text = declare(type, inner, budget);
      return text.startsWith(`${word} `) ? text : `${word} ${text}`;
    },
  };
}

export class Types {
  private readonly known = new Map<Entry, DataType>();

  private readonly definitions = lazy(() => {
    const byName = new Map<string, Entry>();
    for (const unit of this.units.all()) {
      this.attempt(() => {
        for (const entry of unit.entries()) {
          if (KEYWORDS[entry.tag] === undefined || !entry.own(AT.name) || entry.own(AT.declaration)) continue;
          if (!byName.has(spelling(entry))) byName.set(spelling(entry), entry);
        }
      });
    }
    return byName;
  });

  constructor(private readonly units: Units) {}

  named(name: string): DataType | undefined {
    const entry = this.definitions().get(name);
    return entry && this.attempt(() => this.resolve(entry, 0));
  }

  /** The type of a variable or member, or the one that another type is made from. */
  of(entry: Entry): DataType {
    return this.attempt(() => this.resolve(entry.type, 0)) ?? UNKNOWN;
  }

  private attempt<T>(read: () => T): T | undefined {
    return this.units.sections.attempt(SUBJECT, read);
  }

  private resolve(entry: Entry | undefined, depth: number): DataType {
    if (!entry) return VOID;
    if (depth > MAX_DEPTH) throw new FirmwareError('it is made of itself');
    let type = this.known.get(entry);
    if (!type) this.known.set(entry, (type = this.build(entry, depth + 1)));
    return type;
  }

  private build(entry: Entry, depth: number): DataType {
    const underlying = (): DataType => this.resolve(entry.type, depth);
    const qualifier = QUALIFIERS[entry.tag];
    if (qualifier) return qualified(underlying(), qualifier, entry.type?.tag === TAG.pointer);
    const size = Math.max(0, entry.number(AT.byteSize) ?? 0);
    switch (entry.tag) {
      case TAG.base:
        return baseType(entry);
      case TAG.typedef:
        return { ...underlying(), declare: basicType(spelling(entry), 'void', 0).declare };
      case TAG.pointer:
        return pointerTo(() => this.of(entry));
      case TAG.reference:
      case TAG.rvalueReference:
        return pointerTo(() => this.of(entry), entry.tag === TAG.reference ? '&' : '&&');
      case TAG.memberPointer:
        return basicType('pointer to member', 'integer', POINTER_BYTES);
      case TAG.array: {
        const lengths = entry.children
          .filter(({ tag }) => tag === TAG.subrange)
          .slice(0, MAX_DEPTH)
          .map(lengthOf);
        return (lengths.length > 0 ? lengths : [0]).reduceRight(
          (element, length) => arrayOf(element, length),
          underlying(),
        );
      }
      case TAG.enumeration: {
        const enumerators = entry.children.map((child) => ({
          name: child.name ?? '?',
          value: constantOf(child) ?? 0n,
        }));
        const signed = underlying().signed || enumerators.some(({ value }) => value < 0n);
        const bytes = Math.min(8, size || underlying().size || 4);
        return { ...basicType(spelling(entry), 'enum', bytes, signed), enumerators: () => enumerators };
      }
      case TAG.structure:
      case TAG.union:
      case TAG.class: {
        const definition = entry.own(AT.declaration) && this.definitions().get(spelling(entry));
        if (definition) return this.resolve(definition, depth);
        const members = lazy(() => {
          const found: Member[] = [];
          this.attempt(() => this.collect(entry, 0, found, { left: MAX_MEMBERS }, 0));
          return found;
        });
        return { ...basicType(spelling(entry), 'structure', size), members };
      }
      case TAG.subroutineType:
        return this.functionType(entry);
      default:
        return basicType(entry.name ?? 'void', 'void', 0);
    }
  }

  private functionType(entry: Entry): DataType {
    const parameters = entry.children.filter(({ tag }) => tag === TAG.parameter).slice(0, MAX_DEPTH);
    return {
      kind: 'function',
      size: 0,
      declare: (inner, budget) => {
        const list = parameters.map((parameter) => typeName(this.of(parameter), budget)).join(', ');
        return declare(this.of(entry), withSuffix(inner, `(${list || 'void'})`), budget);
      },
    };
  }

  private collect(
    owner: Entry,
    start: number,
    members: Member[],
    budget: { left: number },
    depth: number,
  ): void {
    if (depth > MAX_DEPTH) throw new FirmwareError('it contains itself');
    for (const entry of owner.children) {
      if ((entry.tag !== TAG.member && entry.tag !== TAG.inheritance) || entry.own(AT.declaration)) continue;
      if (budget.left-- === 0) throw new FirmwareError(`it has more than ${MAX_MEMBERS} members`);
      const location = entry.own(AT.memberLocation)?.value ?? 0;
      const offset = location instanceof Uint8Array ? constantOffset(location) : Number(location);
      // A virtual base class has no fixed place.
      if (offset === undefined) continue;
      const [name, type, bitSize] = [entry.name, this.of(entry), entry.number(AT.bitSize)];
      let bitOffset = start + (entry.number(AT.dataBitOffset) ?? 8 * offset);
      // Before DWARF 4, a bit field was counted from the highest bit of the word that holds it.
      const fromTop = entry.number(AT.bitOffset);
      if (fromTop !== undefined)
        bitOffset += 8 * (entry.number(AT.byteSize) ?? type.size) - (fromTop | 0) - (bitSize ?? 0);
      if (
        !(bitOffset >= 0 && bitOffset < 8 * MAX_LENGTH) ||
        (bitSize !== undefined && !(bitSize >= 0 && bitSize <= 64))
      )
        throw new FirmwareError('a member lies outside it');
      if (name && entry.tag === TAG.member) members.push({ name, type, bitOffset, bitSize });
      else if (type.kind === 'structure')
        this.collect(this.definitionOf(entry), bitOffset, members, budget, depth + 1);
    }
  }

  /** The structure behind a member's typedefs and qualifiers. */
  private definitionOf(member: Entry): Entry {
    let entry = member;
    for (let depth = 0; entry.type && depth < MAX_DEPTH; depth++) entry = entry.type;
    return (entry.own(AT.declaration) && this.definitions().get(spelling(entry))) ?? entry;
  }
}
