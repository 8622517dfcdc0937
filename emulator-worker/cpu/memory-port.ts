import { type AddressSpace, BUS_ERROR, type Context, HERE, hex } from '../kernel';
import type { CoreMemory } from './core-memory';
import type { CpuState } from './cpu-state';
import { Fault } from './fault';
import {
  bitBandBit,
  bitBandTarget,
  DEVICES_START,
  isBitBand,
  PERIPHERALS_END,
  PERIPHERALS_START,
  SRAM_BOUNDARY,
} from './memory-map';
import { ACTLR_DISDEFWBUF, CCR_UNALIGN_TRP, type ControlRegisters } from './system/control-registers';

export interface MemoryPortWiring {
  readonly context: Context;
  readonly bus: AddressSpace;
  readonly memory: CoreMemory;
  readonly cpu: CpuState;
  readonly control: ControlRegisters;
  /** Brings virtual time up to the instruction that is executing. */
  syncTime(): void;
  /** True while bus errors on data are to be ignored. */
  ignoresBusErrors(): boolean;
  bufferedWriteFailed(address: number): void;
  /** The instruction at `cpu.pc` had to use the bus. */
  usedBus(): void;
}

export function lowBytes(value: number, size: number): number {
  return (value & (-1 >>> (32 - 8 * size))) >>> 0;
}

/** The core's loads, stores and fetches. Addresses are unsigned; a failure throws a Fault. */
export class MemoryPort {
  /** Counts the stores that may have changed something. */
  changes = 0;
  /** Makes accesses unprivileged, as LDRT and STRT do. */
  demoted = false;
  /** The flash patch unit's say in where a fetch or load goes. It sees only what goes through the bus. */
  remap: ((address: number, fetching: boolean) => number) | null = null;
  readonly words: Int32Array;
  private readonly view: DataView;
  private readonly codeMap: Uint8Array;
  private readonly ramStart: number;
  private readonly ramOffset: number;
  private readonly flashOffset: number;
  /** Zero while every access must go through the bus. */
  private directRam: number;
  private directFlash: number;

  constructor(private readonly wiring: MemoryPortWiring) {
    const { memory } = wiring;
    this.view = memory.view;
    this.words = new Int32Array(memory.buffer);
    this.codeMap = memory.codeMap;
    this.ramStart = memory.ramStart;
    this.ramOffset = memory.ramOffset;
    this.flashOffset = memory.flashOffset;
    this.directRam = memory.ramSize;
    this.directFlash = memory.flashSize;
  }

  get direct(): boolean {
    return this.directRam !== 0;
  }

  set direct(direct: boolean) {
    this.directRam = direct ? this.wiring.memory.ramSize : 0;
    this.directFlash = direct ? this.wiring.memory.flashSize : 0;
  }

  isDirectFlash(address: number): boolean {
    return address < this.directFlash;
  }

  fetch(address: number): number {
    if (address < this.directFlash) return this.view.getUint16(this.flashOffset + address, true);
    const offset = (address - this.ramStart) >>> 0;
    if (offset < this.directRam) return this.view.getUint16(this.ramOffset + offset, true);
    if (address >= DEVICES_START || (address >= PERIPHERALS_START && address < PERIPHERALS_END)) {
      throw new Fault('IACCVIOL', address);
    }
    const bus = this.claimBus();
    bus.fetching = true;
    const value = bus.read(this.remap?.(address, true) ?? address, 2);
    bus.fetching = false;
    bus.privileged = true;
    if (value === BUS_ERROR) throw new Fault('IBUSERR', address);
    return value;
  }

  /** Zero-extended; a word comes back signed. */
  read(address: number, size: number): number {
    if ((address & (size - 1)) === 0) {
      const offset = (address - this.ramStart) >>> 0;
      if (offset < this.directRam) return this.load(this.ramOffset + offset, size);
      if (address < this.directFlash) return this.load(this.flashOffset + address, size);
    }
    this.wiring.usedBus();
    if ((address & (size - 1)) === 0) return this.readBus(address, size) | 0;
    this.checkUnaligned(address, size);
    let value = 0;
    for (let byte = 0; byte < size; byte++) value |= this.read((address + byte) >>> 0, 1) << (8 * byte);
    return value;
  }

