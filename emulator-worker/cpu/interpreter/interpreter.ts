import { conditionHolds, type CpuState } from '../cpu-state';
import { decode } from '../decode/decode';
import {
  advanceIt,
  ALWAYS,
  type Instruction,
  isWide,
  type Op,
  PC,
  SETS_FLAGS,
  SETS_FLAGS_OUTSIDE_IT,
  SP,
} from '../decode/instruction';
import { Fault } from '../fault';
import type { Hooks } from '../hooks';
import { FIRST_EXC_RETURN, isUsualTarget } from '../memory-map';
import type { MemoryPort } from '../memory-port';
import { IT, STACK_MARK } from '../slots';
import type { ControlRegisters } from '../system/control-registers';
import type { Exceptions } from '../system/exceptions';
import { CONTROL_FLOW } from './control';
import { DATA_PROCESSING } from './data-processing';
import { DSP } from './dsp';
import { INTEGER } from './integer';
import type { Machine, Operation } from './machine';
import { TRANSFERS } from './transfers';

export const OPERATIONS: Record<Op, Operation> = {
  ...DATA_PROCESSING,
  ...INTEGER,
  ...DSP,
  ...TRANSFERS,
  ...CONTROL_FLOW,
};

/** The cache is in pages, made as code reaches them. Together they span more than the largest flash. */
const PAGE_BITS = 9;
const PAGES = 1 << 10;

interface CacheEntry {
  readonly instruction: Instruction;
  readonly operation: Operation;
}

export interface InterpreterWiring {
  readonly cpu: CpuState;
  readonly port: MemoryPort;
  readonly control: ControlRegisters;
  readonly exceptions: Exceptions;
  readonly hooks: Hooks;
  syncTime(): void;
  sleep(activity: 'wfi' | 'wfe'): void;
  /** Returns false if the BKPT has not completed, so that the PC stays at it. */
  breakpoint(number: number): boolean;
  /** Ends the present stretch of instructions, so that the core looks at its exceptions. */
  interrupt(): void;
}

/** The plain reference: one instruction at a time. */
export class Interpreter implements Machine {
  readonly r: Int32Array;
  readonly cpu: CpuState;
  readonly port: MemoryPort;
  readonly control: ControlRegisters;
  readonly exceptions: Exceptions;
  private readonly hooks: Hooks;
  next = 0;
  setsFlags = false;
  /** Outside flash, an entry is checked against the opcode on every use. */
  private readonly cache: ((CacheEntry | undefined)[] | undefined)[] = new Array(PAGES).fill(undefined);

  constructor(private readonly wiring: InterpreterWiring) {
    this.r = wiring.cpu.r;
    this.cpu = wiring.cpu;
    this.port = wiring.port;
    this.control = wiring.control;
    this.exceptions = wiring.exceptions;
    this.hooks = wiring.hooks;
  }

  /** Executes one instruction, or raises its fault. Returns true if execution has jumped. */
  step(): boolean {
    const { cpu, r } = this;
    const { pc } = cpu;
    const itState = r[IT];
    if (this.hooks.traps?.has(pc) && this.heldBack(pc)) return true;
    try {
      if (!cpu.thumb) throw new Fault('INVSTATE');
      const { instruction, operation } = this.fetch(pc);
      const condition = itState === 0 ? instruction.condition : itState >> 4;
      const following = (this.next = pc + instruction.size);
      if (itState !== 0) r[IT] = advanceIt(itState);
      if (condition === ALWAYS || conditionHolds(r, condition) || instruction.op === 'bkpt') {
        const { flags } = instruction;
        this.setsFlags = flags === SETS_FLAGS || (flags === SETS_FLAGS_OUTSIDE_IT && itState === 0);
        r[PC] = pc + 4;
        const sp = r[SP];
        operation(this, instruction);
        r[SP] &= ~3;
        if (r[SP] < sp && r[SP] < r[STACK_MARK] && instruction.rn === SP) this.exceptions.stackGrew(sp);
        cpu.cycles += instruction.cycles;
      } else cpu.cycles++;
      cpu.instructions++;
      if (this.next === pc && instruction.op === 'bkpt') r[IT] = itState;
      cpu.pc = this.next;
      return this.next !== following;
    } catch (error) {
      r[IT] = itState;
      this.abandon(error);
      return true;
    }
  }

  /** Raises the fault that has ended the instruction at `cpu.pc`. It counts, so that each count names one moment. */
  abandon(error: unknown): void {
    if (!(error instanceof Fault)) throw error;
    this.port.demoted = false;
    this.cpu.instructions++;
    this.exceptions.raise(error);
    this.wiring.interrupt();
  }

  /** Call it when flash has changed. */
  forgetCode(): void {
    this.cache.fill(undefined);
  }

  fetch(address: number): CacheEntry {
    if (this.port.isDirectFlash(address)) {
      const entry = this.cache[address >>> (PAGE_BITS + 1)]?.[(address >>> 1) & ((1 << PAGE_BITS) - 1)];
      if (entry !== undefined && entry.instruction.address === address) return entry;
    }
    let opcode = this.port.fetch(address);
    if (isWide(opcode)) opcode = (opcode << 16) | this.port.fetch(address + 2);
    if (!this.port.remap) return this.decoded(address, opcode);
    // A patched opcode must not be kept as that of the flash.
    const instruction = decode(address, opcode);
    return { instruction, operation: OPERATIONS[instruction.op] };
  }

  decoded(address: number, opcode: number): CacheEntry {
    const page = (this.cache[(address >>> (PAGE_BITS + 1)) & (PAGES - 1)] ??= new Array(1 << PAGE_BITS).fill(
      undefined,
    ));
    const index = (address >>> 1) & ((1 << PAGE_BITS) - 1);
    const entry = page[index];
    if (entry?.instruction.opcode === opcode && entry.instruction.address === address) return entry;
    const instruction = decode(address, opcode);
    return (page[index] = { instruction, operation: OPERATIONS[instruction.op] });
  }

  exchange(target: number): void {
    const { cpu } = this;
    if (target >>> 0 >= FIRST_EXC_RETURN && cpu.exception !== 0) {
      cpu.returnCode = target | 0;
      this.next = cpu.pc;
      this.wiring.interrupt();
    } else {
      this.jump(target);
    }
  }

  jump(target: number): void {
    if (!isUsualTarget(target)) this.exceptions.noteJump(target);
    this.cpu.thumb = (target & 1) === 1;
    this.next = (target & ~1) >>> 0;
  }

  wait(activity: 'wfi' | 'wfe'): void {
    this.wiring.sleep(activity);
  }

  breakpoint(number: number): void {
    if (!this.wiring.breakpoint(number)) this.next = this.cpu.pc;
  }

  private heldBack(address: number): boolean {
    this.wiring.syncTime();
    // A loop with a trap in it must not be skipped.
    this.port.changes++;
    let held = false;
    for (const listener of this.hooks.traps?.get(address) ?? []) held = listener() || held;
    if (held) this.wiring.interrupt();
    return held;
  }

  unmasked(): void {
    if (this.exceptions.due) this.wiring.interrupt();
  }
}
