// Range lists and location lists, in their forms before and since DWARF 5.
import { FirmwareError } from '../firmware';
import { AT, FORM } from './constants';
import { type Cursor } from './cursor';
import { type Attribute, isAddressForm } from './forms';
import { holds, type Range } from './range-index';
import type { Entry, Unit } from './units';

interface ListItem extends Range {
  expression?: Uint8Array;
}

const MAX_LIST_ITEMS = 10_000;
const STANDARD_PRODUCER = /GNU|clang|LLVM/;
const BASE_SELECTION = 0xffff_ffff;
const RANGE_KINDS = [
  'end',
  'baseIndex',
  'indices',
  'indexLength',
  'offsets',
  'base',
  'addresses',
  'length',
] as const;
const LOCATION_KINDS = [...RANGE_KINDS.slice(0, 5), 'default', ...RANGE_KINDS.slice(5)] as const;

function* oldList(cursor: Cursor, unit: Unit, unitBase: number, located: boolean): Generator<ListItem> {
  for (let base = unitBase, count = 0; count < MAX_LIST_ITEMS; count++) {
    const [start, end] = [cursor.u32(), cursor.u32()];
    if (start === 0 && end === 0) return;
    if (start === BASE_SELECTION) {
      base = end;
      continue;
    }
    // Keil's compiler 5 writes whole addresses where the standard has offsets from the unit's.
    if (count === 0 && start >= base && !STANDARD_PRODUCER.test(unit.head.text(AT.producer) ?? '')) base = 0;
    const expression = located ? cursor.bytes(cursor.u16()) : undefined;
    yield { start: base + start, end: base + end, expression };
  }
}

function* newList(cursor: Cursor, unit: Unit, unitBase: number, located: boolean): Generator<ListItem> {
  for (let base = unitBase, count = 0; count < MAX_LIST_ITEMS; count++) {
    const kind = (located ? LOCATION_KINDS : RANGE_KINDS).at(cursor.u8());
    if (!kind) throw new FirmwareError('a list has an unknown kind of item');
    if (kind === 'end') return;
    const address = (): number => (/index|indices/i.test(kind) ? unit.address(cursor.uleb()) : cursor.u32());
    let [start, end] = [0, Infinity];
    if (kind === 'base' || kind === 'baseIndex') {
      base = address();
      continue;
    }
    if (kind === 'offsets') [start, end] = [base + cursor.uleb(), base + cursor.uleb()];
    else if (kind !== 'default') {
      start = address();
      end = kind === 'length' || kind === 'indexLength' ? start + cursor.uleb() : address();
    }
    // Offsets from the base of a discarded function could fall on real code.
    const discarded = kind === 'offsets' && base === 0 && base !== unitBase;
    const expression = located ? cursor.bytes(cursor.uleb()) : undefined;
    if (!discarded) yield { start, end, expression };
  }
}

function list({ unit }: Entry, { form, value }: Attribute, located: boolean): Generator<ListItem> {
  const base = unit.head.number(AT.lowPc) ?? 0;
  let offset = Number(value);
  if (unit.version < 5)
    return oldList(unit.sections.cursor(located ? 'loc' : 'ranges', offset), unit, base, located);
  const [section, table] = located ? ['loclists', AT.locationListsBase] : ['rnglists', AT.rangeListsBase];
  if (form === FORM.loclistx || form === FORM.rnglistx)
    offset = (unit.head.number(table) ?? 0) + unit.indexed(section, table, offset);
  return newList(unit.sections.cursor(section, offset), unit, base, located);
}

/** The code of a function or block. Some tools set the Thumb bit; it is cleared here. */
export function rangesOf(entry: Entry): Range[] {
  const listed = entry.own(AT.ranges);
  const [low, high, highForm] = [entry.number(AT.lowPc), entry.number(AT.highPc), entry.own(AT.highPc)?.form];
  let ranges: Range[] = [];
  if (listed) ranges = [...list(entry, listed, false)];
  else if (low !== undefined && high !== undefined)
    ranges = [{ start: low, end: isAddressForm(highForm ?? 0) ? high : low + high }];
  entry.unit.sections.spend(ranges.length);
  return ranges.map(({ start, end }) => ({ start: start - (start % 2), end: end - (end % 2) }));
}

/** The location expression that holds at `pc`, if there is one. */
export function expressionAt(entry: Entry, name: number, pc: number): Uint8Array | undefined {
  const attribute = entry.own(name);
  if (!attribute) return undefined;
  if (attribute.value instanceof Uint8Array) return attribute.value;
  for (const item of list(entry, attribute, true)) if (holds(item, pc)) return item.expression;
  return undefined;
}
