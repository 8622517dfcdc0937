import { Emitter, readBytes } from '../../kernel';
import { type CoreMemory, HOLDS_CODE } from '../core-memory';
import type { Hooks } from '../hooks';
import type { Exit } from './contract';
import { type Callee, writeFunction } from './function-writer';
import { type CodeSource, exploreRegion, type Region } from './region';
import { createRuntime, type CallbackFunctions, type Runtime } from './runtime';
import type { TranslationTarget } from './step-context';
import { instantiate } from './wasm-module';

/** Jumps to an address before it is worth translating. */
const HOT = 40;
/** Modules are slow to make, so hot addresses gather for this many more jumps. */
const GATHERING_JUMPS = 300;
/** The first batch runs the translator cold, which a short run would never earn back. */
const FIRST_GATHERING_JUMPS = 3000;
const MAX_BATCH = 16;
/** A batch takes no further region once it has this many steps, so that none takes long. */
const BATCH_STEPS = 300;
/** A browser holds only some thousands of modules. Past either limit, all translations are dropped. */
const MAX_MODULES = 2000;
const MAX_EXITS = 400_000;
/** The grain at which translations depend on flash. */
const FLASH_LINE = 16;

/** Finds the hot code, holds its translations, and drops them when the code changes. */
export class CodeCache implements TranslationTarget {
  readonly translating = new Emitter();
  readonly translated = new Emitter();
  exits: Exit[] = [];
  guardsCode = false;
  /** Translates code when it is first reached. */
  eager = false;
  readonly constants: CodeSource = {
    read: (address, size) => this.readFlash(address, size),
    trapped: (address) => this.trapped(address),
    decode: (address, opcode) => this.decode(address, opcode),
  };

