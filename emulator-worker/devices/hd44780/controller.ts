// The HD44780's instructions and memories.
import { type Context, MICROSECOND, MILLISECOND, type Timer } from '../../kernel';
import { hasGlyph } from './font';

const POWER_ON_TIME = 10 * MILLISECOND;
const HOME_TIME = 1520 * MICROSECOND;
const INSTRUCTION_TIME = 37 * MICROSECOND;
const CELLS = 80;
const SECOND_LINE = 0x40;
const SPACE = 0x20;
export const CUSTOM_CODES = 16;

export class Controller {
  readonly state;
  private readonly working: Timer;

  constructor(private readonly context: Context) {
    this.state = context.keep(() => ({
      eightBits: true,
      twoLines: false,
      on: false,
      cursor: false,
      blink: false,
      step: 1,
      shiftOnWrite: false,
      /** How far the display has moved left. */
      shift: 0,
      address: 0,
      inCgram: false,
      revision: 0,
      ddram: new Uint8Array(128).fill(SPACE),
      cgram: new Uint8Array(64),
    }));
    this.working = context.timer('busy', () => {});
    this.working.after(POWER_ON_TIME);
  }

  get busy(): boolean {
    return this.working.armed;
  }

  /** The DDRAM address that shows at a place, or null on a line that is not driven. */
  addressAt(line: number, position: number): number | null {
    const { twoLines, shift } = this.state;
    if (twoLines) return line * SECOND_LINE + ((position + shift) % (CELLS / 2));
    return line === 0 ? (position + shift) % CELLS : null;
  }

  /** What a read would give. */
  peek(data: boolean): number {
    const { address, inCgram, cgram, ddram } = this.state;
    return data ? (inCgram ? cgram : ddram)[address] : (this.busy ? 0x80 : 0) | address;
  }

  finishDataRead(): void {
    this.move(this.state.step);
    this.begin(INSTRUCTION_TIME);
  }

  write(data: boolean, byte: number): void {
    if (data) this.store(byte);
    else this.execute(byte);
    this.begin(!data && byte > 0 && byte < 4 ? HOME_TIME : INSTRUCTION_TIME);
  }

  private begin(time: number): void {
    this.state.revision++;
    this.working.after(time);
  }

  private store(byte: number): void {
    const { state } = this;
    (state.inCgram ? state.cgram : state.ddram)[state.address] = byte;
    this.move(state.step);
    if (state.inCgram) return;
    if (state.shiftOnWrite) this.shiftLeft(state.step);
    if (byte >= CUSTOM_CODES && !hasGlyph(byte))
      this.context.notModelled('the shape of most characters past ASCII', 'Define such a character in CGRAM');
  }

  private execute(byte: number): void {
    const { state } = this;
    const bit = (number: number): boolean => (byte & (1 << number)) !== 0;
    if (bit(7)) Object.assign(state, { inCgram: false, address: byte & 0x7f });
    else if (bit(6)) Object.assign(state, { inCgram: true, address: byte & 0x3f });
    else if (bit(5)) {
      Object.assign(state, { eightBits: bit(4), twoLines: bit(3) });
      if (bit(2) && !bit(3))
        this.context.notModelled('the font of 5 by 10 dots', 'Clear the F bit of Function Set');
    } else if (bit(4)) {
      if (bit(3)) this.shiftLeft(bit(2) ? -1 : 1);
      else this.move(bit(2) ? 1 : -1);
    } else if (bit(3)) Object.assign(state, { on: bit(2), cursor: bit(1), blink: bit(0) });
    else if (bit(2)) Object.assign(state, { step: bit(1) ? 1 : -1, shiftOnWrite: bit(0) });
    else if (byte !== 0) Object.assign(state, { inCgram: false, address: 0, shift: 0 });
    if (byte !== 1) return;
    state.ddram.fill(SPACE);
    state.step = 1;
  }

  private shiftLeft(cells: number): void {
    this.state.shift = (this.state.shift + cells + CELLS) % CELLS;
  }

  /** The end of one line leads to the start of the other. */
  private move(step: number): void {
    const { state } = this;
    const { address, inCgram, twoLines } = state;
    const last = (twoLines ? CELLS / 2 : CELLS) - 1;
    const line = twoLines ? address & SECOND_LINE : 0;
    const otherLine = twoLines ? line ^ SECOND_LINE : 0;
    if (inCgram) state.address = (address + step) & 0x3f;
    else if (address - line === (step > 0 ? last : 0)) state.address = otherLine + (step > 0 ? 0 : last);
    else state.address = (address + step) & 0x7f;
  }
}
