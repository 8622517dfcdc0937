import {
  type AddressSpace,
  BUS_ERROR,
  type Clock,
  type Context,
  Emitter,
  EPOCH,
  type InterruptLine,
  type Kernel,
  type Scheduler,
} from '../kernel';
import { Budget } from './budget';
import type { CoreMemory, EngineName } from './core-memory';
import { CpuState } from './cpu-state';
import { decode, decodeAt } from './decode/decode';
import { type Instruction, LR, SP } from './decode/instruction';
import { FIRST_IRQ, NMI } from './fault';
import { Hooks } from './hooks';
import { IdleSkipper } from './idle-skipper';
import { Interpreter } from './interpreter/interpreter';
import { PRIVATE_BUS_START } from './memory-map';
import { MemoryPort } from './memory-port';
import { AttachedDebugger } from './system/attached-debugger';
import {
  CCR_BFHFNMIGN,
  type ControlRegisters,
  keepControlRegisters,
  SCR_SEVONPEND,
  SCR_SLEEPDEEP,
} from './system/control-registers';
import { ControlSpace } from './system/control-space';
import { DebugBlocks } from './system/debug-blocks/debug-blocks';
import { ROM_TABLE_SIZE, ROM_TABLE_START } from './system/debug-blocks/identification';
import { Exceptions } from './system/exceptions';
import { Nvic } from './system/nvic';
import { PRIVATE_BUS_SIZE, PrivateBus } from './system/private-bus';
import { Semihosting } from './system/semihosting';
import { Translator } from './translator/translator';

export interface CoreOptions {
  /** No debugger is attached to answer semihosting calls. */
  readonly standAlone?: boolean;
  /** False runs every pass of an idle loop, for a test to compare with. Default true. */
  readonly skipIdleLoops?: boolean;
}

export interface CoreWiring extends CoreOptions {
  readonly kernel: Kernel;
  readonly context: Context;
  readonly bus: AddressSpace;
  readonly memory: CoreMemory;
  readonly clock: Clock;
  readonly irqCount: number;
  /** The n of r0pn. Default 0. */
  readonly patchLevel?: number;
}

/** While firmware waits for semihosting input, it asks again after this many cycles. */
const INPUT_POLL_CYCLES = 10_000;

/** The Cortex-M4. It runs freely up to the scheduler's next event, and a sleeping one jumps there. */
export class Core {
  /** SYSRESETREQ. */
  readonly resetRequested: Emitter;
  readonly lockedUp: Emitter;
  /** The core has gone to sleep; `deep` is SLEEPDEEP. The mode controller may now stop clocks. */
  readonly slept = new Emitter<[deep: boolean]>();
  /** Something wakes the core. It goes on once its clock runs. */
  readonly waking = new Emitter();
  /** An exception is about to pre-empt the running code. */
  readonly interrupted = new Emitter();
  /** Semihosting's console. */
  readonly printed: Emitter<[bytes: Uint8Array]>;
  /** Bytes written to a stimulus port of the ITM. */
  readonly traced: Emitter<[port: number, bytes: Uint8Array]>;
  /** Fire before and after each batch of translation, so that a caller with frames to draw can end its slice. */
  readonly translating = new Emitter();
  readonly translated = new Emitter();
  readonly semihosting: Semihosting;
  readonly state: CpuState;
  readonly nvic: Nvic;
  readonly hooks: Hooks;
  /** Of every word on the private bus. */
  readonly registerAddresses: readonly number[];
  readonly nmiLine: InterruptLine = (asserted) => this.nvic.setLine(NMI, asserted);

  private readonly scheduler: Scheduler;
  private readonly clock: Clock;
  private readonly budget = new Budget();
  private readonly control: ControlRegisters;
  private readonly port: MemoryPort;
  private readonly exceptions: Exceptions;
  private readonly interpreter: Interpreter;
  private readonly translator: Translator | null;
  private readonly skipper: IdleSkipper;
  private readonly debug: DebugBlocks;
  private readonly debugger: AttachedDebugger;
  private readonly routing: { reasons: string[] };
  private end = 0;
  /** Cycles that the present instruction must wait for a slow bus. */
  private stalled = 0;
  private inEvent = false;

