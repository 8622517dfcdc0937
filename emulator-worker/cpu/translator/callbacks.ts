import type { AddressSpace, Clock, Scheduler } from '../../kernel';
import type { Budget } from '../budget';
import type { CpuState } from '../cpu-state';
import type { Instruction } from '../decode/instruction';
import { Fault } from '../fault';
import { type Interpreter, OPERATIONS } from '../interpreter/interpreter';
import { bitBandBit, isBitBand, PERIPHERALS_START, PRIVATE_BUS_START, REGISTERS_END } from '../memory-map';
import { lowBytes, type MemoryPort } from '../memory-port';
import {
  EPOCH_SLOT,
  FIRST_POSTED_SLOT,
  FIRST_READ_SLOT,
  FUEL_SLOT,
  MASKS_FREE_SLOT,
  POSTED_EXIT,
  POSTED_FUEL,
  POSTED_LATCH,
  POSTED_LEVELS,
  POSTED_SLOTS,
  READS_END_SLOT,
  READ_ADDRESS,
  READ_FLOOR,
  READ_KEY,
  READ_SLOPE,
  READ_VALUE,
  STATUS_SLOT,
  readRecordOf,
} from '../slots';
import type { Nvic } from '../system/nvic';
import { EPOCH_STEP, type Exit, FAULTED, type Route, STOP_AFTER } from './contract';
import { PostedWrites } from './posted-writes';

/** Posted writes move the epoch on too, but by far less than is left above this. */
const LAST_EPOCH = 1 << 29;

export interface CallbackWiring {
  readonly cpu: CpuState;
  readonly port: MemoryPort;
  readonly bus: AddressSpace;
  readonly clock: Clock;
  readonly scheduler: Scheduler;
  readonly nvic: Nvic;
  readonly budget: Budget;
  readonly interpreter: Interpreter;
}

/** What translated code asks JavaScript to do in the middle of a function. Each takes the number of an exit. */
export class Callbacks {
  /** The cycle at which the fuel runs out. */
  fuelEnd = 0;
  fault: Fault | null = null;
  private readonly cpu: CpuState;
  private readonly bus: AddressSpace;
  private readonly clock: Clock;
  private readonly scheduler: Scheduler;
  private readonly budget: Budget;
  private exits: readonly Exit[] = [];
  private privileged = true;
  private readonly posted: PostedWrites;
  /** The bus's rules, when the posted writes were last known to follow them. */
  private rules = 0;

  constructor(
    private readonly wiring: CallbackWiring,
    private readonly shared: Int32Array,
    private readonly currentExits: () => readonly Exit[],
  ) {
    this.cpu = wiring.cpu;
    this.bus = wiring.bus;
    this.clock = wiring.clock;
    this.scheduler = wiring.scheduler;
    this.budget = wiring.budget;
    this.posted = new PostedWrites(shared);
  }

  begin(fuelEnd: number): void {
    this.fuelEnd = fuelEnd;
    const exits = this.currentExits();
    const { privileged } = this.cpu;
    if (exits !== this.exits || privileged !== this.privileged || this.rules !== this.bus.rules) {
      this.posted.forget();
      this.exits = exits;
      this.privileged = privileged;
      this.rules = this.bus.rules;
    }
    this.shared[MASKS_FREE_SLOT] = Number(this.privileged && this.wiring.nvic.next === 0);
    this.forgetReads();
  }

  /** An exception may have become pending. */
  guardMasks(): void {
    this.shared[MASKS_FREE_SLOT] = 0;
  }

  /** Makes the writes that have been posted, each at its own time. */
  catchUp(): void {
    const { posted, shared, cpu, clock, scheduler, exits, fuelEnd } = this;
    if (!posted.waiting) return;
    const last = posted.take() - POSTED_SLOTS;
    for (let slot = FIRST_POSTED_SLOT; ; slot += POSTED_SLOTS) {
      const exit = exits[shared[slot + POSTED_EXIT]];
      const cycle = fuelEnd - shared[slot + POSTED_FUEL] + exit.cycles;
      const { owner } = posted.latchAt(shared[slot + POSTED_LATCH]);
      const levels = shared[slot + POSTED_LEVELS];
      if (slot === last) {
        cpu.pc = exit.pc;
        cpu.cycles = cycle;
      }
      scheduler.reach(clock.timeOf(cycle));
      owner.follow(levels);
      if (slot === last) return;
    }
  }

  /** The queue is full, or someone must hear of its last write at once. */
  deliver(): number {
    this.catchUp();
    return this.finishWrite();
  }

  read(exitNumber: number, address: number): number {
    const { bus } = this;
    const exit = this.exits[exitNumber];
    const route = this.arrive(exit, address);
    let value: number;
    bus.slope = 0;
    bus.disturbed = false;
    bus.stableUntil = Infinity;
    if (route) {
      const { cell, bit } = route;
      if (cell.latch !== null) this.posted.offer(exitNumber, route, false);
      value = cell.read(bus);
      if (bit >= 0) value = (value >>> bit) & 1;
    } else value = this.access(exit, address, null);
    if (bus.disturbed) this.forgetReads();
    if (this.budget.limit === 0) this.shared[STATUS_SLOT] ||= STOP_AFTER;
    else if (!this.fault && (bus.stableUntil > 0 || bus.slope !== 0)) this.remember(exit, address, value);
    return value | 0;
  }