  write(address: number, size: number, value: number): void {
    const offset = (address - this.ramStart) >>> 0;
    if (offset < this.directRam && (address & (size - 1)) === 0) {
      if (this.codeMap[offset >>> 2] !== 0) return this.writeBus(address, size, lowBytes(value, size));
      const at = this.ramOffset + offset;
      if ((this.load(at, size) ^ value) << (32 - 8 * size) === 0) return;
      this.changes++;
      if (size === 4) this.view.setInt32(at, value, true);
      else if (size === 2) this.view.setInt16(at, value, true);
      else this.view.setInt8(at, value);
      return;
    }
    this.wiring.usedBus();
    if ((address & (size - 1)) === 0) return this.writeBus(address, size, lowBytes(value, size));
    this.checkUnaligned(address, size);
    for (let byte = 0; byte < size; byte++) this.write((address + byte) >>> 0, 1, value >> (8 * byte));
  }

  /** Where some aligned words lie in `words`, if they are plain SRAM that nothing watches; otherwise -1. */
  plainWords(address: number, count: number): number {
    const first = (address - this.ramStart) >>> 2;
    if (4 * (first + count) > this.directRam) return -1;
    for (let word = first; word < first + count; word++) if (this.codeMap[word] !== 0) return -1;
    return (this.ramOffset >> 2) + first;
  }

  /** For the instructions that never allow an unaligned address. */
  requireAligned(address: number, size: number): void {
    if (address & (size - 1)) throw new Fault('UNALIGNED', address);
  }

  private load(at: number, size: number): number {
    if (size === 4) return this.view.getInt32(at, true);
    return size === 2 ? this.view.getUint16(at, true) : this.view.getUint8(at);
  }

  private checkUnaligned(address: number, size: number): void {
    if (this.wiring.control.CCR & CCR_UNALIGN_TRP) throw new Fault('UNALIGNED', address);
    if (address >= SRAM_BOUNDARY || address + size <= SRAM_BOUNDARY) return;
    this.wiring.syncTime();
    this.wiring.context.report(
      'sram-boundary',
      `An unaligned access to ${hex(address)}${HERE} spans SRAM_L and SRAM_U, which is a bus fault. ` +
        `Keep each object on one side of ${hex(SRAM_BOUNDARY)}.`,
    );
    throw new Fault('PRECISERR', address);
  }

  private claimBus(): AddressSpace {
    const { bus, cpu } = this.wiring;
    this.wiring.syncTime();
    bus.privileged = cpu.privileged && !this.demoted;
    return bus;
  }

  private readBus(address: number, size: number): number {
    const bus = this.claimBus();
    let value: number;
    if (isBitBand(address)) {
      value = bus.read(bitBandTarget(address, size), size);
      if (value !== BUS_ERROR) value = (value >>> bitBandBit(address, size)) & 1;
    } else value = bus.read(this.remap?.(address, false) ?? address, size);
    bus.privileged = true;
    if (value !== BUS_ERROR) return value;
    if (this.wiring.ignoresBusErrors()) return 0;
    throw new Fault('PRECISERR', address);
  }

  private writeBus(address: number, size: number, value: number): void {
    const bus = this.claimBus();
    let done: boolean;
    this.changes++;
    if (isBitBand(address)) {
      const [target, bit] = [bitBandTarget(address, size), bitBandBit(address, size)];
      const old = bus.read(target, size);
      done = old !== BUS_ERROR && bus.write(target, size, ((old & ~(1 << bit)) | ((value & 1) << bit)) >>> 0);
    } else done = bus.write(address, size, value);
    bus.privileged = true;
    if (done || this.wiring.ignoresBusErrors()) return;
    const buffered = address >= PERIPHERALS_START && address < PERIPHERALS_END;
    if (!buffered || this.wiring.control.ACTLR & ACTLR_DISDEFWBUF) throw new Fault('PRECISERR', address);
    this.wiring.bufferedWriteFailed(address);
  }
}
