// Idle loops that have been watched once, so that the core can be put at any cycle of one without running it.
import type { AddressSpace, Clock, Scheduler, Shortcut } from '../kernel';
import type { Budget } from './budget';
import type { CoreMemory } from './core-memory';
import { type CpuState } from './cpu-state';
import { type Instruction, LR, NONE, type Op, PC, SP } from './decode/instruction';
import type { Interpreter } from './interpreter/interpreter';
import { reachOf } from './interpreter/transfers';
import type { MemoryPort } from './memory-port';
import { N, REGISTER_SLOTS, STACK_MARK, V, Z } from './slots';

const TABLE_SIZE = 256;
const MAX_STEPS = 48;
/** These depend on more of the core than its registers and flags. */
const UNKNOWABLE = new Set<Op>([
  ...(['mrs', 'msr', 'cps', 'svc', 'bkpt', 'wfi', 'wfe', 'sev', 'udf', 'coprocessor'] as const),
  ...(['ldrex', 'strex', 'clrex', 'div', 'tb'] as const),
]);
const FLAG_SLOTS = (1 << STACK_MARK) - (1 << N);

/** What an instruction must find, for the pass to be the same again: a register, or else a word of SRAM. */
interface Input {
  /** Cycles into the pass. */
  readonly offset: number;
  readonly register: Shortcut | null;
  readonly word: number;
  readonly value: number;
}

/** The core as it is before one instruction of the pass. */
interface Phase {
  readonly loop: Loop;
  readonly pc: number;
  readonly offset: number;
  readonly index: number;
  readonly registers: Int32Array;
  /** The first input at or after it. */
  readonly input: number;
}

class Loop {
  readonly phases: Phase[] = [];
  readonly inputs: Input[] = [];
  /** For each cycle of the pass, the index of the first phase at or after it. */
  readonly phaseFrom: number[] = [];
  /** The slots that its instructions use, and those of them that change during a pass. */
  readonly used: number[] = [];
  readonly varying: number[] = [];

  constructor(readonly rules: number) {}
}

export interface LoopWiring {
  readonly cpu: CpuState;
  readonly port: MemoryPort;
  readonly memory: CoreMemory;
  readonly bus: AddressSpace;
  readonly clock: Clock;
  readonly scheduler: Scheduler;
  readonly budget: Budget;
  readonly interpreter: Interpreter;
}

/** For firmware that waits amid many events. The run is the same with or without it. */
export class KnownLoops {
  private readonly table: (Phase | null)[] = new Array(TABLE_SIZE).fill(null);

  constructor(private readonly wiring: LoopWiring) {
    const { memory } = wiring;
    memory.codeChanged.on((address) => address < memory.flashSize && this.table.fill(null));
  }

  /** Runs one pass of a loop that changes nothing, and keeps it if all that it depends on can be checked. */
  learn(): void {
    const { cpu, port, bus, budget, interpreter } = this.wiring;
    if (!cpu.privileged || bus.observed) return;
    const { changes } = port;
    const { cycles: start } = cpu;
    const loop = new Loop(bus.rules);
    const { phases, inputs } = loop;
    let used = FLAG_SLOTS;
    do {
      const { pc } = cpu;
      if (phases.length === MAX_STEPS || cpu.cycles >= budget.limit || !port.isDirectFlash(pc + 2)) return;
      const { instruction } = interpreter.fetch(pc);
      if (UNKNOWABLE.has(instruction.op) || instruction.unprivileged) return;
      const [offset, index] = [cpu.cycles - start, phases.length];
      phases.push({ loop, pc, offset, index, registers: cpu.r.slice(), input: inputs.length });
      used |= slotsOf(instruction);
      if (!this.stepAndNoteInputs(instruction, offset, inputs) || port.changes !== changes) return;
    } while (cpu.pc !== phases[0].pc || !sameSlots(cpu.r, phases[0].registers, ALL_SLOTS));
    if (budget.limit === 0 || !cpu.thumb) return;

    loop.used.push(...ALL_SLOTS.filter((slot) => (used >> slot) & 1));
    loop.varying.push(
      ...loop.used.filter((slot) => phases.some(({ registers }) => registers[slot] !== cpu.r[slot])),
    );
    for (let offset = 0; offset < cpu.cycles - start; offset++)
      loop.phaseFrom.push(phases.find((phase) => phase.offset >= offset)?.index ?? phases.length);
    for (const phase of phases) this.table[placeOf(phase.pc)] = phase;
  }