  write(exitNumber: number, address: number, value: number): number {
    const exit = this.exits[exitNumber];
    const route = this.arrive(exit, address);
    if (!route) this.access(exit, address, value);
    else {
      const { cell, bit } = route;
      if (cell.latch !== null) this.posted.offer(exitNumber, route, true);
      const written = bit < 0 ? value : (cell.peek() & ~(1 << bit)) | ((value & 1) << bit);
      if (cell.action && cell.size === 4) cell.action(written);
      else cell.write(lowBytes(written, cell.size), lowBytes(-1, cell.size));
    }
    return this.finishWrite();
  }

  perform(exitNumber: number): number {
    const instruction = this.exits[exitNumber].instruction as Instruction;
    this.catchUp();
    OPERATIONS[instruction.op](this.wiring.interpreter, instruction);
    // ICSR shows what the masks let through.
    if (instruction.op === 'msr' || (instruction.op === 'cps' && instruction.variant & 1)) this.forgetReads();
    return (this.shared[STATUS_SLOT] = this.budget.limit === 0 ? STOP_AFTER : 0);
  }

  private finishWrite(): number {
    this.forgetReads();
    if (this.bus.rules !== this.rules) this.posted.forget();
    if (this.budget.limit === 0) this.shared[STATUS_SLOT] ||= STOP_AFTER;
    return 0;
  }

  private forgetReads(): void {
    const { shared } = this;
    shared[EPOCH_SLOT] += EPOCH_STEP;
    if (shared[EPOCH_SLOT] < LAST_EPOCH) return;
    shared.fill(0, FIRST_READ_SLOT, READS_END_SLOT);
    shared[EPOCH_SLOT] = EPOCH_STEP;
  }

  /** Brings the core up to the exit. Returns its route, with time brought up too, if that is still good. */
  private arrive(exit: Exit, address: number): Route | null {
    const { cpu, scheduler } = this;
    const { route } = exit;
    this.catchUp();
    cpu.pc = exit.pc;
    cpu.cycles = this.fuelEnd - this.shared[FUEL_SLOT + 1] + exit.cycles;
    if (route === null || route.address !== address || route.rules !== this.bus.rules || !this.privileged)
      return null;
    if (route.gate !== null && !route.gate.open()) return null;
    scheduler.reach(this.clock.timeOf(cpu.cycles));
    return route;
  }

  private access(exit: Exit, address: number, value: number | null): number {
    const { bus } = this;
    const { port } = this.wiring;
    const { width } = exit.instruction as Instruction;
    const { rules } = bus;
    const { cycles } = this.cpu;
    let result = 0;
    bus.shortcut = null;
    try {
      if (value === null) result = port.read(address >>> 0, width);
      else port.write(address >>> 0, width, value);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.fault = error;
      this.shared[STATUS_SLOT] = FAULTED;
    }
    // Wait states come on top of the fuel, so the function must stop.
    this.fuelEnd += this.cpu.cycles - cycles;
    if (this.cpu.cycles !== cycles) this.budget.interrupt();
    const shortcut = bus.shortcut as AddressSpace['shortcut'];
    const bit = isBitBand(address) ? bitBandBit(address, width) : -1;
    // A write to an alias reads the register too.
    const repeatable = bit < 0 || value === null || shortcut?.cell.afterRead === null;
    if (shortcut && !this.fault && repeatable && this.privileged && !bus.observed && address % width === 0) {
      exit.route = { cell: shortcut.cell, gate: shortcut.gate, address, rules, bit };
    }
    return result;
  }

  private remember(exit: Exit, address: number, value: number): void {
    const { shared, bus, cpu } = this;
    const { width } = exit.instruction as Instruction;
    // Memory can change without any callback hearing of it.
    const isRegister =
      (address >= PERIPHERALS_START && address < REGISTERS_END) || address >>> 0 >= PRIVATE_BUS_START;
    if (!isRegister || bus.observed || (bus.slope !== 0 && width !== 4) || address % width !== 0) return;
    const { stableUntil, slope } = bus;
    let end = cpu.cycles + bus.slopeCycles + 1;
    if (slope === 0) end = stableUntil === Infinity ? Infinity : this.clock.ticksAt(stableUntil - 1) + 1;
    const record = readRecordOf(exit.pc);
    shared[record + READ_ADDRESS] = address;
    shared[record + READ_KEY] = shared[EPOCH_SLOT] + width;
    shared[record + READ_FLOOR] = Math.max(this.fuelEnd - end, 0);
    shared[record + READ_VALUE] = value + slope * (this.fuelEnd - cpu.cycles);
    shared[record + READ_SLOPE] = -slope;
  }
}
