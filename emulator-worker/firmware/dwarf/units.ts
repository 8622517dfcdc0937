// .debug_info: compilation units, each a tree of entries. An entry's attributes are read when they are asked for.
import { FirmwareError } from '../firmware';
import { firstIndex } from '../segments';
import { AT, FORM } from './constants';
import { Cursor, lazy, textAt, toBigInt } from './cursor';
import { type Attribute, isAddressForm, isReferenceForm, readAttribute } from './forms';
import type { DebugSections } from './sections';

const MAX_ATTRIBUTES = 64;
const MAX_NESTING = 100;
const MAX_ORIGINS = 8;
const UNIT_TYPE = { type: 2, skeleton: 4, splitCompile: 5, splitType: 6 };
const SUBJECT = 'Part of .debug_info';

interface Abbreviation {
  tag: number;
  hasChildren: boolean;
  attributes: { name: number; form: number; implicit: bigint }[];
}

export class Entry {
  readonly children: Entry[] = [];

  constructor(
    readonly unit: Unit,
    readonly offset: number,
    private readonly abbreviation: Abbreviation,
    readonly parent: Entry | undefined,
  ) {}

  get tag(): number {
    return this.abbreviation.tag;
  }

  own(wanted: number): Attribute | undefined {
    const { attributes } = this.abbreviation;
    if (!attributes.some(({ name }) => name === wanted)) return undefined;
    const cursor = this.unit.sections.cursor('info', this.offset);
    cursor.uleb();
    for (const { name, form, implicit } of attributes) {
      const attribute = readAttribute(cursor, form, implicit);
      if (name === wanted) return attribute;
    }
    return undefined;
  }

  /** This entry, then the abstract entry or declaration that it completes, and so on. */
  origins(): Entry[] {
    const chain: Entry[] = [this];
    while (chain.length < MAX_ORIGINS) {
      const last = chain[chain.length - 1];
      const next = last.reference(AT.abstractOrigin) ?? last.reference(AT.specification);
      if (!next) break;
      chain.push(next);
    }
    return chain;
  }

  /** The first of `origins` that has the attribute. */
  holder(name: number): Entry | undefined {
    return this.own(name) ? this : this.origins().find((entry) => entry.own(name));
  }

  get name(): string | undefined {
    return this.holder(AT.name)?.text(AT.name);
  }

  get type(): Entry | undefined {
    return this.holder(AT.type)?.reference(AT.type);
  }

  text(name: number): string | undefined {
    const attribute = this.own(name);
    return attribute && this.unit.text(attribute);
  }

  /** A constant, an offset or an address. */
  number(name: number): number | undefined {
    const attribute = this.own(name);
    if (!attribute || isReferenceForm(attribute.form)) return undefined;
    const { form, value } = attribute;
    if (value instanceof Uint8Array) return form === FORM.data8 ? Number(toBigInt(value)) : undefined;
    return isAddressForm(form) && form !== FORM.addr ? this.unit.address(Number(value)) : Number(value);
  }

  reference(name: number): Entry | undefined {
    const attribute = this.own(name);
    if (!attribute || !isReferenceForm(attribute.form)) return undefined;
    const base = attribute.form === FORM.refAddr ? 0 : this.unit.offset;
    return this.unit.owner.entryAt(base + Number(attribute.value));
  }
}

export class Unit {
  readonly sections: DebugSections;
  readonly version: number;
  /** The first entry, without its children. */
  readonly head: Entry;
  private readonly abbreviations: Map<number, Abbreviation>;
  private readonly start: number;
  readonly end: number;

  /** All entries, in the order of their offsets. Damage leaves those before it. */
  readonly entries = lazy((): Entry[] => {
    const entries: Entry[] = [];
    this.sections.attempt(SUBJECT, () => this.readTree(entries));
    return entries;
  });

  constructor(
    readonly owner: Units,
    readonly offset: number,
    cursor: Cursor,
  ) {
    this.sections = owner.sections;
    this.version = cursor.u16();
    if (this.version < 2 || this.version > 5) throw new FirmwareError(`it is DWARF version ${this.version}`);
    const type = this.version === 5 ? cursor.u8() : 0;
    const early = this.version === 5 ? cursor.u8() : undefined;
    const abbreviationsAt = cursor.u32();
    if ((early ?? cursor.u8()) !== 4) throw new FirmwareError('its addresses are not 32-bit');
    if (type === UNIT_TYPE.skeleton || type === UNIT_TYPE.splitCompile)
      throw new FirmwareError('it is in separate .dwo files. Build without -gsplit-dwarf');
    if (type === UNIT_TYPE.type || type === UNIT_TYPE.splitType) cursor.skip(12);
    this.abbreviations = owner.abbreviations(abbreviationsAt);
    this.start = cursor.at;
    this.end = cursor.end;
    this.head = new Entry(this, this.start, this.readEntry(cursor, cursor.uleb()), undefined);
  }

