// Chapter 28, FTFL: the flash blocks, their information rows, partitions and protection.
import { type Context, hex, type Registers } from '../../kernel';
import type { FTFL_LAYOUT } from '../layouts/ftfl.generated';
import { Refusal } from './operation';
import { KIB } from './timing';

export type FtflRegisters = Registers<typeof FTFL_LAYOUT>;

export const ERASED = 0xff;
export const SECTOR_SIZE = 2 * KIB;
export const PHRASE_SIZE = 8;
export const IFR_SIZE = 256;
export const CONFIG_FIELD = { start: 0x400, fprot: 0x408, fsec: 0x40c, end: 0x410 } as const;
/** Commands find data flash here. */
export const DATA_FLASH_START = 0x80_0000;
/** In the data flash IFR. */
export const DEPART_OFFSET = 0xfc;
export const EEESIZE_OFFSET = 0xfd;

/** What an operation keeps to itself while it runs, as a mask. Program flash goes by address, swapped or not. */
export const Busy = { none: 0, lowBlock: 1, highBlock: 2, flexNvm: 4, flexRam: 8, all: 15 } as const;

export interface FlashMemories {
  readonly programFlash: Uint8Array;
  /** Empty on a part that has two blocks of program flash instead. */
  readonly flexNvm: Uint8Array;
  readonly flexRam: Uint8Array;
  programFlashChanged(address: number, length: number): void;
  flexNvmChanged(): void;
}

/** A run of bytes within one block, at its address in commands. */
export interface Span {
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly block: number;
}

export function isErased(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === ERASED);
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.every((byte, index) => byte === b[index]);
}

/** Bytes of FlexNVM that a DEPART code gives to EEPROM backup: null for a code that this size lacks. */
export function backupSizeOf(code: number, flexNvmSize: number): number | null {
  const scale = code & 7;
  const size = scale === 0 ? 0 : (4 * KIB) << scale;
  if (code > 15 || scale === 1 || scale === 2 || size > flexNvmSize) return null;
  return code < 8 ? size : flexNvmSize - size;
}

/** Null for a reserved EEESIZE code. */
export function eepromSizeOf(code: number): number | null {
  if (code === 15) return 0;
  return code >= 2 && code <= 9 ? (16 * KIB) >> code : null;
}

export class FlashArray {
  /** `secondIfr` belongs to program flash 1 or to the FlexNVM. `eeprom` is what the backup records hold. */
  readonly hidden;
  readonly hasFlexMemory: boolean;
  readonly blockSize: number;

  constructor(
    private readonly context: Context,
    private readonly registers: FtflRegisters,
    readonly memories: FlashMemories,
  ) {
    const erased = (size: number): Uint8Array => new Uint8Array(size).fill(ERASED);
    this.hasFlexMemory = memories.flexNvm.length > 0;
    this.blockSize = memories.programFlash.length / (this.hasFlexMemory ? 1 : 2);
    this.hidden = context.keep(
      () => ({
        firstIfr: erased(IFR_SIZE),
        secondIfr: erased(IFR_SIZE),
        eeprom: erased(this.hasFlexMemory ? memories.flexRam.length : 0),
      }),
      'never',
    );
  }

  /** DEPART and EEESIZE, each 15 until the FlexNVM is partitioned. */
  get partitionCode(): number {
    return this.hidden.secondIfr[DEPART_OFFSET] & 15;
  }

  get eepromSizeCode(): number {
    return this.hidden.secondIfr[EEESIZE_OFFSET] & 15;
  }

  get backupSize(): number {
    return backupSizeOf(this.partitionCode, this.memories.flexNvm.length) ?? 0;
  }

  get dataFlashSize(): number {
    return this.memories.flexNvm.length - this.backupSize;
  }

  get eepromSize(): number {
    return eepromSizeOf(this.eepromSizeCode) ?? 0;
  }