  constructor(private readonly wiring: CoreWiring) {
    const { kernel, context, bus, memory, clock, irqCount, patchLevel = 0 } = wiring;
    const { budget } = this;
    const syncTime = (): void => this.syncTime();
    const scheduler = (this.scheduler = kernel.scheduler);
    this.clock = clock;
    const cpu = (this.state = new CpuState(memory.buffer));
    const control = (this.control = keepControlRegisters(context));
    const nvic = (this.nvic = new Nvic(context, irqCount));
    const hooks = (this.hooks = new Hooks(bus, memory));
    const port: MemoryPort = (this.port = new MemoryPort({
      ...{ context, bus, memory, cpu, control, syncTime },
      ignoresBusErrors: () => (control.CCR & CCR_BFHFNMIGN) !== 0 && this.exceptions.priority < 0,
      bufferedWriteFailed: (address) => this.exceptions.raiseImprecise(address),
      usedBus: () => port.direct && this.translator?.cache.noteBusUse(cpu.pc),
    }));
    const exceptions = (this.exceptions = new Exceptions({
      ...{ context, cpu, nvic, control, port, hooks, syncTime },
      sleep: () => this.sleep('wfi'),
    }));
    const interpreter = (this.interpreter = new Interpreter({
      ...{ cpu, port, control, exceptions, hooks, syncTime },
      sleep: (activity) => this.sleep(activity),
      breakpoint: (number) => this.breakpoint(number),
      interrupt: () => budget.interrupt(),
    }));
    const { wasm } = memory;
    const parts = { cpu, port, memory, bus, clock, scheduler, budget, interpreter };
    this.translator = wasm && new Translator({ ...parts, nvic, wasm, hooks });
    this.translator?.cache.translating.on(() => this.translating.emit());
    this.translator?.cache.translated.on(() => {
      // A listener that stops the run must stop it where the core is, or a replay would differ.
      syncTime();
      this.translated.emit();
    });
    this.skipper = new IdleSkipper(parts, wiring.skipIdleLoops ?? true);
    this.semihosting = new Semihosting(context, bus, cpu);
    this.routing = context.keep(() => ({ reasons: [] as string[] }));
    const privateBus = new PrivateBus(bus, control);
    const { registers } = privateBus;
    const controlSpace = new ControlSpace(registers, { patchLevel, context, bus, clock, cpu, nvic, control });
    this.debugger = new AttachedDebugger(context, control, privateBus, !wiring.standAlone);
    bus.map(PRIVATE_BUS_START, PRIVATE_BUS_SIZE, privateBus);
    bus.map(ROM_TABLE_START, ROM_TABLE_SIZE, privateBus);
    this.debug = new DebugBlocks({
      ...{ context, bus, clock, cpu, nvic, control, port, hooks, exceptions, interpreter, budget },
      registers,
      instructionAt: (address) => this.instructionAt(address),
      routeThroughBus: (on) => this.routeThroughBus('flash patch', on),
    });
    this.traced = this.debug.traced;
    this.registerAddresses = [...registers.keys()].map((offset) => PRIVATE_BUS_START + offset);
    this.resetRequested = controlSpace.resetRequested;
    this.lockedUp = exceptions.lockedUp;
    this.printed = this.semihosting.printed;

    nvic.onChange = () => {
      this.translator?.callbacks.guardMasks();
      if (exceptions.due) budget.interrupt();
    };
    nvic.onPend = (exception) => {
      cpu.event ||= (control.SCR & SCR_SEVONPEND) !== 0;
      hooks.pended.emit(exception);
    };
    memory.codeChanged.on((address) => address < memory.flashSize && interpreter.forgetCode());
    hooks.changed.on(() => this.applyRouting());
    kernel.store.add('core registers', cpu);
    kernel.diagnostics.programCounter = () => cpu.pc;
    kernel.scheduler.onNextMoved = () => budget.expire();
    kernel.scheduler.rebased.on(() => (this.end -= EPOCH));
    context.onReset(() => {
      cpu.reset();
      this.applyRouting();
    });
    context.onRestore(() => {
      this.applyRouting();
      this.skipper.restart();
    });
  }

