// Chapter 19, the peripheral bridges: which module answers an address, and what happens when none may.
import {
  type AddressSpace,
  BUS_ERROR,
  type BusTarget,
  type Diagnostics,
  HERE,
  hex,
  type RegisterBank,
  type RegisterCell,
  type Shortcut,
} from '../kernel';
import type { ForeignRegisters } from './foreign-registers';

export const BRIDGE_START = 0x4000_0000;
export const BRIDGE_SIZE = 0x10_0000;
export const SLOT_SIZE = 0x1000;

const BRIDGE_OFFSET_MASK = BRIDGE_SIZE / 2 - 1;

export interface ClockGate {
  /** Such as `SIM_SCGC4[UART0]`. */
  readonly name: string;
  open(): boolean;
}

export interface MappedModule {
  readonly base: number;
  readonly bank: RegisterBank;
  readonly gate: ClockGate | null;
}

/** A plain read that has been allowed before. */
interface KnownRead extends Shortcut {
  /** Its address, size, master and privilege. */
  readonly key: number;
  readonly rules: number;
}

const KNOWN_READS = 64;

/** The modules in one megabyte of the address space, by 4 KB slot. */
export class PeripheralBridge implements BusTarget {
  /** The access rights that the AIPS registers hold. */
  permits: (address: number, write: boolean, module: string) => boolean = () => true;
  private readonly slots: MappedModule[][] = Array.from({ length: BRIDGE_SIZE / SLOT_SIZE }, () => []);
  private readonly knownReads: (KnownRead | null)[] = new Array(KNOWN_READS).fill(null);

  constructor(
    private readonly bus: AddressSpace,
    private readonly diagnostics: Diagnostics,
    private readonly foreign: ForeignRegisters,
  ) {}

  add(module: MappedModule): void {
    const [first, last] = [module.base, module.base + module.bank.span - 1].map(slotOf);
    for (let slot = first; slot <= last; slot++) {
      this.slots[slot].push(module);
      this.slots[slot].sort((a, b) => b.base - a.base);
    }
  }

  read(address: number, size: number): number {
    const { bus } = this;
    const key =
      (address & (BRIDGE_SIZE - 1)) | (size << 20) | (bus.master << 23) | (bus.privileged ? 1 << 26 : 0);
    const place = (address ^ (address >> 12)) & (KNOWN_READS - 1);
    const known = this.knownReads[place];
    if (known?.key !== key || known.rules !== bus.rules || known.gate?.open() === false)
      return this.readAnew(address, size, key, place);
    bus.shortcut = known;
    return known.cell.read(bus);
  }

  write(address: number, size: number, value: number): boolean {
    const module = this.moduleAt(address);
    if (!module) {
      this.foreign.report(address, true);
      return false;
    }
    const verdict = this.admit(module, address, size, value);
    this.bus.shortcut = null;
    if (verdict !== 'allow') return verdict === 'ignore';
    // The bridges' own registers hold the access rights.
    if ((address & BRIDGE_OFFSET_MASK) < SLOT_SIZE) this.bus.rules++;
    module.bank.write(address - module.base, size, value);
    this.offerShortcut(module, address, size);
    return true;
  }

  peek(address: number, size: number): number {
    const module = this.moduleAt(address);
    return module ? module.bank.read(address - module.base, size, null) : BUS_ERROR;
  }

  private readAnew(address: number, size: number, key: number, place: number): number {
    const module = this.moduleAt(address);
    if (!module) {
      this.foreign.report(address, false);
      return BUS_ERROR;
    }
    const verdict = this.admit(module, address, size, null);
    if (verdict !== 'allow') {
      this.bus.stableUntil = 0;
      return verdict === 'error' ? BUS_ERROR : 0;
    }
    this.offerShortcut(module, address, size);
    const { shortcut, rules } = this.bus;
    if (shortcut) this.knownReads[place] = { cell: shortcut.cell, gate: shortcut.gate, key, rules };
    else this.bus.disturbed = true;
    return module.bank.read(address - module.base, size, this.bus);
  }

  private offerShortcut({ base, bank, gate }: MappedModule, address: number, size: number): void {
    const cell = bank.cellAt(address - base);
    const plain = cell?.size === size && !cell.redirect && !cell.layout.alternate && !bank.screen;
    this.bus.shortcut = plain && (address & BRIDGE_OFFSET_MASK) >= SLOT_SIZE ? { cell, gate } : null;
  }

  /** Null where there is no module. */
  locate(address: number): { bank: RegisterBank; cell: RegisterCell | null } | null {
    const module = address >>> 20 === BRIDGE_START >>> 20 ? this.moduleAt(address) : null;
    return module && { bank: module.bank, cell: module.bank.cellAt(address - module.base) };
  }

  private moduleAt(address: number): MappedModule | null {
    for (const module of this.slots[slotOf(address)]) if (address >= module.base) return module;
    return null;
  }

  private admit(
    { base, bank, gate }: MappedModule,
    address: number,
    size: number,
    value: number | null,
  ): 'allow' | 'ignore' | 'error' {
    const offset = address - base;
    if (!this.permits(address, value !== null, bank.name)) return 'error';
    if (gate && !gate.open()) {
      const register = bank.cellAt(offset)?.name;
      this.diagnostics.report(
        'clock-gate',
        `${register ? `${bank.name}_${register}` : hex(address)} was ${value === null ? 'read' : 'written'}${HERE} ` +
          `while the clock of ${bank.name} is off, which is a bus fault. Set ${gate.name} first.`,
      );
      return 'error';
    }
    if (value !== null && bank.cellAt(offset)?.writeFaults) return 'error';
    if (bank.covers(offset, size)) return bank.screen ? bank.screen({ offset, size, value }) : 'allow';
    const known = this.foreign.report(address, value !== null);
    if (bank.holeFaults({ offset, size, value })) return 'error';
    if (known) return 'ignore';
    this.diagnostics.report(
      'wrong-silicon',
      `${hex(address)} was touched${HERE}, but ${bank.name} has no register there on this part. ` +
        `It reads as zero and ignores writes. Build the firmware with the ${this.foreign.header} header.`,
    );
    return 'ignore';
  }
}

function slotOf(address: number): number {
  return (address >>> 12) & 0xff;
}
