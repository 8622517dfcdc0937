import { type Context, hexDigits } from '../../kernel';
import { COLUMNS, PAGES, type PanelSettings } from './panel';

enum Addressing {
  Horizontal,
  Vertical,
  Page,
}

/** How many bytes follow each command that has any. */
const ARGUMENT_COUNTS: Record<number, number | undefined> = {
  ...{ 0x20: 1, 0x21: 2, 0x22: 2, 0x23: 1, 0x26: 6, 0x27: 6, 0x29: 5, 0x2a: 5, 0x81: 1, 0x8d: 1, 0xa3: 2 },
  ...{ 0xa8: 1, 0xad: 1, 0xd3: 1, 0xd5: 1, 0xd6: 1, 0xd9: 1, 0xda: 1, 0xdb: 1 },
};

/** Scroll set-up, scroll off, analog timing and NOP: none of them changes a still picture. */
const WITHOUT_EFFECT = [0x26, 0x27, 0x29, 0x2a, 0x2e, 0xa3, 0xad, 0xd5, 0xd9, 0xdb, 0xe3];

interface Settings extends PanelSettings {
  segmentsReversed: boolean;
  addressing: Addressing;
  column: number;
  page: number;
  pageModeColumn: number;
  /** The first and last of the window. */
  columns: number[];
  pages: number[];
  /** The bytes so far of one that has arguments. */
  command: number[];
}

const afterReset = (): Settings => ({
  on: false,
  chargePump: false,
  contrast: 0x7f,
  inverted: false,
  allOn: false,
  startLine: 0,
  offset: 0,
  rows: 64,
  scanReversed: false,
  alternatePins: true,
  swapSides: false,
  segmentsReversed: false,
  addressing: Addressing.Page,
  column: 0,
  page: 0,
  pageModeColumn: 0,
  columns: [0, COLUMNS - 1],
  pages: [0, PAGES - 1],
  command: [],
});

/** The commands and display RAM, whichever bus feeds them. */
export class Controller {
  readonly state: Settings & { ram: Uint8Array; frame: number };

  constructor(private readonly context: Context) {
    this.state = context.keep(() => ({ ...afterReset(), ram: new Uint8Array(COLUMNS * PAGES), frame: 0 }));
  }

  /** The RAM keeps its bits. */
  reset(): void {
    Object.assign(this.state, afterReset()).frame++;
  }

  data(byte: number): void {
    const { state } = this;
    const index = state.page * COLUMNS + (state.segmentsReversed ? COLUMNS - 1 - state.column : state.column);
    if (state.ram[index] !== byte) state.frame++;
    state.ram[index] = byte;
    if (state.addressing === Addressing.Horizontal) {
      if (this.nextColumn()) this.nextPage();
    } else if (state.addressing === Addressing.Vertical) {
      if (this.nextPage()) this.nextColumn();
    } else state.column = state.column === COLUMNS - 1 ? state.pageModeColumn : state.column + 1;
  }

  command(byte: number): void {
    const { command } = this.state;
    if (command.push(byte) <= (ARGUMENT_COUNTS[command[0]] ?? 0)) return;
    const [code, first, second] = command.splice(0);
    if (this.address(code, first, second) || WITHOUT_EFFECT.includes(code)) return;
    this.configure(code, first);
    this.state.frame++;
  }

  /** This and the next return whether the pointer wrapped. */
  private nextColumn(): boolean {
    const { column, columns } = this.state;
    this.state.column = column === columns[1] ? columns[0] : (column + 1) % COLUMNS;
    return column === columns[1];
  }

  private nextPage(): boolean {
    const { page, pages } = this.state;
    this.state.page = page === pages[1] ? pages[0] : (page + 1) % PAGES;
    return page === pages[1];
  }

  /** Returns whether it was an addressing command. */
  private address(code: number, first: number, second: number): boolean {
    const { state } = this;
    if (code < 0x10) state.column = state.pageModeColumn = (state.pageModeColumn & 0x70) | code;
    else if (code < 0x20)
      state.column = state.pageModeColumn = (state.pageModeColumn & 0x0f) | ((code & 7) << 4);
    else if (code === 0x20) state.addressing = first & 3;
    else if (code === 0x21) [state.column] = state.columns = [first % COLUMNS, second % COLUMNS];
    else if (code === 0x22) [state.page] = state.pages = [first % PAGES, second % PAGES];
    else if ((code & 0xf8) === 0xb0) state.page = code & 7;
    else return false;
    return true;
  }

  private configure(code: number, argument: number): void {
    const { state, context } = this;
    const set = (code & 1) === 1;
    if ((code & 0xc0) === 0x40) state.startLine = code & 0x3f;
    else if ((code & 0xf0) === 0xc0) state.scanReversed = (code & 8) !== 0;
    else if ((code & 0xfe) === 0xa0) state.segmentsReversed = set;
    else if ((code & 0xfe) === 0xa4) state.allOn = set;
    else if ((code & 0xfe) === 0xa6) state.inverted = set;
    else if ((code & 0xfe) === 0xae) state.on = set;
    else if (code === 0x81) state.contrast = argument;
    else if (code === 0x8d) state.chargePump = (argument & 4) !== 0;
    else if (code === 0xa8) state.rows = (argument & 0x3f) < 15 ? state.rows : (argument & 0x3f) + 1;
    else if (code === 0xd3) state.offset = argument & 0x3f;
    else if (code === 0xda) {
      state.alternatePins = (argument & 0x10) !== 0;
      state.swapSides = (argument & 0x20) !== 0;
    } else if (code === 0x2f) context.notModelled('scrolling', 'Redraw the picture, or move its start line');
    else if (argument !== 0)
      context.notModelled(`the command 0x${hexDigits(code)}`, 'Leave it out, or give it the argument 0');
  }
}
