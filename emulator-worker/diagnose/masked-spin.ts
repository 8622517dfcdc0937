// masked-spin. It follows the core until that is back where it was, with the same registers and memory, having
// touched no module. Only an interrupt could end such a loop.
import type { Chip } from '../chip/chip';
import { ALWAYS, type Instruction, NONE, PC, SP } from '../cpu/decode/instruction';
import { FIRST_IRQ, isFault, SYS_TICK } from '../cpu/fault';
import { PERIPHERALS_START } from '../cpu/memory-map';
import { type Context, HERE } from '../kernel';
import { titleOf } from './interrupts';
import { addressOf, WDOG_REFRESH } from './polled-bits';
import type { Program } from './program';
import { takesDmaRequests } from './waits';

const MAX_PASS = 200;
/** An assertion masks interrupts within this many bytes before its loop. */
const MAX_PREAMBLE = 20;
const SYST_CSR = { address: 0xe000_e010, interrupting: 0b11 };
const ACCESSES = ['ldr', 'str', 'ldrd', 'strd', 'ldm', 'stm', 'ldrex', 'strex'];
const DECISIONS = ['it', 'cbz', 'cbnz', 'tb'];
/** PRIMASK, BASEPRI, BASEPRI_MAX and FAULTMASK, as MSR numbers them. */
const MASK_REGISTERS = [16, 17, 18, 19];

interface Pass {
  readonly registers: string;
  /** RAM's checksum is dear, so it is taken only once the registers have come round, for a second pass. */
  memory: number | null;
  readonly exception: number;
  steps: number;
  /** It has a conditional instruction, and so may be waiting for something. */
  decides: boolean;
  /** The loop's first instruction, in the outermost function. */
  head: { pc: number; sp: number };
}

function registersOf({ core: { state } }: Chip): string {
  return [state.pc, state.xpsr, ...state.r.subarray(0, PC)].join();
}

function checksumOfRam({ fabric }: Chip): number {
  const { buffer, byteOffset, length } = fabric.memories.main.ram;
  let sum = 0;
  for (const word of new Int32Array(buffer, byteOffset, length / 4))
    sum = (Math.imul(sum, 0x0100_0193) + word) | 0;
  return sum;
}

function setsMask({ core: { state } }: Chip): boolean {
  return Boolean(state.primask || state.faultmask || state.basepri);
}

/** What keeps interrupts out, and how to let them in. Null if nothing does. */
function maskOf({ core: { state }, fabric }: Chip): { cause: string; cure: string } | null {
  if (state.faultmask) return { cause: 'FAULTMASK is set', cure: 'clear it with "cpsie f"' };
  if (state.primask)
    return { cause: 'PRIMASK is set', cure: 'call __enable_irq() first, as a loader may have left it set' };
  if (state.basepri) return { cause: 'BASEPRI is set', cure: 'leave the critical section first' };
  if (state.exception === 0) return null;
  return {
    cause: `the handler of ${titleOf(fabric.part, state.exception)} is running`,
    cure: 'wait outside the handler, or give that interrupt a more urgent priority',
  };
}

function touchesModule(instruction: Instruction, r: Int32Array): boolean {
  const { op, rn, rm } = instruction;
  if (op === 'bkpt') return true;
  if (!ACCESSES.includes(op) || rn === NONE) return false;
  const single = op === 'ldr' || op === 'str';
  const address = single ? addressOf({ instruction, rn: r[rn], rm: rm === NONE ? 0 : r[rm] }) : r[rn] >>> 0;
  return address >= PERIPHERALS_START && address !== WDOG_REFRESH;
}

function followsMasking({ core }: Chip, pc: number): boolean {
  for (let address = pc; address >= pc - MAX_PREAMBLE; address -= 2) {
    const instruction = core.instructionAt(address);
    if (instruction?.op === 'cps' || (instruction?.op === 'msr' && MASK_REGISTERS.includes(instruction.imm)))
      return true;
  }
  return false;
}

