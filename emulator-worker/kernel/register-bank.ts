import {
  createHandle,
  type ReadOutcome,
  type Register,
  RegisterCell,
  type RegisterHandle,
  type RegisterLayout,
} from './register';
import type { Saveable } from './store';

export type ModuleLayout = Readonly<Record<string, RegisterLayout>>;

type RegisterOf<Layout extends RegisterLayout> = Register<keyof Layout['fields'] & string>;

/** A module's registers by the manual's names. An array has `n` for its number: `CnSC[3]`. */
export type Registers<Layout extends ModuleLayout> = {
  readonly [Name in keyof Layout]: Layout[Name]['at'] extends number
    ? RegisterOf<Layout[Name]>
    : readonly RegisterOf<Layout[Name]>[];
};

export interface BusAccess {
  readonly offset: number;
  readonly size: number;
  /** Null for a read. */
  readonly value: number | null;
}

/** `ignore` drops a write and reads zero; `error` ends the access with a bus error. */
export type AccessVerdict = 'allow' | 'ignore' | 'error';

const LANES = [0, 0xff, 0xffff, 0xffffff, -1];

/** The registers of one module. Accesses of any width are split over them, from the lowest address up. */
export class RegisterBank<Layout extends ModuleLayout = ModuleLayout> implements Saveable<Uint32Array> {
  readonly registers: Registers<Layout>;
  readonly cells: RegisterCell[] = [];
  /** Sees each whole access first, for rules about its width or the module's mode. */
  screen: ((access: BusAccess) => AccessVerdict) | null = null;
  /** True where the manual says that an access between or past the registers ends in a bus error. */
  holeFaults: (access: BusAccess) => boolean = () => false;
  /** For each byte, one more than the index of its cell; or 0. */
  private readonly byOffset: Uint16Array;

  constructor(
    readonly name: string,
    readonly layout: Layout,
  ) {
    const registers = Object.keys(layout).map((key) => {
      const register = layout[key];
      const { at } = register;
      if (typeof at === 'number') return [key, this.add(key, at, register)];
      return [key, at.map((element) => this.add(element[0], element[1], register))];
    });
    this.registers = Object.fromEntries(registers) as Registers<Layout>;
    this.byOffset = new Uint16Array(
      this.cells.reduce((end, { offset, size }) => Math.max(end, offset + size), 0),
    );
    this.cells.forEach(({ offset, size, layout: { alternate } }, index) => {
      if (!alternate) this.byOffset.fill(index + 1, offset, offset + size);
    });
  }

  /** Bytes from the module's base to the end of its last register. */
  get span(): number {
    return this.byOffset.length;
  }

  /** The registers, if this is the bank's layout: how a module finds those of one mask revision. */
  registersOf<Other extends ModuleLayout>(layout: Other): Registers<Other> | null {
    return (this.layout as ModuleLayout) === layout ? (this.registers as unknown as Registers<Other>) : null;
  }

  /** As `beforeWrite`, for each register. */
  beforeWrites(catchUp: () => void): void {
    for (const cell of this.cells) cell.beforeWrite = catchUp;
  }

  cellAt(offset: number): RegisterCell | null {
    const number = offset < this.byOffset.length ? this.byOffset[offset] : 0;
    if (!number) return null;
    const cell = this.cells[number - 1];
    return cell.redirect?.() ?? cell;
  }

  /** True if the access touches any register. */
  covers(offset: number, size: number): boolean {
    for (let index = 0; index < size; index++) if (this.cellAt(offset + index)) return true;
    return false;
  }

  /** With null for `outcome` it is a peek, which has no side effect. */
  read(offset: number, size: number, outcome: ReadOutcome | null): number {
    let result = 0;
    for (let done = 0; done < size;) {
      const cell = this.cellAt(offset + done);
      if (!cell) {
        done++;
        continue;
      }
      const skipped = offset + done - cell.offset;
      const count = Math.min(cell.size - skipped, size - done);
      const value = outcome ? cell.read(outcome) : cell.peek();
      result |= ((value >>> (8 * skipped)) & LANES[count]) << (8 * done);
      done += count;
    }
    return result >>> 0;
  }

  write(offset: number, size: number, value: number): void {
    for (let done = 0; done < size;) {
      const cell = this.cellAt(offset + done);
      if (!cell) {
        done++;
        continue;
      }
      const skipped = offset + done - cell.offset;
      const count = Math.min(cell.size - skipped, size - done);
      const lanes = LANES[count] << (8 * skipped);
      cell.write((((value >>> (8 * done)) << (8 * skipped)) & lanes) >>> 0, lanes >>> 0);
      done += count;
    }
  }

  reset(): void {
    for (const cell of this.cells) cell.reset();
  }

  save(): Uint32Array {
    const saved = new Uint32Array(2 * this.cells.length);
    this.cells.forEach((cell, index) => {
      saved[2 * index] = cell.value;
      saved[2 * index + 1] = cell.spent;
    });
    return saved;
  }

  restore(saved: Uint32Array): void {
    this.cells.forEach((cell, index) => {
      cell.value = saved[2 * index];
      cell.spent = saved[2 * index + 1];
    });
  }

  private add(name: string, offset: number, layout: RegisterLayout): RegisterHandle {
    const cell = new RegisterCell(name, offset, layout.size, layout);
    this.cells.push(cell);
    return createHandle(cell);
  }
}
