// ARMv7-M's exception model: entry, return, tail-chaining, escalation and lockup.
import { type Context, Emitter, HERE, INSTRUCTION } from '../../kernel';
import { type CpuState } from '../cpu-state';
import { LR, SP } from '../decode/instruction';
import {
  BUS_FAULT,
  CFSR_BFARVALID,
  DEBUG_MONITOR,
  exceptionName,
  Fault,
  HARD_FAULT,
  HFSR_DEBUGEVT,
  HFSR_FORCED,
  HFSR_VECTTBL,
  NMI,
  SV_CALL,
} from '../fault';
import type { Hooks } from '../hooks';
import type { MemoryPort } from '../memory-port';
import { IT, STACK_MARK } from '../slots';
import {
  CCR_NONBASETHRDENA,
  CCR_STKALIGN,
  type ControlRegisters,
  DEMCR_MON_EN,
  DFSR_BKPT,
  SCR_SLEEPONEXIT,
} from './control-registers';
import type { Nvic } from './nvic';

const ENTRY_CYCLES = 12;
const RETURN_CYCLES = 10;
const TAIL_CHAIN_CYCLES = 6;

const RETURN_TO_HANDLER = 0xffff_fff1;
const RETURN_TO_MAIN_STACK = 0xffff_fff9;
const RETURN_TO_PROCESS_STACK = 0xffff_fffd;

const STACKED_REGISTERS = [0, 1, 2, 3, 12, LR];
const FRAME_SIZE = 32;
const XPSR_PADDED = 1 << 9;

export interface ExceptionWiring {
  readonly context: Context;
  readonly cpu: CpuState;
  readonly nvic: Nvic;
  readonly control: ControlRegisters;
  readonly port: MemoryPort;
  readonly hooks: Hooks;
  /** Brings virtual time up to the core's cycle count. */
  syncTime(): void;
  sleep(): void;
}

export class Exceptions {
  readonly lockedUp = new Emitter();
  /** Where the latest handler began: a hint for the translator. */
  lastHandler = 0;
  private readonly cpu: CpuState;
  private readonly nvic: Nvic;
  private readonly control: ControlRegisters;
  private readonly port: MemoryPort;
  /** The latest jump to an unusual address, which is to blame if no instruction can be fetched there. */
  private readonly jump: { from: number; to: number };
  private readonly frame = new Int32Array(FRAME_SIZE / 4);

  constructor(private readonly wiring: ExceptionWiring) {
    this.cpu = wiring.cpu;
    this.nvic = wiring.nvic;
    this.control = wiring.control;
    this.port = wiring.port;
    this.jump = wiring.context.keep(() => ({ from: 0, to: -1 }));
  }

  /** The execution priority as WFI sees it: without PRIMASK. */
  get wakePriority(): number {
    const { cpu, nvic } = this;
    if (cpu.faultmask) return Math.min(nvic.activePriority, -1);
    return cpu.basepri ? Math.min(nvic.activePriority, nvic.group(cpu.basepri)) : nvic.activePriority;
  }

  get priority(): number {
    return this.cpu.primask ? Math.min(this.wakePriority, 0) : this.wakePriority;
  }

  /** True if a pending exception would pre-empt now. */
  get due(): boolean {
    return this.nvic.next !== 0 && this.nvic.nextPriority < this.priority;
  }

  /** Takes the most urgent pending exception, between two instructions. */
  take(): void {
    const { cpu, nvic } = this;
    const returnCode =
      cpu.exception !== 0
        ? RETURN_TO_HANDLER
        : cpu.onProcessStack
          ? RETURN_TO_PROCESS_STACK
          : RETURN_TO_MAIN_STACK;
    const failure = this.pushFrame();
    if (failure && nvic.nextPriority < 0) this.record(failure);
    else if (failure) this.raise(failure);
    this.enter(returnCode, ENTRY_CYCLES);
  }

  /** A fault of the instruction at `cpu.pc`, which has not completed. */
  raise(fault: Fault): void {
    this.record(fault);
    if (fault.cause === 'NOCP') this.reportFpu();
    const { jump, cpu } = this;
    if (fault.isOfFetch && jump.to === cpu.pc) {
      jump.to = -1;
      const cause = new Fault(fault.cause, cpu.pc).describe();
      this.pendOrEscalate(fault.exception, cause, HFSR_FORCED, true, jump.from);
    } else this.pendOrEscalate(fault.exception, fault.describe(), HFSR_FORCED, true);
  }