  /** The engine in use: the interpreter, whatever was asked for, where the JavaScript environment forbids WebAssembly. */
  get engine(): EngineName {
    return this.translator ? 'translator' : 'interpreter';
  }

  /** Ticks of the core clock, sleep included. */
  get cycles(): number {
    return this.clock.ticks;
  }

  /** The scheduler's time at which the present instruction began. The scheduler itself lags behind a running core. */
  get time(): number {
    return this.clock.timeOf(this.state.cycles);
  }

  get instructions(): number {
    return this.state.instructions;
  }

  /** How many of the instructions ran as translated code. Not part of a snapshot. */
  get translatedInstructions(): number {
    return this.translator?.instructions ?? 0;
  }

  get sleeping(): boolean {
    return this.state.activity === 'wfi' || this.state.activity === 'wfe';
  }

  /** The status of a semihosting exit. The core stays halted until the next reset. */
  get exitStatus(): number | null {
    return this.semihosting.exitStatus;
  }

  interruptLine(irq: number): InterruptLine {
    return (asserted) => this.nvic.setLine(FIRST_IRQ + irq, asserted);
  }

  interruptAsserted(irq: number): boolean {
    return this.nvic.is('asserted', FIRST_IRQ + irq);
  }

  /** While any reason holds, every fetch, load and store goes through the bus, where modules can see it. Slow. */
  routeThroughBus(reason: string, on: boolean): void {
    const { routing } = this;
    if (routing.reasons.includes(reason) === on) return;
    routing.reasons = on ? [...routing.reasons, reason] : routing.reasons.filter((other) => other !== reason);
    this.applyRouting();
  }

  /** For tests of the translator: it translates code when first reached, not only when hot. */
  translateEagerly(): void {
    if (this.translator) this.translator.cache.eager = true;
  }

  /** Leaves reset. */
  start(vectorTable: number): void {
    const { state: cpu } = this;
    const [sp, entry] = [0, 4].map((offset) => this.wiring.bus.peek(vectorTable + offset, 4));
    cpu.reset();
    this.control.VTOR = vectorTable;
    cpu.r[SP] = sp & ~3;
    cpu.r[LR] = -1;
    cpu.pc = (entry & ~1) >>> 0;
    cpu.thumb = entry !== BUS_ERROR && (entry & 1) === 1;
    cpu.activity = 'running';
    cpu.cycles = this.clock.ticks + 1;
  }

  /** Lets up to an hour of virtual time pass. Returns early if the firmware exits, or on `stop`. */
  run(picoseconds: number): void {
    const { scheduler, state: cpu } = this;
    this.end = scheduler.now + picoseconds;
    for (;;) {
      if (this.sleeping && this.wakeful) this.wake();
      const next = Math.min(scheduler.nextTime, this.end);
      if (cpu.activity === 'running' && next > scheduler.now && !this.executeUntil(next)) continue;
      if (scheduler.nextTime > this.end) {
        scheduler.now = this.end;
        return;
      }
      this.inEvent = true;
      scheduler.fireNext();
      this.inEvent = false;
    }
  }

  /** Ends the present `run` when this instant is over, so that a run to the same time gives the same state. */
  stop(): void {
    this.end = Math.min(this.end, this.scheduler.now + (this.inEvent ? 0 : 1));
    this.budget.expire();
  }

  /** For a slow bus: the present instruction takes at least this many cycles more than its own. */
  stall(cycles: number): void {
    this.stalled = Math.max(this.stalled, cycles);
    this.budget.interrupt();
  }

  /** For a trap or the instruction limit: ends the present `run` before the instruction at the PC. */
  halt(): void {
    this.end = this.scheduler.now;
    this.budget.expire();
  }

