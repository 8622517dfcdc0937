import type { Unsubscribe } from './emitter';
import type { ReadOutcome, RegisterCell } from './register';

/** What a read returns when it ends in a bus error. Every true value is unsigned. */
export const BUS_ERROR = -1;

/** Something that answers the bus. Accesses are of 1, 2 or 4 bytes, naturally aligned. */
export interface BusTarget {
  read(address: number, size: number): number;
  /** False on a bus error. */
  write(address: number, size: number, value: number): boolean;
  /** A debugger's read: no side effect, and no clock gate in the way. */
  peek(address: number, size: number): number;
}

/** Who makes an access, by the MPU's numbers. */
export const BusMaster = { Core: 0, Debugger: 1, Dma: 2, Sdhc: 5 } as const;
export type BusMaster = (typeof BusMaster)[keyof typeof BusMaster];

/** A data access that has succeeded. */
export interface BusAccessRecord {
  readonly address: number;
  readonly size: number;
  readonly value: number;
  readonly write: boolean;
  readonly master: BusMaster;
}

/** While its gate is open, a whole access to the register needs nothing but the cell. */
export interface Shortcut {
  readonly cell: RegisterCell;
  readonly gate: { open(): boolean } | null;
}

interface Region {
  readonly start: number;
  readonly end: number;
  readonly target: BusTarget;
}

/** The system bus, as every master sees it. */
export class AddressSpace implements BusTarget, ReadOutcome {
  /**
   * Targets lower this to the time until which a read would repeat with the same value and no effect.
   * The core sets it high before a pass of a loop, to learn how many passes it may skip.
   */
  stableUntil = 0;
  /** A counter on the core clock sets these when read: its change in each cycle, and for how many that holds. */
  slope = 0;
  slopeCycles = 0;
  /** Targets set this when a read may have changed what other reads give. */
  disturbed = false;
  /** A target may leave this after an access, for the same master to repeat it more cheaply. */
  shortcut: Shortcut | null = null;
  /** Grows when all shortcuts become void. */
  rules = 0;
  /** False while the core makes an unprivileged access. */
  privileged = true;
  /** True while the core fetches an instruction. */
  fetching = false;
  /** Any other master sets this for its own accesses, and puts it back. */
  master: BusMaster = BusMaster.Core;
  /** One bit for each master whose accesses must pass `permits`. */
  guardedMasters = 0;
  permits: (address: number, write: boolean) => boolean = () => true;
  private readonly regions: Region[] = [];
  private observers: readonly ((access: BusAccessRecord) => void)[] = [];

  get observed(): boolean {
    return this.observers.length > 0;
  }

  observe(observer: (access: BusAccessRecord) => void): Unsubscribe {
    this.rules++;
    this.observers = [...this.observers, observer];
    return () => (this.observers = this.observers.filter((other) => other !== observer));
  }

  map(start: number, size: number, target: BusTarget): void {
    this.regions.push({ start, end: start + size, target });
  }

  read(address: number, size: number): number {
    if ((this.guardedMasters >> this.master) & 1 && !this.permits(address, false)) return BUS_ERROR;
    const value = this.find(address)?.read(address, size) ?? BUS_ERROR;
    if (this.observers.length > 0 && value !== BUS_ERROR && !this.fetching)
      this.tell(address, size, value, false);
    return value;
  }

  write(address: number, size: number, value: number): boolean {
    if ((this.guardedMasters >> this.master) & 1 && !this.permits(address, true)) return false;
    const done = this.find(address)?.write(address, size, value) ?? false;
    if (this.observers.length > 0 && done) this.tell(address, size, value, true);
    return done;
  }

  peek(address: number, size: number): number {
    return this.find(address)?.peek(address, size) ?? BUS_ERROR;
  }

  private tell(address: number, size: number, value: number, write: boolean): void {
    const access = { address, size, value, write, master: this.master };
    for (const observer of this.observers) observer(access);
  }

  private find(address: number): BusTarget | null {
    for (const region of this.regions)
      if (address >= region.start && address < region.end) return region.target;
    return null;
  }
}

export function readBytes(bytes: Uint8Array, offset: number, size: number): number {
  let value = 0;
  for (let index = 0; index < size; index++) value |= bytes[offset + index] << (8 * index);
  return value >>> 0;
}

export function writeBytes(bytes: Uint8Array, offset: number, size: number, value: number): void {
  for (let index = 0; index < size; index++) bytes[offset + index] = value >>> (8 * index);
}