  /** The instruction at `cpu.pc` jumps to where there may be no code. */
  noteJump(target: number): void {
    this.jump.from = this.cpu.pc;
    this.jump.to = (target & ~1) >>> 0;
  }

  /** A buffered write failed. The fault waits like an interrupt, so it never locks the core up. */
  raiseImprecise(address: number): void {
    const fault = new Fault('IMPRECISERR', address);
    const exception = this.nvic.is('enabled', BUS_FAULT) ? BUS_FAULT : HARD_FAULT;
    this.record(fault);
    if (exception === HARD_FAULT) this.control.HFSR |= HFSR_FORCED;
    this.report(exceptionName(exception), fault.describe());
    this.nvic.pend(exception);
  }

  supervisorCall(): void {
    this.pendOrEscalate(
      SV_CALL,
      'an SVC at a priority that cannot take it (HFSR[FORCED]). Call it with interrupts enabled, from less urgent code',
      HFSR_FORCED,
      false,
    );
  }

  breakpoint(): void {
    this.control.DFSR |= DFSR_BKPT;
    const monitored = (this.control.DEMCR & DEMCR_MON_EN) !== 0;
    this.pendOrEscalate(
      monitored ? DEBUG_MONITOR : null,
      'a breakpoint with no debugger attached (HFSR[DEBUGEVT]). Remove it, or set DEMCR[MON_EN]',
      HFSR_DEBUGEVT,
      false,
    );
  }

  /** Returns from the present handler, as `cpu.returnCode` says. */
  leave(): void {
    const { cpu, nvic, control } = this;
    const code = cpu.returnCode >>> 0;
    cpu.returnCode = 0;
    this.wiring.hooks.leaving.emit(cpu.exception);
    const wasActive = nvic.is('active', cpu.exception);
    if (cpu.exception !== NMI) cpu.faultmask = 0;
    if (wasActive) nvic.deactivate(cpu.exception);
    cpu.exclusive = false;
    cpu.event = true;

    const toThread = code === RETURN_TO_MAIN_STACK || code === RETURN_TO_PROCESS_STACK;
    const threadAllowed = nvic.activeCount === 0 || (control.CCR & CCR_NONBASETHRDENA) !== 0;
    if (!wasActive || !(toThread ? threadAllowed : code === RETURN_TO_HANDLER))
      this.raise(new Fault('INVPC', code));
    else if (!this.due) {
      const failure = this.popFrame(code);
      if (!failure) {
        if (toThread && nvic.activeCount === 0 && control.SCR & SCR_SLEEPONEXIT) this.wiring.sleep();
        cpu.cycles += RETURN_CYCLES;
        return;
      }
      this.raise(failure);
    }
    this.enter(code, TAIL_CHAIN_CYCLES);
  }

  /** R13 has gone down from `from`, and past its mark. */
  stackGrew(from: number): void {
    const { cpu } = this;
    this.wiring.syncTime();
    cpu.r[STACK_MARK] = this.wiring.hooks.onStackGrowth(from >>> 0, cpu.r[SP] >>> 0, cpu.onProcessStack);
  }

  private record(fault: Fault): void {
    this.control.CFSR |= fault.status;
    if (fault.cause !== 'PRECISERR') return;
    this.control.CFSR |= CFSR_BFARVALID;
    this.control.BFAR = fault.address ?? 0;
  }

  private pendOrEscalate(
    exception: number | null,
    cause: string,
    hfsr: number,
    isFault: boolean,
    pc?: number,
  ): void {
    const { nvic, priority } = this;
    if (
      exception !== null &&
      nvic.is('enabled', exception) &&
      nvic.group(nvic.priority(exception)) < priority
    ) {
      if (isFault) this.report(exceptionName(exception), cause, pc);
      nvic.pend(exception);
    } else if (priority < 0) this.lockUp(cause, pc);
    else {
      this.control.HFSR |= hfsr;
      this.report(exceptionName(HARD_FAULT), cause, pc);
      nvic.pend(HARD_FAULT);
    }
  }

  private reportFpu(): void {
    this.wiring.syncTime();
    this.wiring.context.report(
      'wrong-silicon',
      `The instruction${HERE} needs an FPU or another coprocessor, and this chip has none. Build with -mfloat-abi=soft.`,
    );
  }