  /** What a debugger would see at an address: null where there is no memory. */
  instructionAt(address: number): Instruction | null {
    const read = (at: number, size: number): number | null => {
      const value = this.wiring.bus.peek(at, size);
      return value === BUS_ERROR ? null : value;
    };
    return decodeAt({ read, decode }, address);
  }

  /** The address that the vector table names for an exception. */
  handlerOf(exception: number): number {
    return (this.wiring.bus.peek((this.control.VTOR >>> 0) + 4 * exception, 4) & ~1) >>> 0;
  }

  /** Runs the instructions that start before `time`. False if something else must be looked at first. */
  private executeUntil(time: number): boolean {
    const { budget, state: cpu, exceptions, skipper, hooks, debug } = this;
    budget.deadline = this.clock.ticksAt(time - 1) + 1;
    while (cpu.cycles < budget.deadline) {
      this.stalled = 0;
      // No instruction takes less than a cycle, so this cannot overshoot the instruction limit.
      budget.limit = Math.min(
        budget.deadline,
        hooks.alarmCycle,
        cpu.cycles + hooks.instructionLimit - cpu.instructions,
      );
      if (cpu.returnCode !== 0) exceptions.leave();
      else if (exceptions.due) {
        this.interrupted.emit();
        exceptions.take();
      } else if (cpu.instructions >= hooks.instructionLimit) {
        hooks.instructionLimit = Infinity;
        this.syncTime();
        hooks.onLimit();
      } else if (cpu.cycles >= hooks.alarmCycle) {
        this.syncTime();
        hooks.onAlarm();
      } else if (debug.stepping) debug.step();
      else if (!skipper.coast()) this.execute();
      cpu.cycles += this.stalled;
      if (cpu.activity !== 'running') return false;
    }
    return budget.deadline !== 0;
  }

  private execute(): void {
    const { budget, state: cpu, interpreter, translator, skipper } = this;
    if (cpu.cycles >= skipper.dueAt) return skipper.search();
    budget.limit = Math.min(budget.limit, skipper.dueAt);
    if (translator && this.port.direct) translator.run(cpu.pc === this.exceptions.lastHandler);
    else while (cpu.cycles < budget.limit) interpreter.step();
  }

  private syncTime(): void {
    const { scheduler } = this;
    const { time } = this;
    // An instruction that stops its own clock has no start time any more.
    if (time > scheduler.now && time !== Infinity) scheduler.now = time;
  }

  private get wakeful(): boolean {
    const { state: cpu, nvic, exceptions } = this;
    return cpu.activity === 'wfe' ? cpu.event || exceptions.due : nvic.nextPriority < exceptions.wakePriority;
  }

  private sleep(activity: 'wfi' | 'wfe'): void {
    const { state: cpu } = this;
    cpu.activity = activity;
    this.budget.interrupt();
    if (this.wakeful) cpu.activity = 'running';
    else {
      this.syncTime();
      this.slept.emit((this.control.SCR & SCR_SLEEPDEEP) !== 0);
    }
  }

  private wake(): void {
    const { state: cpu } = this;
    if (cpu.activity === 'wfe') cpu.event = false;
    cpu.activity = 'running';
    this.waking.emit();
    const asleep = Math.max(0, this.clock.ticks + 1 - cpu.cycles);
    cpu.cycles += asleep;
    this.debug.slept(asleep);
  }

  private breakpoint(number: number): boolean {
    const { state: cpu, semihosting } = this;
    this.budget.interrupt();
    this.syncTime();
    if (!this.debugger.answers(number)) {
      if (this.debugger.passesOver(number)) return true;
      this.exceptions.breakpoint();
      return false;
    }
    const served = semihosting.call();
    if (!served) cpu.cycles += INPUT_POLL_CYCLES;
    if (semihosting.exitStatus !== null) {
      cpu.activity = 'exited';
      this.stop();
    }
    return served;
  }

  private applyRouting(): void {
    this.port.direct = this.routing.reasons.length === 0 && !this.hooks.watchesMemoryReads;
    this.wiring.bus.rules++;
    this.budget.interrupt();
  }
}
