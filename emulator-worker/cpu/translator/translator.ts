import type { Budget } from '../budget';
import type { CoreMemory } from '../core-memory';
import { type CpuState } from '../cpu-state';
import { PC } from '../decode/instruction';
import type { Hooks } from '../hooks';
import type { Interpreter } from '../interpreter/interpreter';
import { FUEL_SLOT, IT, SOURCES_SLOT, STATUS_SLOT } from '../slots';
import { Callbacks, type CallbackWiring } from './callbacks';
import { CodeCache } from './code-cache';
import { type ExitReason } from './contract';

const FULL_COUNT = 0x7fff_ffff;
const MAX_FUEL = 1 << 30;
/** An access that has left translated code this often gets a new translation, which makes it in place. */
const ACCESS_EXITS = 16;

export interface TranslatorWiring extends CallbackWiring {
  readonly memory: CoreMemory;
  readonly wasm: WebAssembly.Memory;
  readonly hooks: Hooks;
}

/** Runs hot code as WebAssembly, and leaves the rest, and the last cycles before each event, to the interpreter. */
export class Translator {
  readonly cache: CodeCache;
  /** How many instructions have run as translated code. */
  instructions = 0;
  private readonly cpu: CpuState;
  private readonly budget: Budget;
  private readonly interpreter: Interpreter;
  private readonly shared: Int32Array;
  readonly callbacks: Callbacks;

  constructor(wiring: TranslatorWiring) {
    const { cpu, memory, wasm, budget, interpreter, hooks } = wiring;
    this.cpu = cpu;
    this.budget = budget;
    this.interpreter = interpreter;
    this.shared = new Int32Array(memory.buffer, 0, memory.flashOffset / 4);
    const callbacks = (this.callbacks = new Callbacks(wiring, this.shared, () => this.cache.exits));
    this.cache = new CodeCache(
      memory,
      wasm,
      {
        read: (exit, address) => callbacks.read(exit, address),
        write: (exit, address, value) => callbacks.write(exit, address, value),
        perform: (exit) => callbacks.perform(exit),
        deliver: () => callbacks.deliver(),
      },
      hooks,
      (address, opcode) => interpreter.decoded(address, opcode).instruction,
    );
    hooks.changed.on((address) => this.cache.followHooks(address) && budget.interrupt());
    memory.codeChanged.on((address, length) => this.cache.invalidate(address, length) && budget.interrupt());
  }

  /** Runs up to the budget's limit. `jumped` says that the PC is a place that execution often starts from. */
  run(jumped: boolean): void {
    const { cpu, budget, interpreter, cache } = this;
    cache.dropStale();
    jumped ||= cache.has(cpu.pc);
    while (cpu.cycles < budget.limit) {
      if (jumped && cpu.thumb && cpu.r[IT] === 0) {
        if (!cache.has(cpu.pc)) cache.warm(cpu.pc);
        // A listener may have stopped the run while code was translated, which leaves no fuel to enter with.
        if (cpu.cycles >= budget.limit) break;
        if (cache.has(cpu.pc)) {
          const reason = this.enter();
          if (reason === 'budget') break;
          if (reason !== 'resume' && cpu.cycles < budget.limit) interpreter.step();
          continue;
        }
      }
      jumped = interpreter.step();
    }
    while (cpu.cycles < budget.limit) interpreter.step();
  }

  private enter(): ExitReason {
    const { cpu, shared, cache, callbacks } = this;
    const fuel = Math.min(this.budget.limit - cpu.cycles, MAX_FUEL);
    callbacks.begin(cpu.cycles + fuel);
    shared[FUEL_SLOT] = FULL_COUNT;
    shared[FUEL_SLOT + 1] = fuel;
    shared[STATUS_SLOT] = 0;
    const next = cache.runtime.dispatch(cpu.pc | 1, 0, 0);
    callbacks.catchUp();
    if (shared[SOURCES_SLOT] !== 0) cache.runtime.settleFlags();
    const exit = next & 1 ? null : cache.exits[next >> 1];
    const instructions = FULL_COUNT - shared[FUEL_SLOT] + (exit?.instructions ?? 0);
    cpu.instructions += instructions;
    this.instructions += instructions;
    cpu.cycles = callbacks.fuelEnd - shared[FUEL_SLOT + 1] + (exit?.cycles ?? 0);
    cpu.pc = exit ? exit.pc : (next - 1) >>> 0;
    if (!exit) return 'resume';
    if (exit.reason === 'exchange') {
      this.interpreter.exchange(cpu.r[PC]);
      cpu.pc = this.interpreter.next;
      return 'resume';
    }
    cpu.r[IT] = exit.itState;
    if (callbacks.fault) this.interpreter.abandon(callbacks.fault);
    callbacks.fault = null;
    if (exit.reason === 'access' && ++exit.taken >= ACCESS_EXITS && cache.usesBus(exit.pc))
      cache.forget(exit.entry);
    return exit.reason;
  }
}