  private lockUp(cause: string, pc?: number): void {
    this.report('Lockup', `${cause}. No handler could take the fault, so the chip resets`, pc);
    this.cpu.activity = 'held';
    this.lockedUp.emit();
  }

  private report(what: string, cause: string, pc?: number): void {
    this.wiring.syncTime();
    this.wiring.context.report('fault', `${what}${HERE}: ${cause}.${INSTRUCTION}`, pc);
  }

  /** Enters the most urgent pending exception, whose frame is on the stack already. */
  private enter(returnCode: number, cycles: number): void {
    const { cpu, nvic } = this;
    if (cpu.activity === 'held') return;
    let exception = nvic.next;
    let vector = this.readVector(exception);
    if (vector === null) {
      const cause = `a bus error on reading the vector of ${exceptionName(exception)} (HFSR[VECTTBL]). Check VTOR`;
      this.control.HFSR |= HFSR_VECTTBL;
      vector = exception > HARD_FAULT ? this.readVector(HARD_FAULT) : null;
      if (vector === null) return this.lockUp(cause);
      this.report(exceptionName(HARD_FAULT), cause);
      exception = HARD_FAULT;
    }
    cpu.selectStack(false);
    cpu.r[LR] = returnCode;
    cpu.r[IT] = 0;
    cpu.exception = exception;
    cpu.pc = this.lastHandler = (vector & ~1) >>> 0;
    cpu.thumb = (vector & 1) === 1;
    cpu.exclusive = false;
    cpu.event = true;
    cpu.cycles += cycles;
    nvic.activate(exception);
    this.wiring.hooks.entered.emit(exception);
  }

  /** The vector table is always read with privilege. */
  private readVector(exception: number): number | null {
    const { cpu } = this;
    const current = cpu.exception;
    cpu.exception = exception;
    try {
      return this.port.read((this.control.VTOR + 4 * exception) >>> 0, 4);
    } catch (error) {
      if (error instanceof Fault) return null;
      throw error;
    } finally {
      cpu.exception = current;
    }
  }

  private pushFrame(): Fault | null {
    const { cpu, port } = this;
    const { r } = cpu;
    const padded = (this.control.CCR & CCR_STKALIGN) !== 0 && (r[SP] & 4) !== 0;
    const from = r[SP];
    r[SP] -= FRAME_SIZE + (padded ? 4 : 0);
    if (r[SP] < r[STACK_MARK]) this.stackGrew(from);
    const { frame } = this;
    for (let index = 0; index < STACKED_REGISTERS.length; index++) frame[index] = r[STACKED_REGISTERS[index]];
    frame[6] = cpu.pc;
    frame[7] = cpu.xpsr | (padded ? XPSR_PADDED : 0);
    const plain = port.plainWords(r[SP], frame.length);
    try {
      for (let index = 0; index < frame.length; index++) {
        if (plain >= 0) port.words[plain + index] = frame[index];
        else port.write((r[SP] + 4 * index) >>> 0, 4, frame[index]);
      }
      return null;
    } catch (error) {
      if (error instanceof Fault) return new Fault('STKERR', error.address);
      throw error;
    }
  }

  private popFrame(code: number): Fault | null {
    const { cpu, port, frame } = this;
    const process = code === RETURN_TO_PROCESS_STACK;
    const sp = cpu.stackPointer(process);
    const plain = port.plainWords(sp, frame.length);
    try {
      for (let index = 0; index < frame.length; index++) {
        frame[index] = plain >= 0 ? port.words[plain + index] : port.read((sp + 4 * index) >>> 0, 4);
      }
    } catch (error) {
      if (error instanceof Fault) return new Fault('UNSTKERR', error.address);
      throw error;
    }
    const xpsr = frame[7];
    if (((xpsr & 0x1ff) !== 0) !== (code === RETURN_TO_HANDLER)) return new Fault('INVPC', code);
    const padded = (this.control.CCR & CCR_STKALIGN) !== 0 && (xpsr & XPSR_PADDED) !== 0;
    cpu.selectStack(process);
    cpu.r[SP] = sp + FRAME_SIZE + (padded ? 4 : 0);
    for (let index = 0; index < STACKED_REGISTERS.length; index++)
      cpu.r[STACKED_REGISTERS[index]] = frame[index];
    cpu.pc = (frame[6] & ~1) >>> 0;
    cpu.xpsr = xpsr;
    return null;
  }
}
