import type { Latch, LatchEffect } from './latch';

/** A field's lowest bit and its width. */
export type FieldLayout = readonly [shift: number, width: number];

export interface RegisterLayout {
  /** Bytes: 1, 2 or 4. */
  readonly size: number;
  readonly reset: number;
  readonly writable: number;
  /** Bits that read as zero, whatever was written. */
  readonly writeOnly?: number;
  readonly fields: Readonly<Record<string, FieldLayout>>;
  /** An offset; or for an array, each element's name and offset in the order of their numbers. */
  readonly at: number | readonly (readonly [name: string, offset: number])[];
  /** Another view of the bytes of an earlier register. The bus reaches it only through `redirect`. */
  readonly alternate?: boolean;
}

export interface RegisterWrite {
  /** The bits as they were on the bus, in their place in the register. */
  readonly written: number;
  /** The byte lanes that were written. */
  readonly lanes: number;
  readonly previous: number;
}

export function fieldMask(field: FieldLayout): number {
  return ((-1 >>> (32 - field[1])) << field[0]) >>> 0;
}

/** What reads tell a master that wants to leave some out. It sets both first, and each read only lowers or sets them. */
export interface ReadOutcome {
  /** The time until which the reads would repeat, with the same values and no further effect. */
  stableUntil: number;
  /** A read may have changed what other reads give. */
  disturbed: boolean;
}

/**
 * Whether a read may be left out of a loop that has made it once: it changes what no register reads as, and a second
 * one does nothing more. A function is asked before the side effect, with the value that is read.
 */
type Repeatable = boolean | ((value: number) => boolean);

/** One register's bits, and the rules by which the bus reaches them. */
export class RegisterCell {
  value: number;
  resetValue: number;
  writable: number;
  readable: number;
  oneClears = 0;
  zeroClears = 0;
  onceOnly = 0;
  /** Write-once bits that have had their write. */
  spent = 0;
  compute: (() => number) | null = null;
  stableUntil: (() => number) | null = null;
  afterRead: ((value: number) => void) | null = null;
  readRepeats: Repeatable = true;
  /** A write ends in a bus error. */
  writeFaults = false;
  permitted: ((write: RegisterWrite) => number) | null = null;
  afterWrite: ((write: RegisterWrite) => void)[] = [];
  action: ((written: number) => void) | null = null;
  redirect: (() => RegisterCell | null) | null = null;
  beforeWrite: (() => void) | null = null;
  latch: { readonly latch: Latch; readonly effect: LatchEffect } | null = null;

  constructor(
    readonly name: string,
    readonly offset: number,
    readonly size: number,
    readonly layout: RegisterLayout,
  ) {
    this.value = this.resetValue = layout.reset;
    this.writable = layout.writable;
    this.readable = ~(layout.writeOnly ?? 0);
  }

  peek(): number {
    return (this.compute ? this.compute() : this.value & this.readable) >>> 0;
  }

  read(outcome: ReadOutcome): number {
    const value = this.peek();
    this.finishRead(value, outcome);
    return value;
  }

  /** Turns a peek into a read, for a master that must see the value before it decides to read. */
  finishRead(value: number, outcome: ReadOutcome): void {
    const { afterRead, readRepeats } = this;
    if (afterRead !== null) {
      const repeats = typeof readRepeats === 'boolean' ? readRepeats : readRepeats(value);
      afterRead(value);
      outcome.disturbed = true;
      if (!repeats) outcome.stableUntil = 0;
    }
    if (this.compute !== null) {
      const until = this.stableUntil?.() ?? 0;
      if (until < outcome.stableUntil) outcome.stableUntil = until;
    }
  }

  write(written: number, lanes: number): void {
    this.beforeWrite?.();
    if (this.action) return this.action(written);
    const previous = this.value;
    const write = { written, lanes, previous };
    const reached = this.permitted ? lanes & this.permitted(write) : lanes;
    if (reached === 0) return;
    const stored = reached & this.writable & ~(this.oneClears | this.zeroClears | this.spent);
    const cleared = reached & ((written & this.oneClears) | (~written & this.zeroClears));
    this.value = ((this.value & ~(stored | cleared)) | (written & stored)) >>> 0;
    this.spent |= reached & this.onceOnly;
    for (const listener of this.afterWrite) listener(write);
  }

  reset(): void {
    this.value = this.resetValue;
    this.spent = 0;
  }
}

/**
 * A module's handle on one register. Each field is a property too (`C2.TE`). Setting `value` or a field is
 * the hardware's own write: it passes no rule and calls no listener.
 */
