import { type AddressSpace, type BusAccessRecord, Emitter, type Unsubscribe } from '../kernel';
import type { CoreMemory } from './core-memory';

export type WatchKind = 'write' | 'read' | 'access';

export interface WatchedRange {
  readonly address: number;
  readonly length: number;
  readonly kind: WatchKind;
}

/** Returns true to hold the instruction back, after halting the core or pending an exception. */
export type TrapListener = () => boolean;

/** Returns the new mark: the stack pointer below which it wants to hear again. */
export type StackListener = (from: number, to: number, process: boolean) => number;

interface Watch extends WatchedRange {
  readonly listener: (access: BusAccessRecord) => void;
}

/** Where debuggers and monitors listen to the core. Listening never changes the run, and is in no snapshot. */
export class Hooks {
  /** The set of trapped addresses, or of watched memory, has changed. */
  readonly changed = new Emitter<[trappedAddress: number | null]>();
  readonly pended = new Emitter<[exception: number]>();
  /** The core is at the first instruction of a handler, whose start is `state.cycles`. */
  readonly entered = new Emitter<[exception: number]>();
  /** A handler is about to return. */
  readonly leaving = new Emitter<[exception: number]>();
  /** Null while there are none. */
  traps: Map<number, TrapListener[]> | null = null;
  /** `onLimit` is called before the instruction that has this many before it. */
  instructionLimit = Infinity;
  onLimit: () => void = () => {};
  /** `onAlarm` is called before the first instruction that starts at or after this cycle, and must move it on. */
  alarmCycle = Infinity;
  onAlarm: () => void = () => {};
  /** Hears a push, a subtraction or an exception take a stack pointer below its mark. A new stack has no mark yet. */
  onStackGrowth: StackListener = () => 0;
  private watches: Watch[] = [];
  private stopObserving: Unsubscribe | null = null;

  constructor(
    private readonly bus: AddressSpace,
    private readonly memory: CoreMemory,
  ) {}

  /** True if some watch needs reads that the core would make without the bus. */
  get watchesMemoryReads(): boolean {
    return this.watches.some((watch) => watch.kind !== 'write' && this.memory.holds(watch.address));
  }

  get watchesRam(): boolean {
    return this.watches.some(({ address }) => address >= this.memory.ramStart && this.memory.holds(address));
  }

  /** Calls the listener before each execution of the instruction. The code around it still runs translated. */
  trap(address: number, listener: TrapListener): Unsubscribe {
    const update = (change: (listeners: TrapListener[]) => TrapListener[]): void => {
      const traps = this.traps ?? new Map<number, TrapListener[]>();
      const listeners = change(traps.get(address) ?? []);
      if (listeners.length > 0) traps.set(address, listeners);
      else traps.delete(address);
      this.traps = traps.size > 0 ? traps : null;
      this.changed.emit(address);
    };
    update((listeners) => [...listeners, listener]);
    return () => update((listeners) => listeners.filter((other) => other !== listener));
  }

  /** Calls the listener after each access by any master. Watching reads of SRAM or flash stops translation. */
  watch(range: WatchedRange, listener: Watch['listener']): Unsubscribe {
    const watch = { ...range, listener };
    this.setWatches([...this.watches, watch]);
    return () => this.setWatches(this.watches.filter((other) => other !== watch));
  }

  private setWatches(watches: Watch[]): void {
    this.watches = watches;
    this.memory.markWatched(watches);
    this.stopObserving?.();
    this.stopObserving = watches.length > 0 ? this.bus.observe((access) => this.check(access)) : null;
    this.changed.emit(null);
  }

  private check(access: BusAccessRecord): void {
    for (const { address, length, kind, listener } of this.watches) {
      if (kind === (access.write ? 'read' : 'write')) continue;
      if (access.address >= address + length || access.address + access.size <= address) continue;
      // A loop that is being watched must not be skipped.
      this.bus.stableUntil = 0;
      listener(access);
    }
  }
}
