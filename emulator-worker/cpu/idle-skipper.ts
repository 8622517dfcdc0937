import { type CpuState } from './cpu-state';
import { PC } from './decode/instruction';
import { KnownLoops, type LoopWiring } from './known-loops';
import { REGISTER_SLOTS } from './slots';

/** A search takes a new starting point after these numbers of instructions, and gives up after the last. */
const ATTEMPTS = [8, 24, 96];
/** Cycles between searches: few after a success, twice as many after each failure. */
const MIN_INTERVAL = 128;
const MAX_INTERVAL = 1 << 20;
/** With fewer cycles than this before the next event, a search cannot finish. */
const LEAST_ROOM = 64;
/** With fewer than this, a search at each event would not pay: the loop is learnt instead. */
const AMPLE_ROOM = 1500;

/**
 * Skips whole passes of a loop that provably changes nothing: one that comes back to the same registers,
 * having changed no memory and read only values that stay as they are. The run is the same with or without it.
 */
export class IdleSkipper {
  /** The cycle at which the next search is due. */
  dueAt = 0;
  private interval = MIN_INTERVAL;
  private readonly start = new Int32Array(REGISTER_SLOTS);

  private readonly known: KnownLoops;

  /** One that is not `enabled` never searches, and so knows no loops. */
  constructor(
    private readonly wiring: LoopWiring,
    private readonly enabled: boolean,
  ) {
    this.known = new KnownLoops(wiring);
    this.restart();
  }

  /** Forgets its pace, after time has jumped. */
  restart(): void {
    this.dueAt = this.enabled ? 0 : Infinity;
    this.interval = MIN_INTERVAL;
  }

  /** Moves the core on through a loop that was learnt. False if it is in none. */
  coast(): boolean {
    const { cpu } = this.wiring;
    const { cycles } = cpu;
    if (!this.known.coast()) return false;
    // As after a search that skipped: the core may soon wait again, and must not spin until a far search.
    if (cpu.cycles - cycles >= AMPLE_ROOM) this.searchIn(MIN_INTERVAL);
    return true;
  }

  search(): void {
    const { cpu, budget } = this.wiring;
    const room = budget.limit - cpu.cycles;
    if (room < LEAST_ROOM) {
      this.dueAt = budget.limit;
      return;
    }
    const ample = room >= AMPLE_ROOM;
    const skipped = ATTEMPTS.some((length) => this.attempt(length, ample));
    this.searchIn(skipped && ample ? MIN_INTERVAL : Math.min(2 * this.interval, MAX_INTERVAL));
  }

  private searchIn(interval: number): void {
    this.interval = interval;
    this.dueAt = this.wiring.cpu.cycles + interval;
  }

  private attempt(length: number, ample: boolean): boolean {
    const { cpu, port, bus, clock, budget, interpreter } = this.wiring;
    const { pc, cycles, instructions } = cpu;
    const [changes, mode] = [port.changes, modeOf(cpu)];
    this.start.set(cpu.r);
    bus.stableUntil = Infinity;
    for (let count = 0; count < length && cpu.cycles < budget.limit; count++) {
      interpreter.step();
      if (port.changes !== changes || bus.stableUntil === 0) return false;
      if (cpu.pc !== pc || !this.sameRegisters() || modeOf(cpu) !== mode) continue;
      if (!ample) {
        this.known.learn();
        return true;
      }
      const { stableUntil } = bus;
      const end =
        stableUntil === Infinity ? budget.limit : Math.min(budget.limit, clock.ticksAt(stableUntil - 1) + 1);
      const passes = Math.floor((end - cpu.cycles) / (cpu.cycles - cycles));
      if (!(passes > 0)) return false;
      cpu.instructions += passes * (cpu.instructions - instructions);
      cpu.cycles += passes * (cpu.cycles - cycles);
      return true;
    }
    return false;
  }

  private sameRegisters(): boolean {
    const { start } = this;
    const { r } = this.wiring.cpu;
    for (let slot = 0; slot < REGISTER_SLOTS; slot++)
      if (start[slot] !== r[slot] && slot !== PC) return false;
    return true;
  }
}

/** The rest of the core's state, as one number. */
function modeOf(cpu: CpuState): number {
  const bits = cpu.basepri | cpu.primask | (cpu.faultmask << 1) | (cpu.control << 2);
  return cpu.otherSp * 2048 + bits * 8 + (cpu.exclusive ? 4 : 0) + (cpu.event ? 2 : 0) + (cpu.thumb ? 1 : 0);
}