export class RegisterHandle<Field extends string = string> {
  constructor(readonly cell: RegisterCell) {}

  get value(): number {
    return this.cell.value;
  }

  set value(value: number) {
    this.cell.value = value >>> 0;
  }

  mask(...fields: Field[]): number {
    let mask = 0;
    for (const field of fields) mask |= fieldMask(this.cell.layout.fields[field]);
    return mask >>> 0;
  }

  /** A field's value within other bits, such as `written` or `previous`. */
  fieldOf(bits: number, field: Field): number {
    const layout = this.cell.layout.fields[field];
    return (bits & fieldMask(layout)) >>> layout[0];
  }

  /** Corrects the generated reset value. */
  resetsTo(value: number): this {
    this.cell.value = this.cell.resetValue = value >>> 0;
    return this;
  }

  /** With no fields named, this rule and the next four cover the whole register. */
  readOnly(...fields: Field[]): this {
    this.cell.writable &= ~this.bits(fields);
    return this;
  }

  readWrite(...fields: Field[]): this {
    this.cell.writable |= this.bits(fields);
    this.cell.readable |= this.bits(fields);
    return this;
  }

  writeOneToClear(...fields: Field[]): this {
    this.cell.oneClears |= this.bits(fields);
    return this;
  }

  writeZeroToClear(...fields: Field[]): this {
    this.cell.zeroClears |= this.bits(fields);
    return this;
  }

  writeOnce(...fields: Field[]): this {
    this.cell.onceOnly |= this.bits(fields);
    return this;
  }

  /**
   * Works the value out on each read or peek, with no effect that firmware could see. `stableUntil` tells
   * the time before which only a write or an event can change it; with that, a loop that polls it is skipped.
   */
  compute(value: () => number, stableUntil: (() => number) | null = null): this {
    this.cell.compute = value;
    this.cell.stableUntil = stableUntil;
    return this;
  }

  /** A read's side effect. */
  onRead(listener: (value: number) => void, { repeatable = false }: { repeatable?: Repeatable } = {}): this {
    this.cell.afterRead = listener;
    this.cell.readRepeats = repeatable;
    return this;
  }

  /** For a module that works lazily, and must catch up before the register changes. */
  beforeWrite(listener: () => void): this {
    this.cell.beforeWrite = listener;
    return this;
  }

  /** Protects bits: it returns the mask of those that a write may touch. With 0, no listener hears it. */
  guard(permitted: (write: RegisterWrite) => number): this {
    this.cell.permitted = permitted;
    return this;
  }

  /** Runs after a write has landed. */
  onWrite(listener: (write: RegisterWrite) => void): this {
    this.cell.afterWrite.push(listener);
    return this;
  }

  /** For a register that stores nothing, in place of all other rules for writes. It is the quickest kind. */
  acts(action: (written: number) => void): this {
    this.cell.action = action;
    return this;
  }

  /** Sends accesses to an alternate register of the same size, whenever `choose` returns one. */
  redirect(choose: () => { readonly cell: RegisterCell } | null): this {
    this.cell.redirect = () => choose()?.cell ?? null;
    return this;
  }

  private bits(fields: Field[]): number {
    return fields.length > 0 ? this.mask(...fields) : ~0;
  }
}

export type Register<Field extends string = string> = RegisterHandle<Field> & Record<Field, number>;

const prototypes = new WeakMap<RegisterLayout, object>();
/** By mask. Thousands of fields have only a few hundred places. */
const accessors = new Map<number, PropertyDescriptor>();

function accessorOf(field: FieldLayout): PropertyDescriptor {
  const shift = field[0];
  const mask = fieldMask(field);
  let accessor = accessors.get(mask);
  if (!accessor) {
    accessor = {
      get(this: RegisterHandle): number {
        return (this.cell.value & mask) >>> shift;
      },
      set(this: RegisterHandle, value: number): void {
        this.cell.value = ((this.cell.value & ~mask) | ((value << shift) & mask)) >>> 0;
      },
    };
    accessors.set(mask, accessor);
  }
  return accessor;
}

/** Each layout has a bare prototype with its fields, which is much cheaper to make than a class. */
export function createHandle(cell: RegisterCell): RegisterHandle {
  const { layout } = cell;
  let prototype = prototypes.get(layout);
  if (!prototype) {
    prototype = Object.create(RegisterHandle.prototype) as object;
    for (const name in layout.fields) Object.defineProperty(prototype, name, accessorOf(layout.fields[name]));
    prototypes.set(layout, prototype);
  }
  const handle = Object.create(prototype) as { cell: RegisterCell };
  handle.cell = cell;
  return handle as RegisterHandle;
}
