// stack-overflow, and the main stack's high-water mark.
import type { FirmwareSymbol } from '../firmware';
import { type Context, HERE, hex } from '../kernel';
import { type Program, shortName } from './program';

const MAX_OVERFLOWS = 16;
/** Where linkers say that the variables end, for variables that have no symbols of their own. */
const END_OF_DATA = /^(_{0,2}bss_end_{0,2}|_ebss|__END_BSS|\.bss\$\$Limit)$/;

/** It has used the bytes from `lowest` up to `top`. */
export interface StackUse {
  readonly top: number;
  readonly lowest: number;
}

interface Extent {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

/** In ascending order, with none overlapping. */
function dataInRam(symbols: readonly FirmwareSymbol[], ramStart: number, ramEnd: number): Extent[] {
  const extents: Extent[] = [];
  for (const { name, address, size } of symbols) {
    if (address < ramStart || address + size > ramEnd || address < (extents.at(-1)?.end ?? 0)) continue;
    if (size > 0) extents.push({ name: shortName(name), start: address, end: address + size });
    else if (address > (extents.at(-1)?.end ?? ramStart) && END_OF_DATA.test(name))
      extents.push({ name: 'the variables', start: address, end: address });
  }
  return extents;
}

export class StackMonitor {
  private readonly state;
  private readonly main;
  private data: Extent[] = [];
  private readonly ramStart: number;
  private readonly ramEnd: number;

  constructor(
    private readonly context: Context,
    { chip, firmware }: Program,
  ) {
    const { ramStart, ramSize } = chip.fabric.memories.main;
    this.ramStart = ramStart;
    this.ramEnd = ramStart + ramSize;
    this.readSymbols(firmware.symbols);
    this.state = context.keep(() => ({
      /** A floor that a stack has just reached. By its address alone, that is also the top of what lies below. */
      full: 0,
      /** What lies under a floor that a stack has broken through is no stack of its own. */
      overflows: [] as { floor: number; lowest: number }[],
    }));
    this.main = context.keep(() => ({ top: 0, lowest: Infinity }), 'power-on');
    chip.core.hooks.onStackGrowth = (from, to, process) => {
      if (from <= ramStart || from > this.ramEnd) return 0;
      const mark = this.check(from, to, process);
      if (process) return mark;
      this.main.top = Math.max(this.main.top, from);
      this.main.lowest = Math.min(this.main.lowest, to);
      return Math.max(mark, this.main.lowest);
    };
  }

  get mainStack(): StackUse | null {
    return this.main.top === 0 ? null : { ...this.main };
  }

  readSymbols(symbols: readonly FirmwareSymbol[]): void {
    this.data = dataInRam(symbols, this.ramStart, this.ramEnd);
  }

  /** Returns the next mark. */
  private check(from: number, to: number, process: boolean): number {
    const { state } = this;
    const overflow = state.overflows.find(({ floor, lowest }) => from < floor && from >= lowest);
    if (overflow) return (overflow.lowest = Math.min(overflow.lowest, to));

    const used = from === state.full ? from : from - 1;
    const below = this.lastExtentAt(used);
    const holdsStack = below !== undefined && used < below.end;
    const floor = below ? (holdsStack ? below.start : below.end) : this.ramStart;
    if (to === floor) state.full = floor;
    if (to >= floor) return floor + 1;

    if (!state.overflows.some((known) => known.floor === floor)) state.overflows.push({ floor, lowest: to });
    if (state.overflows.length > MAX_OVERFLOWS) state.overflows.shift();
    const victim = this.lastExtentAt(floor - 1);
    const path = holdsStack
      ? `out of ${below.name}${victim && victim.end > to ? ` into ${victim.name}` : ''}`
      : below
        ? `into ${below.name}`
        : 'past the start of SRAM';
    this.context.report(
      'stack-overflow',
      `The ${process ? 'process' : 'main'} stack ran ${path}${HERE}: SP fell to ${hex(to)}. ` +
        'Give the stack more room, or use less recursion and smaller local variables.',
    );
    return to;
  }

  /** The last one that starts at or before the address. */
  private lastExtentAt(address: number): Extent | undefined {
    const { data } = this;
    let [low, high] = [0, data.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (data[middle].start <= address) low = middle + 1;
      else high = middle;
    }
    return low > 0 ? data[low - 1] : undefined;
  }
}