  text({ form, value }: Attribute): string | undefined {
    if (value instanceof Uint8Array) return form === FORM.string ? textAt(value, 0) : undefined;
    if (form === FORM.strp) return textAt(this.sections.get('str'), Number(value));
    if (form === FORM.lineStrp) return textAt(this.sections.get('line_str'), Number(value));
    if (form !== FORM.strx && (form < FORM.strx1 || form > FORM.strx4)) return undefined;
    return textAt(this.sections.get('str'), this.indexed('str_offsets', AT.stringOffsetsBase, Number(value)));
  }

  address(index: number): number {
    return this.indexed('addr', AT.addressBase, index);
  }

  /** A word of one of DWARF 5's tables. */
  indexed(section: string, base: number, index: number): number {
    return this.sections.cursor(section, Number(this.head.own(base)?.value ?? 8) + 4 * index).u32();
  }

  private readEntry(cursor: Cursor, code: number): Abbreviation {
    const abbreviation = this.abbreviations.get(code);
    if (!abbreviation) throw new FirmwareError('an entry has an unknown abbreviation');
    for (const { form } of abbreviation.attributes) readAttribute(cursor, form);
    return abbreviation;
  }

  private readTree(entries: Entry[]): void {
    const cursor = new Cursor(this.sections.get('info'), this.start, this.end);
    const parents: Entry[] = [];
    do {
      const offset = cursor.at;
      const code = cursor.uleb();
      if (code === 0) {
        parents.pop();
        continue;
      }
      this.sections.spend();
      const abbreviation = this.readEntry(cursor, code);
      const entry = new Entry(this, offset, abbreviation, parents.at(-1));
      entry.parent?.children.push(entry);
      entries.push(entry);
      if (abbreviation.hasChildren && parents.push(entry) > MAX_NESTING)
        throw new FirmwareError('it is nested too deeply');
    } while (parents.length > 0 && !cursor.done);
  }
}

export class Units {
  private readonly tables = new Map<number, Map<number, Abbreviation>>();

  readonly all = lazy((): Unit[] => {
    const units: Unit[] = [];
    this.sections.attempt(SUBJECT, () => {
      for (const cursor = this.sections.cursor('info'); !cursor.done;) {
        const offset = cursor.at;
        const record = cursor.record();
        if (record.done) continue;
        this.sections.spend();
        this.sections.attempt(SUBJECT, () => units.push(new Unit(this, offset, record)));
      }
    });
    return units;
  });

  constructor(readonly sections: DebugSections) {}

  entryAt(offset: number): Entry | undefined {
    const units = this.all();
    const entries = units.at(firstIndex(units, ({ end }) => end > offset))?.entries() ?? [];
    const entry = entries.at(firstIndex(entries, (other) => other.offset >= offset));
    return entry?.offset === offset ? entry : undefined;
  }

  abbreviations(offset: number): Map<number, Abbreviation> {
    const known = this.tables.get(offset);
    if (known) return known;
    const table = new Map<number, Abbreviation>();
    this.tables.set(offset, table);
    const cursor = this.sections.cursor('abbrev', offset);
    for (let code; !cursor.done && (code = cursor.uleb()) !== 0;) {
      const abbreviation: Abbreviation = {
        tag: cursor.uleb(),
        hasChildren: cursor.u8() !== 0,
        attributes: [],
      };
      for (;;) {
        this.sections.spend();
        const [name, form] = [cursor.uleb(), cursor.uleb()];
        if (name === 0 && form === 0) break;
        const implicit = form === FORM.implicitConst ? cursor.exactLeb(true) : 0n;
        if (abbreviation.attributes.push({ name, form, implicit }) > MAX_ATTRIBUTES)
          throw new FirmwareError('an entry has too many attributes');
      }
      if (!table.has(code)) table.set(code, abbreviation);
    }
    return table;
  }
}
