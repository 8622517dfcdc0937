// The one loop that runs a board until something has happened.

export interface Runnable {
  readonly picoseconds: bigint;
  readonly exitStatus: number | null;
  runUntil(end: bigint): void;
}

export interface Goal {
  /** Without one, time never runs out. */
  readonly end?: bigint;
  /** It is asked before the first step and after each, also after one that a listener has cut short. */
  done?(): boolean;
  /** The length of the next step, in picoseconds. */
  step(): bigint;
}

export type Outcome = 'done' | 'exited' | 'timed out';

export function earlier(moment: bigint, other: bigint = moment): bigint {
  return moment < other ? moment : other;
}

/** Yields before each step, so that the caller can do other work there, or leave. */
export function* runInSteps(subject: Runnable, { end, done, step }: Goal): Generator<void, Outcome, void> {
  while (!done?.()) {
    if (subject.exitStatus !== null) return 'exited';
    if (end !== undefined && subject.picoseconds >= end) return 'timed out';
    yield;
    subject.runUntil(earlier(subject.picoseconds + step(), end));
  }
  return 'done';
}

export function runToGoal(subject: Runnable, goal: Goal): Outcome {
  const steps = runInSteps(subject, goal);
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
  }
}
