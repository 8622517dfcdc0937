// The bus to the core's own registers. The system control space and the debug blocks put theirs on it.
import { type AddressSpace, BUS_ERROR, type BusTarget } from '../../kernel';
import { PRIVATE_BUS_START } from '../memory-map';
import { CCR_USERSETMPEND, type ControlRegisters } from './control-registers';

export const PRIVATE_BUS_SIZE = 0x8_0000;

export const STIR = 0xef00;
export const ITM_PORTS = 32;

export interface WordRegister {
  read?(): number;
  /** A read's side effect. Returns the time until which the read would repeat. */
  afterRead?(): number;
  /** `written` is zero outside `lanes`; `merged` has the old bits there. */
  write?(written: number, merged: number, lanes: number): void;
}

/** A counter's `afterRead`: tells the core by how much it changes in each cycle, and for how many cycles. */
export function counting(bus: AddressSpace, slope: number, cycles: number): number {
  bus.slope = slope;
  bus.slopeCycles = cycles;
  return slope === 0 ? Infinity : 0;
}

export class PrivateBus implements BusTarget {
  /** By offset from 0xE0000000. */
  readonly registers = new Map<number, WordRegister>();

  constructor(
    private readonly bus: AddressSpace,
    private readonly control: ControlRegisters,
  ) {}

  peek(address: number, size: number): number {
    const word = this.registerAt(address)?.read?.() ?? 0;
    return ((word >>> (8 * (address & 3))) & (-1 >>> (32 - 8 * size))) >>> 0;
  }

  read(address: number, size: number): number {
    const { bus } = this;
    if (!this.permits(address)) return BUS_ERROR;
    const value = this.peek(address, size);
    bus.stableUntil = Math.min(bus.stableUntil, this.registerAt(address)?.afterRead?.() ?? Infinity);
    return value;
  }

  write(address: number, size: number, value: number): boolean {
    if (!this.permits(address)) return false;
    const register = this.registerAt(address);
    const shift = 8 * (address & 3);
    const lanes = (-1 >>> (32 - 8 * size)) << shift;
    const written = (value << shift) & lanes;
    register?.write?.(written, ((register.read?.() ?? 0) & ~lanes) | written, lanes);
    return true;
  }

  private registerAt(address: number): WordRegister | undefined {
    return this.registers.get((address - PRIVATE_BUS_START) & ~3);
  }

  private permits(address: number): boolean {
    const { bus, control } = this;
    const offset = address - PRIVATE_BUS_START;
    return (
      bus.privileged || offset < 4 * ITM_PORTS || (offset === STIR && (control.CCR & CCR_USERSETMPEND) !== 0)
    );
  }
}
