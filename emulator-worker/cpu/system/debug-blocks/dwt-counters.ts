// Section 9.13, the DWT's counters.
import type { Instruction } from '../../decode/instruction';
import { counting } from '../private-bus';
import { type DebugWiring, keepDebugState } from './parts';

const FOUR_COMPARATORS = 0x4000_0000;
const CTRL_WRITABLE = 0x7f_1fff;
const CYCCNTENA = 1;
/** PCSAMPLENA, EXCTRCENA and CYCEVTENA. */
const PACKET_SOURCES = 0x41_1000;

/** The 8-bit counters, in the order of their registers and of their enable bits. No instruction is ever folded. */
enum Counter {
  Cpi,
  Exception,
  Sleep,
  LoadStore,
  Fold,
}
const FIRST_ENABLE_BIT = 17;
const COUNTING_ENABLES = 0xf << FIRST_ENABLE_BIT;
const LOADS_AND_STORES = new Set(['ldr', 'str', 'ldrd', 'strd', 'ldm', 'stm', 'ldrex', 'strex']);

export class DwtCounters {
  private readonly state;

  constructor(
    private readonly wiring: DebugWiring,
    private readonly tracing: () => boolean,
    changed: () => void,
  ) {
    const { context, registers, cpu } = wiring;
    const state = (this.state = keepDebugState(context, () => ({
      control: 0,
      /** While CYCCNT runs, `count` is what it held at `tick`. */
      count: 0,
      tick: 0,
      counters: new Uint8Array(Counter.Fold + 1),
      /** The profile has accounted for the cycles before this one. */
      accounted: Infinity,
    })));
    registers
      .set(0x1000, {
        read: () => FOUR_COMPARATORS | state.control,
        write: (_, merged) => {
          const started = (merged & ~state.control) >> FIRST_ENABLE_BIT;
          this.settle();
          state.control = merged & CTRL_WRITABLE;
          state.counters.forEach((_, counter) => (started >> counter) & 1 && (state.counters[counter] = 0));
          if (merged & PACKET_SOURCES)
            context.notModelled(
              "the DWT's output of PC samples and event packets",
              "Read the DWT's counters and PCSR instead",
            );
          changed();
        },
      })
      .set(0x1004, {
        read: () => this.cycles,
        afterRead: () => counting(wiring.bus, Number(this.counting), Infinity),
        write: (_, merged) => {
          this.settle();
          state.count = merged >>> 0;
          changed();
        },
      })
      .set(0x101c, { read: () => cpu.pc });
    state.counters.forEach((_, counter) =>
      registers.set(0x1008 + 4 * counter, {
        read: () => state.counters[counter],
        write: (_, merged) => (state.counters[counter] = merged),
      }),
    );
    context.onReset(() => (state.accounted = Infinity));
  }

  get counting(): boolean {
    return (this.state.control & CYCCNTENA) !== 0 && this.tracing();
  }

  get profiling(): boolean {
    return (this.state.control & COUNTING_ENABLES) !== 0 && this.tracing();
  }

  /** CYCCNT. */
  get cycles(): number {
    const { count, tick } = this.state;
    return (count + (this.counting ? this.wiring.clock.ticks - tick : 0)) >>> 0;
  }

  /** Call it before anything that may start or stop a counter. */
  settle(): void {
    const { state } = this;
    state.count = this.cycles;
    state.tick = this.wiring.clock.ticks;
    if (!this.profiling) state.accounted = Infinity;
  }

  /** Between two instructions, what was not sleep was an exception's entry or return. */
  starting(cycle: number): void {
    this.add(Counter.Exception, cycle - this.state.accounted);
    this.state.accounted = cycle;
  }

  executed(instruction: Instruction | null, start: number, end: number): void {
    this.add(LOADS_AND_STORES.has(instruction?.op ?? '') ? Counter.LoadStore : Counter.Cpi, end - start - 1);
    this.state.accounted = end;
  }

  slept(cycles: number): void {
    if (!this.profiling) return;
    this.add(Counter.Sleep, cycles);
    this.state.accounted += cycles;
  }

  private add(counter: Counter, cycles: number): void {
    const { control, counters } = this.state;
    if (cycles > 0 && (control >> (FIRST_ENABLE_BIT + counter)) & 1) counters[counter] += cycles;
  }
}
