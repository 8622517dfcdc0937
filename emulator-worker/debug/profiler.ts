import type { Board } from '../board';
import type { Unsubscribe } from '../kernel';

/** The mean time between samples: 100 µs. Each gap is from half of this to one and a half. */
const SAMPLE_PICOSECONDS = 100_000_000;
/** Its multiples by squares spread evenly, and keep step with no period of the firmware's. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

const JITTER_PERIOD = 65_536;

const ASLEEP = '(asleep)';

export interface InterruptProfile {
  exception: number;
  count: number;
  /** Cycles from the request to the handler's first instruction. Null if no request was seen to begin. */
  latency: { least: number; mean: number; most: number } | null;
}

export interface Profile {
  cycles: number;
  samples: number;
  /** The costliest first. */
  functions: { name: string; cycles: number }[];
  interrupts: InterruptProfile[];
}

interface Tally {
  count: number;
  timed: number;
  total: number;
  least: number;
  most: number;
}

/** Samples the PC by cutting runs short, which changes nothing in them. Interrupts are counted exactly. */
export class Profiler {
  private readonly cyclesAt = new Map<number | null, number>();
  private readonly tallies = new Map<number, Tally>();
  private readonly pendedAt = new Map<number, number>();
  private readonly subscriptions: Unsubscribe[];
  private samples = 0;
  private sampledCycle = 0;
  private nextSample = 0n;
  /** Where the last run ended. If the board is elsewhere, it has travelled. */
  private reached = -1n;
  private running = false;

  constructor(private readonly board: Board) {
    const core = board.processor;
    this.subscriptions = [
      core.hooks.pended.on((exception) => this.pendedAt.set(exception, core.cycles)),
      core.hooks.entered.on((exception) => this.running && this.count(exception)),
    ];
  }

  dispose(): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
  }

  /** Lets `run` take the board to `end`, unless it gives a reason to stop. After a journey in time, it starts anew. */
  runUntil<Stop>(end: bigint, run: (end: bigint) => Stop | null): Stop | null {
    const { board } = this;
    if (board.picoseconds !== this.reached) this.restart();
    let stop: Stop | null = null;
    this.running = true;
    try {
      while (!stop && board.picoseconds < end && board.exitStatus === null) {
        stop = run(this.nextSample < end ? this.nextSample : end);
        if (board.picoseconds >= this.nextSample) this.sample();
      }
    } finally {
      this.running = false;
      this.reached = board.picoseconds;
    }
    return stop;
  }

  report(nameAt: (address: number) => string): Profile {
    const byName = new Map<string, number>();
    for (const [address, cycles] of this.cyclesAt) {
      const name = address === null ? ASLEEP : nameAt(address);
      byName.set(name, (byName.get(name) ?? 0) + cycles);
    }
    const functions = [...byName].map(([name, cycles]) => ({ name, cycles }));
    const interrupts = [...this.tallies].map(([exception, { count, timed, total, least, most }]) => ({
      exception,
      count,
      latency: timed > 0 ? { least, mean: total / timed, most } : null,
    }));
    return {
      cycles: functions.reduce((sum, { cycles }) => sum + cycles, 0),
      samples: this.samples,
      functions: functions.sort((a, b) => b.cycles - a.cycles),
      interrupts: interrupts.sort((a, b) => a.exception - b.exception),
    };
  }

  private restart(): void {
    for (const map of [this.cyclesAt, this.tallies, this.pendedAt]) map.clear();
    this.samples = 0;
    this.planSample();
  }

  private sample(): void {
    const core = this.board.processor;
    const place = core.sleeping ? null : core.state.pc;
    this.cyclesAt.set(place, (this.cyclesAt.get(place) ?? 0) + core.cycles - this.sampledCycle);
    this.samples++;
    this.planSample();
  }

  private planSample(): void {
    const { board } = this;
    const jitter = ((this.samples % JITTER_PERIOD) ** 2 * GOLDEN_RATIO) % 1;
    this.sampledCycle = board.processor.cycles;
    this.nextSample = board.picoseconds + BigInt(Math.round(SAMPLE_PICOSECONDS * (0.5 + jitter)));
  }

  private count(exception: number): void {
    const tally = this.tallies.get(exception) ?? { count: 0, timed: 0, total: 0, least: Infinity, most: 0 };
    this.tallies.set(exception, tally);
    tally.count++;
    const pended = this.pendedAt.get(exception);
    if (pended === undefined) return;
    this.pendedAt.delete(exception);
    const latency = this.board.processor.state.cycles - pended;
    tally.timed++;
    tally.total += latency;
    tally.least = Math.min(tally.least, latency);
    tally.most = Math.max(tally.most, latency);
  }
}