/** The DMA, or an interrupt that is urgent enough, may yet set what the loop waits for. */
function memoryMayChange({ core: { nvic, state }, fabric, kernel }: Chip): boolean {
  if (takesDmaRequests(fabric)) return true;
  if (kernel.scheduler.save().queue.some(({ name }) => /^(DMA|SDHC) /.test(name))) return true;
  if (state.primask || state.faultmask) return false;
  const priority = Math.min(nvic.activePriority, state.basepri ? nvic.group(state.basepri) : Infinity);
  const ticking = (fabric.bus.peek(SYST_CSR.address, 4) & SYST_CSR.interrupting) === SYST_CSR.interrupting;
  for (let exception = ticking ? SYS_TICK : FIRST_IRQ; exception < nvic.exceptionCount; exception++)
    if (nvic.is('enabled', exception) && nvic.group(nvic.priority(exception)) < priority) return true;
  return false;
}

export class MaskedSpinMonitor {
  private readonly chip: Chip;
  private readonly state;

  constructor(
    private readonly context: Context,
    { chip }: Program,
  ) {
    this.chip = chip;
    this.state = context.keep(() => ({ pass: null as Pass | null, reportedAt: null as number | null }));
    chip.core.slept.on(() => (this.state.pass = null));
  }

  look(): void {
    const { chip, state } = this;
    const { pc, r, exception } = chip.core.state;
    // A fault has had its own diagnostic.
    if (!maskOf(chip) || isFault(exception)) return void (state.reportedAt = null);
    if (chip.core.nvic.next === 0 && !setsMask(chip)) return;
    const head = { pc, sp: r[SP] };
    state.pass = {
      registers: registersOf(chip),
      memory: null,
      exception,
      steps: 0,
      decides: false,
      head,
    };
  }

  /** Notes the instruction that is about to run. Returns true if it wants to see the next one too. */
  trace(): boolean {
    const { chip, state } = this;
    const { pass } = state;
    if (!pass) return false;
    state.pass = null;
    const { pc, r, exception } = chip.core.state;
    const instruction = chip.core.instructionAt(pc);
    if (!instruction || exception !== pass.exception || !maskOf(chip) || touchesModule(instruction, r))
      return false;
    if (pass.steps > 0 && registersOf(chip) === pass.registers) {
      if (pass.memory !== null) {
        if (checksumOfRam(chip) === pass.memory) this.judge(pass);
        return false;
      }
      pass.memory = checksumOfRam(chip);
      pass.steps = 0;
    }
    if (pass.steps++ === MAX_PASS) return false;
    pass.decides ||= instruction.condition !== ALWAYS || DECISIONS.includes(instruction.op);
    if (r[SP] > pass.head.sp || (r[SP] === pass.head.sp && pc < pass.head.pc)) pass.head = { pc, sp: r[SP] };
    state.pass = pass;
    return true;
  }

  private judge({ decides, head }: Pass): void {
    const { chip, state } = this;
    const { nvic } = chip.core;
    const mask = maskOf(chip);
    const masksItself = setsMask(chip);
    const halts = masksItself && followsMasking(chip, head.pc);
    if (!mask || state.reportedAt === head.pc || (nvic.next === 0 && !halts)) return;
    // A handler that just never returns is an unhandled interrupt.
    if (decides ? memoryMayChange(chip) : !masksItself) return;
    state.reportedAt = head.pc;
    const waiting =
      nvic.next === 0 ? '' : ` ${titleOf(chip.fabric.part, nvic.next)} waits, and is never taken.`;
    const unmask = waiting && (decides || !halts) ? ` If the loop needs that interrupt, ${mask.cure}.` : '';
    const assertion = halts
      ? ' A failed assertion or an error handler stops like this: look at what led here.'
      : '';
    this.context.report(
      'masked-spin',
      `The loop${HERE} can never end: ${mask.cause}, which masks interrupts.${waiting}${unmask}${assertion}`,
      head.pc,
    );
  }
}
