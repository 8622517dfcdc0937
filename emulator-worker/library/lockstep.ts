import { BoardError, type BoardSnapshot } from '../board';
import { drainUarts } from '../board/drain-uarts';
import { toPicoseconds } from '../board/inputs';
import { earlier, type Runnable, runToGoal } from '../simulation/run-until';
import type { Snapshot, WaitOptions } from './api';
import type { Member } from './member';
import { warnOfUnknownOptions } from './warnings';

const saved = new WeakMap<Snapshot, Map<Member, { additions: number; state: BoardSnapshot }>>();

/** For how long a board is sure to leave its pins as they are. */
function quietTime({ board }: Member): number {
  const { now, nextTime } = board.scheduler;
  return board.processor.state.activity === 'running' ? 0 : nextTime - now;
}

/**
 * The boards that share one clock; at first just one. They take turns, and none gets further ahead than the
 * shortest delay of a link. So a change always reaches a board in its future, whichever board goes first.
 */
export class Lockstep implements Runnable {
  private readonly members: Member[];
  /** In picoseconds. */
  private shortestDelay = Infinity;
  private running = false;
  private failure: { error: unknown } | null = null;

  constructor(member: Member) {
    this.members = [member];
  }

  get picoseconds(): bigint {
    return this.members.map(({ board }) => board.picoseconds).reduce((first, other) => earlier(first, other));
  }

  get exitStatus(): number | null {
    for (const { board } of this.members) if (board.exitStatus !== null) return board.exitStatus;
    return null;
  }

  /** Takes in the boards of a link. */
  join(members: readonly Member[], delay: number): void {
    for (const { lockstep } of members) {
      lockstep.refuseListener('wire boards');
      if (lockstep.picoseconds !== this.picoseconds)
        throw new BoardError('Boards must be at the same time when they are wired. Wire them first.');
    }
    for (const other of new Set(members.map(({ lockstep }) => lockstep))) {
      this.shortestDelay = Math.min(this.shortestDelay, other.shortestDelay, delay);
      if (other === this) continue;
      for (const member of other.members) member.lockstep = this;
      this.members.push(...other.members);
      this.failure ??= other.failure;
    }
  }

  run(seconds: number): void {
    this.runUntil(this.picoseconds + toPicoseconds(seconds));
  }

  /** `failure` words the error, from a phrase such as "within 10 s". */
  waitFor(condition: () => boolean, options: WaitOptions, failure: (when: string) => string): void {
    warnOfUnknownOptions(options, { timeout: true, every: true }, 'a wait');
    const { timeout = 10, every = 0.001 } = options;
    const end = this.picoseconds + toPicoseconds(timeout);
    const step = toPicoseconds(every);
    if (step === 0n) throw new BoardError('"every" must be more than zero seconds.');
    const outcome = runToGoal(this, { end, done: condition, step: () => step });
    if (outcome === 'timed out') throw new BoardError(failure(`within ${timeout} s`));
    if (outcome === 'exited')
      throw new BoardError(failure(`before the firmware exited with status ${this.exitStatus}`));
  }

  /** Ends the run with the error. Outside a run, throws it at once. */
  fail(error: unknown): void {
    if (!this.running) throw error;
    this.failRun(error);
  }

  /** Ends the run with the error, or else the next. */
  failRun(error: unknown): void {
    this.failure ??= { error };
    for (const { board } of this.members) board.stop();
  }

  refuseListener(action: string): void {
    if (this.running) throw new BoardError(`A listener or a device cannot ${action}.`);
  }

  save(seconds: number): Snapshot {
    this.refuseListener('save a snapshot');
    const snapshot = Object.freeze({ seconds });
    const states = this.members.map(
      (member) => [member, { additions: member.additions, state: member.board.save() }] as const,
    );
    saved.set(snapshot, new Map(states));
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    this.refuseListener('restore a snapshot');
    const states = saved.get(snapshot);
    if (!states || !this.members.some((member) => states.has(member)))
      throw new BoardError('The snapshot is not of this board.');
    if (this.members.some((member) => states.get(member)?.additions !== member.additions))
      throw new BoardError('The snapshot is from before a custom device or a link was added.');
    for (const [{ board }, { state }] of states) board.restore(state);
  }

  runUntil(end: bigint): void {
    this.refuseListener('run the board');
    if (this.exitStatus !== null) return;
    this.running = true;
    try {
      if (this.members.length > 1) this.takeTurns(end);
      else if (!this.failure) this.members[0].simulation.runUntil(end);
      for (const { board } of this.members) if (board.exitStatus !== null) drainUarts(board);
    } finally {
      this.running = false;
    }
    const { failure } = this;
    this.failure = null;
    if (failure) throw failure.error;
  }

  private takeTurns(end: bigint): void {
    const { members, shortestDelay } = this;
    // An input since the last run may be about to wake a core, so the first turn is short.
    let quiet = 0;
    for (let time = this.picoseconds; time < end && !this.failure && this.exitStatus === null;) {
      time = earlier(time + BigInt(quiet + shortestDelay), end);
      for (const { simulation } of members) simulation.runUntil(time);
      quiet = Infinity;
      for (const member of members) quiet = Math.min(quiet, quietTime(member));
    }
  }
}