  /** If the core is in a known loop, moves it on to the budget's limit, or to a read that would differ. */
  coast(): boolean {
    const { cpu, bus } = this.wiring;
    const phase = this.table[placeOf(cpu.pc)];
    if (phase === null || phase.pc !== cpu.pc) return false;
    const { loop } = phase;
    if (loop.rules !== bus.rules || !cpu.privileged || !cpu.thumb) return false;
    if (!sameSlots(cpu.r, phase.registers, loop.used)) return false;

    const origin = cpu.cycles - phase.offset;
    const elapsed = this.checkInputs(phase, origin) - origin;
    const { phases, phaseFrom, varying } = loop;
    let passes = Math.floor(elapsed / phaseFrom.length);
    let index = phaseFrom[elapsed - passes * phaseFrom.length];
    if (index === phases.length) {
      passes++;
      index = 0;
    }
    const { pc, offset, registers } = phases[index];
    cpu.pc = pc;
    cpu.cycles = origin + passes * phaseFrom.length + offset;
    cpu.instructions += passes * phases.length + index - phase.index;
    for (let count = 0; count < varying.length; count++) cpu.r[varying[count]] = registers[varying[count]];
    return elapsed > phase.offset;
  }

  /** Makes each read once, at its cycle. Returns the cycle before which every instruction runs as it did. */
  private checkInputs({ loop, input: first }: Phase, origin: number): number {
    const { cpu, port, bus, clock, scheduler, budget } = this.wiring;
    const { inputs, phases, phaseFrom } = loop;
    let end = budget.limit;
    for (let count = first; count < first + inputs.length; count++) {
      const wrapped = count >= inputs.length;
      const { offset, register, word, value } = inputs[wrapped ? count - inputs.length : count];
      const cycle = origin + offset + (wrapped ? phaseFrom.length : 0);
      if (cycle >= end) break;
      if (register === null) {
        if (port.words[word] !== value) return cycle;
        continue;
      }
      const { cell, gate } = register;
      if (gate !== null && !gate.open()) return cycle;
      cpu.pc = phases[phaseFrom[offset]].pc;
      cpu.cycles = cycle;
      scheduler.reach(clock.timeOf(cycle));
      const read = cell.peek();
      if ((read | 0) !== value) return cycle;
      bus.stableUntil = Infinity;
      cell.finishRead(read, bus);
      const { stableUntil } = bus;
      if (budget.limit === 0) return cycle + 1;
      if (stableUntil !== Infinity) end = Math.min(end, Math.max(cycle, clock.ticksAt(stableUntil - 1)) + 1);
    }
    return end;
  }

  /** False if the instruction reaches something that cannot be checked. */
  private stepAndNoteInputs(instruction: Instruction, offset: number, inputs: Input[]): boolean {
    const { cpu, port, bus, interpreter } = this.wiring;
    const reach = reachOf(cpu.r, instruction);
    bus.shortcut = null;
    bus.stableUntil = Infinity;
    interpreter.step();
    if (!reach) return true;
    const { address, length } = reach;
    if (address % instruction.width !== 0) return false;
    if (port.isDirectFlash(address + length - 1)) return true;
    const count = Math.ceil(length / 4);
    const first = port.plainWords(address & ~3, count);
    for (let word = first; first >= 0 && word < first + count; word++)
      inputs.push({ offset, register: null, word, value: port.words[word] });
    if (first >= 0) return true;
    const register = bus.shortcut as Shortcut | null;
    if (!register || instruction.op !== 'ldr' || bus.stableUntil === 0) return false;
    inputs.push({ offset, register, word: 0, value: register.cell.peek() | 0 });
    return true;
  }
}

const ALL_SLOTS = Array.from({ length: REGISTER_SLOTS }, (_, slot) => slot).filter((slot) => slot !== PC);

function placeOf(pc: number): number {
  return (pc >>> 1) & (TABLE_SIZE - 1);
}

function slotsOf({ op, rd, rn, rm, ra, imm }: Instruction): number {
  let mask = op === 'ldm' || op === 'stm' ? imm : op === 'bl' || op === 'blx' ? 1 << LR : 0;
  for (const register of [rd, rn, rm, ra]) if (register !== NONE) mask |= 1 << register;
  return mask & (1 << SP) ? mask | (1 << STACK_MARK) : mask;
}

/** The engines keep the same flag as different numbers. */
function sameSlots(a: Int32Array, b: Int32Array, slots: readonly number[]): boolean {
  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index];
    if (a[slot] === b[slot]) continue;
    if (slot === Z ? a[Z] === 0 || b[Z] === 0 : (slot !== N && slot !== V) || (a[slot] ^ b[slot]) < 0)
      return false;
  }
  return true;
}
