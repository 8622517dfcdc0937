// .debug_line: one unit's table of files, and the program that spells out its rows.
import { FirmwareError } from '../firmware';
import { AT } from './constants';
import { type Cursor } from './cursor';
import { readAttribute } from './forms';
import { joinPath } from './paths';
import type { Range } from './range-index';
import type { Unit } from './units';

export interface LineRow extends Range {
  file: string;
  /** 0 for code that belongs to no line. */
  line: number;
  /** From 1, or 0 if the compiler does not say. */
  column: number;
  /** The compiler advises it as a place for a breakpoint. */
  isStatement: boolean;
  endsPrologue: boolean;
}

const STANDARD = {
  copy: 1,
  advancePc: 2,
  advanceLine: 3,
  setFile: 4,
  setColumn: 5,
  negateStatement: 6,
  constantAddPc: 8,
  fixedAdvancePc: 9,
  prologueEnd: 10,
};
const EXTENDED = { endSequence: 1, setAddress: 2, defineFile: 3 };
const CONTENT = { path: 1, directory: 2 };
/** A path costs as much memory as this many rows. */
const PATH_COST = 4;

export class LineProgram {
  /** By the numbers that rows and entries use. */
  readonly files: string[] = [];
  private readonly directories: string[] = [];
  private readonly code: Cursor;
  private readonly step: number;
  private readonly startsAsStatement: boolean;
  private readonly lineBase: number;
  private readonly lineRange: number;
  private readonly operandCounts: Uint8Array;

  constructor(
    private readonly unit: Unit,
    offset: number,
  ) {
    this.code = unit.sections.cursor('line', offset).record();
    const version = this.code.u16();
    if (version < 2 || version > 5) throw new FirmwareError(`it is DWARF version ${version}`);
    if (version === 5) this.code.skip(2);
    const header = this.code.record();
    this.step = header.u8();
    if (version >= 4) header.skip(1);
    this.startsAsStatement = header.u8() !== 0;
    this.lineBase = (header.u8() << 24) >> 24;
    this.lineRange = header.u8();
    if (this.lineRange === 0) throw new FirmwareError('its line range is 0');
    this.operandCounts = header.bytes(header.u8() - 1);

    const home = unit.head.text(AT.directory) ?? '';
    if (version === 5) {
      this.readTable(header, (path) => this.directories.push(joinPath(this.directories[0] ?? '', path)));
      this.readTable(header, (path, directory) => this.addFile(path, directory));
      return;
    }
    this.directories.push(home);
    this.addFile(unit.head.text(AT.name) ?? '', 0);
    for (let path; (path = header.text()) !== '';) {
      unit.sections.spend(PATH_COST);
      this.directories.push(joinPath(home, path));
    }
    while (!header.done && this.readFile(header));
  }

  /** Gives each run of adjacent rows. A row is empty if the next has the same address. */
  run(emit: (sequence: LineRow[]) => void): void {
    const { code, step, lineRange, operandCounts } = this;
    const firstSpecial = operandCounts.length + 1;
    let rows: LineRow[] = [];
    let [address, file, line, isStatement, endsPrologue] = [0, 1, 1, this.startsAsStatement, false];
    let column = 0;
    const closeRow = (): number => {
      const at = address - (address % 2);
      if (rows.length > 0) rows[rows.length - 1].end = at;
      return at;
    };
    const addRow = (): void => {
      this.unit.sections.spend();
      const start = closeRow();
      rows.push({ file: this.files[file] ?? '', line, column, start, end: start, isStatement, endsPrologue });
      endsPrologue = false;
    };

    while (!code.done) {
      const opcode = code.u8();
      if (opcode >= firstSpecial) {
        address += step * Math.floor((opcode - firstSpecial) / lineRange);
        line += this.lineBase + ((opcode - firstSpecial) % lineRange);
        addRow();
      } else if (opcode === 0) {
        if (code.done) return;
        const extended = code.take(code.uleb());
        const kind = extended.done ? 0 : extended.u8();
        if (kind === EXTENDED.setAddress) address = extended.u32();
        else if (kind === EXTENDED.defineFile) this.readFile(extended);
        else if (kind === EXTENDED.endSequence) {
          closeRow();
          if (rows.length > 0) emit(rows);
          rows = [];
          [address, file, line, column, isStatement] = [0, 1, 1, 0, this.startsAsStatement];
        }
      } else if (opcode === STANDARD.copy) addRow();
      else if (opcode === STANDARD.advancePc) address = (address + step * code.uleb()) >>> 0;
      else if (opcode === STANDARD.advanceLine) line = (line + code.sleb()) | 0;
      else if (opcode === STANDARD.setFile) file = code.uleb();
      else if (opcode === STANDARD.setColumn) column = code.uleb();
      else if (opcode === STANDARD.negateStatement) isStatement = !isStatement;
      else if (opcode === STANDARD.constantAddPc)
        address += step * Math.floor((255 - firstSpecial) / lineRange);
      else if (opcode === STANDARD.fixedAdvancePc) address += code.u16();
      else if (opcode === STANDARD.prologueEnd) endsPrologue = true;
      else for (let count = operandCounts[opcode - 1]; count > 0; count--) code.uleb();
    }
  }

  private addFile(path: string, directory: number): void {
    this.unit.sections.spend(PATH_COST);
    this.files.push(joinPath(this.directories[directory] ?? '', path));
  }

  private readFile(cursor: Cursor): boolean {
    const path = cursor.text();
    if (path === '') return false;
    const [directory] = [cursor.uleb(), cursor.uleb(), cursor.uleb()];
    this.addFile(path, directory);
    return true;
  }

  private readTable(header: Cursor, add: (path: string, directory: number) => void): void {
    const columns = Array.from({ length: header.u8() }, () => [header.uleb(), header.uleb()]);
    for (let count = header.uleb(); count > 0; count--) {
      this.unit.sections.spend(PATH_COST + columns.length);
      let [path, directory] = ['', 0];
      for (const [content, form] of columns) {
        const attribute = readAttribute(header, form);
        if (content === CONTENT.path) path = this.unit.text(attribute) ?? '';
        if (content === CONTENT.directory) directory = Number(attribute.value);
      }
      add(path, directory);
    }
  }
}
