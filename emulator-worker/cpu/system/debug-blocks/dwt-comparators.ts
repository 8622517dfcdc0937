// Section 9.13, the DWT's four comparators.
import { type BusAccessRecord, BusMaster, type Timer, type Unsubscribe } from '../../../kernel';
import type { WatchedRange, WatchKind } from '../../hooks';
import type { DwtCounters } from './dwt-counters';
import { type DebugWiring, keepDebugState } from './parts';

const COMPARATORS = [0, 1, 2, 3];
const ACTION = 0xf;
const CYCMATCH = 1 << 7;
const DATAVMATCH = 1 << 8;
const LNK1ENA = 1 << 9;
const MATCHED = 1 << 24;
/** Only the first comparator can match the cycle count, and only the second a data value. */
const WRITABLE = [0x2f | CYCMATCH, 0xf_fc2f | DATAVMATCH, 0x2f, 0x2f];
const VALUE_COMPARATOR = 1;
const PC_WATCHPOINT = 4;
const DATA_WATCHPOINTS: Partial<Record<number, WatchKind>> = { 5: 'read', 6: 'write', 7: 'access' };

/** Split where SRAM_U starts, as the core's hooks tell a watch on SRAM by its first address. */
const EVERYWHERE = [
  { address: 0, length: 0x2000_0000 },
  { address: 0x2000_0000, length: 0xe000_0000 },
];

export interface ComparatorLinks {
  readonly counters: DwtCounters;
  tracing(): boolean;
  changed(): void;
  watchpoint(): void;
}

export class DwtComparators {
  private readonly state;
  private readonly cycleMatch: Timer;
  private watches: Unsubscribe[] = [];

  constructor(
    private readonly wiring: DebugWiring,
    private readonly links: ComparatorLinks,
  ) {
    const { context, registers } = wiring;
    const state = (this.state = keepDebugState(context, () => ({
      COMP: new Uint32Array(4),
      MASK: new Uint32Array(4),
      FUNCTION: new Uint32Array(4),
    })));
    this.cycleMatch = context.timer('DWT cycle match', () => {
      this.match(0);
      this.timeCycleMatch();
    });
    for (const index of COMPARATORS) {
      const store = (name: keyof typeof state, value: number): void => {
        state[name][index] = value;
        this.configure();
      };
      registers
        .set(0x1020 + 16 * index, { read: () => state.COMP[index], write: (_, bits) => store('COMP', bits) })
        .set(0x1024 + 16 * index, {
          read: () => state.MASK[index],
          write: (_, bits) => store('MASK', bits & 0xf),
        })
        .set(0x1028 + 16 * index, {
          read: () => state.FUNCTION[index] | (index === VALUE_COMPARATOR ? LNK1ENA : 0),
          afterRead: () => {
            const matched = state.FUNCTION[index] & MATCHED;
            state.FUNCTION[index] &= ~MATCHED;
            return matched ? 0 : Infinity;
          },
          write: (_, bits) => {
            const action = bits & ACTION;
            if (action !== 0 && action !== PC_WATCHPOINT && !DATA_WATCHPOINTS[action])
              context.notModelled(
                "a DWT comparator's output to the ITM or ETM",
                "Give it a watchpoint's FUNCTION, from 4 to 7",
              );
            store('FUNCTION', (bits & WRITABLE[index]) | (state.FUNCTION[index] & MATCHED));
          },
        });
    }
    context.onReset(() => this.configure());
    context.onRestore(() => this.watchData());
  }

  get matchesInstructions(): boolean {
    return COMPARATORS.some((index) => this.watchesPc(index));
  }

  configure(): void {
    this.watchData();
    this.timeCycleMatch();
    this.links.changed();
  }

  timeCycleMatch(): void {
    const { counters } = this.links;
    const { COMP, FUNCTION } = this.state;
    if (counters.counting && (FUNCTION[0] & (CYCMATCH | ACTION)) === (CYCMATCH | PC_WATCHPOINT))
      this.cycleMatch.afterTicks(this.wiring.clock, (COMP[0] - counters.cycles) >>> 0 || 2 ** 32);
    else this.cycleMatch.cancel();
  }

  executed(pc: number): void {
    for (const index of COMPARATORS) {
      if (!this.watchesPc(index)) continue;
      const { address, length } = this.range(index);
      if (pc >= address && pc < address + length) this.match(index);
    }
  }

  private watchesPc(index: number): boolean {
    return (
      (this.state.FUNCTION[index] & (CYCMATCH | DATAVMATCH | ACTION)) === PC_WATCHPOINT &&
      this.links.tracing()
    );
  }

  private range(index: number): Omit<WatchedRange, 'kind'> {
    const length = 1 << this.state.MASK[index];
    return { address: (this.state.COMP[index] & -length) >>> 0, length };
  }

  private watchData(): void {
    for (const stop of this.watches) stop();
    this.watches = COMPARATORS.flatMap((index) => {
      const bits = this.state.FUNCTION[index];
      const kind = DATA_WATCHPOINTS[bits & ACTION];
      if (!kind || bits & CYCMATCH || !this.links.tracing()) return [];
      return (bits & DATAVMATCH ? this.linkedRanges(bits) : [this.range(index)]).map((range) =>
        this.wiring.hooks.watch({ ...range, kind }, (access) => {
          if (access.master === BusMaster.Core && (!(bits & DATAVMATCH) || this.holdsValue(access)))
            this.match(index);
        }),
      );
    });
  }

  /** DATAVADDR0 and DATAVADDR1 name the comparators that hold a value's addresses. With none, any address does. */
  private linkedRanges(bits: number): Omit<WatchedRange, 'kind'>[] {
    const linked = COMPARATORS.filter(
      (index) =>
        index !== VALUE_COMPARATOR && (index === ((bits >> 12) & 0xf) || index === ((bits >> 16) & 0xf)),
    );
    return linked.length > 0 ? linked.map((index) => this.range(index)) : EVERYWHERE;
  }

  private holdsValue({ size, value }: BusAccessRecord): boolean {
    const { COMP, FUNCTION } = this.state;
    const width = 1 << ((FUNCTION[VALUE_COMPARATOR] >> 10) & 3);
    for (let offset = 0; offset + width <= size; offset += width)
      if (((value >>> (8 * offset)) ^ COMP[VALUE_COMPARATOR]) << (32 - 8 * width) === 0) return true;
    return false;
  }

  private match(index: number): void {
    this.state.FUNCTION[index] |= MATCHED;
    this.links.watchpoint();
  }
}