  private readonly ramCode: CodeSource = {
    read: (address, size) => this.readRam(address, size),
    trapped: (address) => this.trapped(address),
    decode: (address, opcode) => this.decode(address, opcode),
  };
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 1 });
  private createdRuntime: Runtime | null = null;
  /** These three have an element for each half-word of flash, then of SRAM. */
  private readonly entries: Uint16Array;
  private readonly heat: Uint8Array;
  private readonly busUsers: Uint8Array;
  private readonly flashLines: Uint8Array;
  private waiting: number[] = [];
  private gathered = 0;
  private nextSlot = 1;
  private modules = 0;
  private holdsRamCode = false;
  private stale: 'none' | 'ram' | 'all' = 'none';

  constructor(
    readonly memory: CoreMemory,
    private readonly wasm: WebAssembly.Memory,
    private readonly callbacks: CallbackFunctions,
    private readonly hooks: Hooks,
    private readonly decode: CodeSource['decode'],
  ) {
    const halfWords = (memory.flashSize + memory.ramSize) / 2;
    this.entries = new Uint16Array(memory.buffer, memory.entryMapOffset, halfWords);
    this.heat = new Uint8Array(halfWords);
    this.busUsers = new Uint8Array(halfWords);
    this.flashLines = new Uint8Array(memory.flashSize / FLASH_LINE);
  }

  get runtime(): Runtime {
    return (this.createdRuntime ??= createRuntime(this.memory, this.wasm, this.table, this.callbacks));
  }

  has(address: number): boolean {
    const index = this.indexOf(address);
    return index >= 0 && this.entries[index] !== 0;
  }

  /** Counts a jump to code that has no translation. */
  warm(address: number): void {
    const index = this.indexOf(address);
    if (index < 0) return;
    if (this.eager && this.heat[index] < HOT) this.heat[index] = HOT - 1;
    if (this.heat[index] < HOT && ++this.heat[index] === HOT) this.waiting.push(address);
    if (this.waiting.length === 0) return;
    const patience = this.createdRuntime ? GATHERING_JUMPS : FIRST_GATHERING_JUMPS;
    if (this.eager || ++this.gathered >= patience || this.waiting.length >= MAX_BATCH)
      this.translateWaiting();
  }

  usesBus(address: number): boolean {
    return this.busUsers[this.indexOf(address)] === 1;
  }

  noteBusUse(address: number): void {
    const index = this.indexOf(address);
    if (index >= 0) this.busUsers[index] = 1;
  }

  /** Has the function at `address` translated anew. */
  forget(address: number): void {
    const index = this.indexOf(address);
    this.entries[index] = 0;
    this.heat[index] = HOT - 1;
  }

  /** Returns true if translations are now out of date. They may be running, so they stay until `dropStale`. */
  invalidate(address: number, length: number): boolean {
    if (address >= this.memory.flashSize) {
      if (this.holdsRamCode && this.stale === 'none' && address >= this.memory.ramStart) this.stale = 'ram';
    } else if (
      this.flashLines
        .subarray(Math.floor(address / FLASH_LINE), Math.ceil((address + length) / FLASH_LINE))
        .includes(1)
    ) {
      this.stale = 'all';
    }
    return this.stale !== 'none';
  }

  /** As `invalidate`, after the hooks' traps or watches have changed. */
  followHooks(trappedAddress: number | null): boolean {
    if (trappedAddress !== null) return this.invalidate(trappedAddress, 2);
    if (!this.guardsCode && this.hooks.watchesRam) {
      this.guardsCode = true;
      this.stale = 'all';
    }
    return this.stale !== 'none';
  }

  dropStale(): void {
    if (this.stale !== 'none') this.drop(this.stale);
  }

  private drop(which: 'ram' | 'all'): void {
    const first = which === 'ram' ? this.memory.flashSize / 2 : 0;
    this.entries.fill(0, first);
    this.heat.fill(0, first);
    for (const address of this.waiting.splice(0)) this.heat[this.indexOf(address)] = 0;
    this.memory.unmark(HOLDS_CODE);
    this.holdsRamCode = false;
    this.stale = 'none';
    if (which === 'ram') return;
    this.flashLines.fill(0);
    for (let slot = 1; slot < this.nextSlot; slot++) this.table.set(slot, null);
    this.nextSlot = 1;
    this.modules = 0;
    this.exits = [];
  }

  private translateWaiting(): void {
    this.translating.emit();
    const inRam = (address: number): boolean => address >= this.memory.flashSize;
    const firstRamCode = !this.guardsCode && this.waiting.some(inRam);
    if (firstRamCode || this.modules >= MAX_MODULES || this.exits.length >= MAX_EXITS) {
      const waiting = this.waiting.splice(0);
      this.drop('all');
      this.waiting = waiting;
    }
    this.guardsCode ||= firstRamCode;
    this.gathered = 0;
    const regions: Region[] = [];
    // Addresses turn hot in the order in which they run, so a region often makes the next ones needless.
    const covered = new Set<number>();
    let steps = 0;
    while (this.waiting.length > 0 && (steps < BATCH_STEPS || covered.has(this.waiting[0]))) {
      const address = this.waiting.shift() as number;
      if (covered.has(address) || this.has(address)) {
        this.heat[this.indexOf(address)] = 0;
        continue;
      }
      const region = exploreRegion(inRam(address) ? this.ramCode : this.constants, address);
      if (!region || region.first.kind === 'interpret') continue;
      regions.push(region);
      steps += region.steps.length;
      for (const { instruction } of region.steps) covered.add(instruction.address);
    }
    if (regions.length > 0) this.install(regions);
    this.translated.emit();
  }

  private install(regions: readonly Region[]): void {
    const { entries, table, callbacks } = this;
    const { dispatch, read, write, settleFlags } = this.runtime;
    const services = [dispatch, read, write, callbacks.perform, settleFlags];
    const firstSlot = this.nextSlot;
    for (const { first } of regions) entries[this.indexOf(first.instruction.address)] = this.nextSlot++;
    const slotOf = (address: number): number => entries[this.indexOf(address)] ?? 0;
    const calls = regions.flatMap(({ steps }) =>
      steps.filter(({ kind, instruction }) => kind === 'call' && instruction.op === 'bl'),
    );
    const older = [...new Set(calls.map(({ instruction }) => slotOf(instruction.imm >>> 0)))].filter(
      (slot) => slot > 0 && slot < firstSlot,
    );
    const findCallee = (address: number): Callee | null => {
      const slot = slotOf(address);
      const position = slot < firstSlot ? older.indexOf(slot) : older.length + slot - firstSlot;
      const entryOffset = this.memory.entryMapOffset + 2 * this.indexOf(address);
      return position < 0 ? null : { index: services.length + position, slot, entryOffset };
    };
    const functions = instantiate(
      regions.map(({ first }) => writeFunction(this, first, findCallee)),
      { memory: this.wasm, functions: [...services, ...older.map((slot) => table.get(slot))] },
    );
    this.modules++;
    if (table.length < this.nextSlot) table.grow(this.nextSlot);
    functions.forEach((translated, index) => table.set(firstSlot + index, translated));
  }

  private trapped(address: number): boolean {
    return this.hooks.traps?.has(address) ?? false;
  }

  private indexOf(address: number): number {
    const { flashSize, ramStart, ramSize } = this.memory;
    if (address < flashSize) return address >>> 1;
    return (address - ramStart) >>> 0 < ramSize ? (flashSize + address - ramStart) >>> 1 : -1;
  }

  private readFlash(address: number, size: number): number | null {
    if (address + size > this.memory.flashSize) return null;
    this.flashLines[Math.floor(address / FLASH_LINE)] = 1;
    return readBytes(this.memory.flash, address, size);
  }

  private readRam(address: number, size: number): number | null {
    const { ram, ramStart, codeMap } = this.memory;
    const offset = address - ramStart;
    if (offset < 0 || offset + size > ram.length) return null;
    codeMap[offset >>> 2] |= HOLDS_CODE;
    this.holdsRamCode = true;
    return readBytes(ram, offset, size);
  }
}
