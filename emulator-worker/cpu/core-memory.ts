import { type BusTarget, Emitter, readBytes, type Saveable, writeBytes } from '../kernel';
import { SLOT_BYTES } from './slots';

export type EngineName = 'translator' | 'interpreter';

export interface MemoryMap {
  readonly flashSize: number;
  readonly ramStart: number;
  readonly ramSize: number;
}

const WASM_PAGE = 0x1_0000;

/** Bits of the code map. A store to a word with either goes through the bus. */
export const HOLDS_CODE = 1;
const WATCHED = 2;

/** Null where the environment forbids WebAssembly: a content security policy lets a memory be made, but no module. */
function wasmMemory(size: number): WebAssembly.Memory | null {
  try {
    new WebAssembly.Module(Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0));
    const pages = Math.ceil(size / WASM_PAGE);
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    return null;
  }
}

/** Registers, flash and SRAM in one buffer, which the interpreter and translated code share. */
export class CoreMemory implements MemoryMap, Saveable<{ flash: Uint8Array; ram: Uint8Array }> {
  readonly flashSize: number;
  readonly ramStart: number;
  readonly ramSize: number;
  /** Where each area lies in the buffer. */
  readonly flashOffset = SLOT_BYTES;
  readonly ramOffset: number;
  /** One byte for each word of SRAM: not zero where translated code came from, or a debugger watches. */
  readonly codeMapOffset: number;
  /** One 16-bit entry for each half-word of flash and SRAM: the translated function that starts there. */
  readonly entryMapOffset: number;

  readonly wasm: WebAssembly.Memory | null;
  readonly buffer: ArrayBuffer;
  readonly view: DataView;
  readonly flash: Uint8Array;
  readonly ram: Uint8Array;
  readonly codeMap: Uint8Array;
  /** Bytes that may have held code have changed. */
  readonly codeChanged = new Emitter<[address: number, length: number]>();
  /** SRAM as the bus sees it. */
  readonly ramTarget: BusTarget;
  /** Snapshots share one copy of flash until it is programmed. */
  private savedFlash: Uint8Array | null = null;

  constructor({ flashSize, ramStart, ramSize }: MemoryMap, engine: EngineName) {
    this.flashSize = flashSize;
    this.ramStart = ramStart;
    this.ramSize = ramSize;
    this.ramOffset = this.flashOffset + flashSize;
    this.codeMapOffset = this.ramOffset + ramSize;
    this.entryMapOffset = this.codeMapOffset + ramSize / 4 + 16;
    this.wasm = engine === 'translator' ? wasmMemory(this.entryMapOffset + flashSize + ramSize) : null;
    this.buffer = this.wasm?.buffer ?? new ArrayBuffer(this.entryMapOffset);
    this.view = new DataView(this.buffer);
    this.flash = new Uint8Array(this.buffer, this.flashOffset, flashSize);
    this.ram = new Uint8Array(this.buffer, this.ramOffset, ramSize);
    this.codeMap = new Uint8Array(this.buffer, this.codeMapOffset, ramSize / 4);
    const read = (address: number, size: number): number => readBytes(this.ram, address - ramStart, size);
    this.ramTarget = {
      read,
      peek: read,
      write: (address, size, value) => {
        writeBytes(this.ram, address - ramStart, size, value);
        if (this.codeMap[(address - ramStart) >>> 2] & HOLDS_CODE) this.codeChanged.emit(address, size);
        return true;
      },
    };
  }

  holds(address: number): boolean {
    return address < this.flashSize || (address - this.ramStart) >>> 0 < this.ramSize;
  }

  markWatched(ranges: readonly { address: number; length: number }[]): void {
    this.unmark(WATCHED);
    for (const { address, length } of ranges) {
      const end = Math.min((address + length - this.ramStart) / 4, this.codeMap.length);
      for (let word = Math.max(0, Math.floor((address - this.ramStart) / 4)); word < end; word++)
        this.codeMap[word] |= WATCHED;
    }
  }

  unmark(mark: number): void {
    const words = new Int32Array(this.buffer, this.codeMapOffset, this.codeMap.length / 4);
    for (let index = 0; index < words.length; index++) words[index] &= ~(mark * 0x0101_0101);
  }

  /** Call it after writing straight into `flash` or `ram`. */
  changed(address: number, length: number): void {
    if (address < this.flashSize) this.savedFlash = null;
    this.codeChanged.emit(address, length);
  }

  save(): { flash: Uint8Array; ram: Uint8Array } {
    return { flash: (this.savedFlash ??= this.flash.slice()), ram: this.ram.slice() };
  }

  restore({ flash, ram }: { flash: Uint8Array; ram: Uint8Array }): void {
    if (flash !== this.savedFlash) {
      this.flash.set(flash);
      this.changed(0, this.flashSize);
      this.savedFlash = flash;
    }
    this.ram.set(ram);
    this.changed(this.ramStart, this.ramSize);
  }
}
