import { type Board, BoardError } from '../board';
import { drainUarts } from '../board/drain-uarts';
import { matchName } from '../board/names';
import { lazy } from '../firmware/dwarf/cursor';
import { DEFAULT_TIMEOUT, type Scenario, type Step } from '../formats/scenario/steps';
import { type Runnable, runToGoal } from '../simulation/run-until';
import { Simulation } from '../simulation/simulation';
import { SerialText } from './serial';
import { variableReader } from './variables';

/** The files that steps name. Each method throws a BoardError if it cannot. */
export interface ScenarioFiles {
  read(path: string): Uint8Array;
  write(path: string, bytes: Uint8Array): void;
  same(path: string, other: string): boolean;
}

export interface Difference {
  readonly expected: string;
  readonly actual: string;
}

/** The firmware has not done what a step asks. Without `step`, that is the step under way. */
export class StepFailure extends Error {
  constructor(
    readonly difference: Difference,
    readonly step?: Step,
  ) {
    super(`Expected ${difference.expected}, got ${difference.actual}`);
  }
}

/** How often a wait looks at what has no event of its own. */
export const POLL_TIME = 10n ** 9n;

/** What the steps of one run share. */
export class Session implements Runnable {
  readonly simulation: Simulation;
  readonly serial: SerialText;
  readonly variable = lazy(() => variableReader(this.board));
  /** By device id, how many of a CAN monitor's entries steps have passed. */
  readonly framesRead = new Map<string, number>();
  /** By code, how many times a diagnostic had been raised when a step last took it. */
  readonly diagnosticsRead = new Map<string, number>();
  /** The firmware has exited, and no step has asked for its status. */
  unaskedExit: number | null = null;
  private violation: StepFailure | null = null;

  constructor(
    readonly board: Board,
    readonly scenario: Scenario,
    readonly files: ScenarioFiles,
  ) {
    this.simulation = new Simulation(board);
    this.simulation.serial.mainUart = scenario.uart;
    this.serial = new SerialText(this.simulation);
  }

  get picoseconds(): bigint {
    return this.board.picoseconds;
  }

  get exitStatus(): number | null {
    return this.board.exitStatus;
  }

  runUntil(end: bigint): void {
    this.simulation.runUntil(end);
    this.checkViolation();
    if (this.exitStatus === null) return;
    this.unaskedExit = this.exitStatus;
    drainUarts(this.board);
    this.checkViolation();
  }

  timeoutOf(step: { readonly timeout?: bigint }): bigint {
    return step.timeout ?? this.scenario.timeout ?? DEFAULT_TIMEOUT;
  }

  /** For listeners: ends the scenario at this moment. */
  violate(step: Step, difference: Difference): void {
    this.violation ??= new StepFailure(difference, step);
    this.board.stop();
  }

  checkViolation(): void {
    if (this.violation) throw this.violation;
  }

  /**
   * Runs until `done`, for `time` at most, or until the firmware exits. It asks after each `interval`, and whenever a
   * listener stops the board.
   */
  wait(time: bigint, done: () => boolean, interval = POLL_TIME): boolean {
    return runToGoal(this, { end: this.picoseconds + time, done, step: () => interval }) === 'done';
  }

  delay(time: bigint): void {
    this.wait(time, () => false, time);
  }

  /** Fails unless `check` finds no difference: now, or within `timeout`. */
  expect(check: () => Difference | null, timeout = 0n): void {
    let difference = null as Difference | null;
    this.wait(timeout, () => (difference = check()) === null);
    if (difference) throw new StepFailure(difference);
  }

  /** The device that a step names, or else the only one that `fits`. */
  deviceId(given: string | undefined, what: string, fits: (id: string, type: string) => boolean): string {
    const ids = this.board.wiring.devices.filter(({ id, type }) => fits(id, type)).map(({ id }) => id);
    if (ids.length === 0) throw new BoardError(`The board has no ${what}. Give a board file that has one.`);
    if (given !== undefined) return matchName(given, ids, what);
    if (ids.length > 1) throw new BoardError(`The board has more than one ${what}. Name it with part-id.`);
    return ids[0];
  }
}
