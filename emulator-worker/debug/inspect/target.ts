import type { Board } from '../../board/board';
import { registersOf } from '../../board/debug-views';
import type { DebugInfo, FirmwareSymbol } from '../../firmware';
import { lazy } from '../../firmware/dwarf/cursor';
import { firstIndex } from '../../firmware/segments';
import { hexDigits } from '../../kernel';

/** How far a function's symbol is taken to reach if it states no size. */
const UNSIZED_REACH = 4096;
/** How many symbols may lie between an address and the start of the one that holds it. */
const MAX_NESTED_SYMBOLS = 64;

/** The board and its firmware, as a debugger looks at them: without side effects. */
export class Target {
  readonly registers = lazy(() => registersOf(this.board));

  constructor(
    readonly board: Board,
    readonly info: DebugInfo,
  ) {}

  /** Null if any of it is not there. */
  read(address: number, length: number): Uint8Array | null {
    if (address + length > 2 ** 32) return null;
    const bytes = this.board.peekMemory(address, length);
    return bytes.length === length ? bytes : null;
  }

  word(address: number): number | null {
    const bytes = this.read(address, 4);
    return bytes && new DataView(bytes.buffer).getUint32(0, true);
  }

  /** The function or variable that holds the address. Assembly functions often have no size. */
  symbolAt(address: number): FirmwareSymbol | null {
    const { symbols } = this.board.firmware;
    const after = firstIndex(symbols, (symbol) => symbol.address > address);
    const before = symbols
      .slice(Math.max(0, after - MAX_NESTED_SYMBOLS), after)
      .filter(({ kind }) => kind !== 'other');
    const sized = before.findLast((symbol) => address < symbol.address + symbol.size);
    const last = before.at(-1);
    const unsized = last?.kind === 'function' && last.size === 0 && address - last.address < UNSIZED_REACH;
    const found = sized ?? (unsized ? last : null);
    if (found?.kind !== 'function') return found;
    // A default handler has many aliases; the name in its source is the best.
    const name = this.info.functionAt(found.address)?.name;
    return name && this.namesAt(found.address).has(name) ? { ...found, name } : found;
  }

  private namesAt(address: number): Set<string> {
    const { symbols } = this.board.firmware;
    const from = (least: number): number => firstIndex(symbols, (symbol) => symbol.address >= least);
    return new Set(symbols.slice(from(address), from(address + 1)).map(({ name }) => name));
  }

  /** Such as `main` or `buffer+0x10`. */
  label(address: number): string | null {
    const symbol = this.symbolAt(address);
    if (!symbol) return null;
    return address === symbol.address
      ? symbol.name
      : `${symbol.name}+0x${hexDigits(address - symbol.address)}`;
  }
}