  get anythingProtected(): boolean {
    const { FPROTn, FEPROT, FDPROT } = this.registers;
    return [...FPROTn, ...(this.hasFlexMemory ? [FEPROT, FDPROT] : [])].some(({ value }) => value !== 0xff);
  }

  get allErased(): boolean {
    const { programFlash, flexNvm } = this.memories;
    const flexMemory = this.hasFlexMemory ? [flexNvm, this.hidden.secondIfr, this.hidden.eeprom] : [];
    return [programFlash, ...flexMemory].every(isErased);
  }

  /** The whole block that holds an address. */
  blockAt(address: number): Span | null {
    const { programFlash, flexNvm } = this.memories;
    if (address < programFlash.length) {
      const start = address - (address % this.blockSize);
      const bytes = programFlash.subarray(start, start + this.blockSize);
      return { address: start, bytes, block: start === 0 ? Busy.lowBlock : Busy.highBlock };
    }
    if (address < DATA_FLASH_START || address >= DATA_FLASH_START + this.dataFlashSize) return null;
    return { address: DATA_FLASH_START, bytes: flexNvm.subarray(0, this.dataFlashSize), block: Busy.flexNvm };
  }

  span(address: number, length: number, alignment: number): Span | Refusal {
    const whole = this.blockAt(address);
    if (!whole) {
      const hint = this.hasFlexMemory ? `. Commands find data flash at ${hex(DATA_FLASH_START, 6)}` : '';
      return new Refusal(`there is no flash at ${hex(address, 6)}${hint}`);
    }
    if (address % alignment !== 0)
      return new Refusal(`the address ${hex(address, 6)} must be a multiple of ${alignment}`);
    if (length === 0) return new Refusal('its length must not be zero');
    const offset = address - whole.address;
    if (offset + length > whole.bytes.length) return new Refusal('it must not run past the end of its block');
    return { address, bytes: whole.bytes.subarray(offset, offset + length), block: whole.block };
  }

  isProtected({ address, bytes, block }: Span): boolean {
    const { FPROTn, FDPROT } = this.registers;
    const isData = block === Busy.flexNvm;
    const offset = isData ? address - DATA_FLASH_START : address;
    const regionSize = isData
      ? 2 ** Math.ceil(Math.log2(this.dataFlashSize)) / 8
      : this.memories.programFlash.length / 32;
    for (
      let region = Math.floor(offset / regionSize);
      region * regionSize < offset + bytes.length;
      region++
    ) {
      const register = isData ? FDPROT : FPROTn[3 - (region >> 3)];
      if (((register.value >> (region & 7)) & 1) === 0) return true;
    }
    return false;
  }

  /** Only clears bits. Returns whether the bytes then verify. */
  program(span: Span, data: Uint8Array): boolean {
    span.bytes.forEach((byte, index) => (span.bytes[index] = byte & data[index]));
    this.changed(span);
    const wrong = span.bytes.findIndex((byte, index) => byte !== data[index]);
    if (wrong >= 0)
      this.context.report(
        'flash-not-erased',
        `Flash at ${hex(span.address + wrong, 6)} was programmed without being erased, so it holds a mix of old and new ` +
          'bits (FTFL_FSTAT[MGSTAT0]). Programming only clears bits: erase the sector first.',
      );
    return wrong < 0;
  }

  erase(span: Span): void {
    span.bytes.fill(ERASED);
    this.changed(span);
  }

  eraseFlexNvm(): void {
    this.erase({ address: DATA_FLASH_START, bytes: this.memories.flexNvm, block: Busy.flexNvm });
    this.hidden.eeprom.fill(ERASED);
  }

  /** Spares only the program-once field. */
  eraseAll(): void {
    this.erase({ address: 0, bytes: this.memories.programFlash, block: Busy.lowBlock });
    this.eraseFlexNvm();
    this.hidden.secondIfr.fill(ERASED);
  }

  private changed({ address, bytes, block }: Span): void {
    if (block === Busy.flexNvm) this.memories.flexNvmChanged();
    else this.memories.programFlashChanged(address, bytes.length);
  }
}
