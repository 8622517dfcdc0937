import { type Board, BoardError, type BoardOptions } from '../board';
import { optionsToRaise } from '../board/fail-on';
import type { Scenario, Step, StepKind, StepOf } from '../formats/scenario/steps';
import { type Difference, type ScenarioFiles, Session, StepFailure } from './session';
import { expectCan, expectDevice, sendCan, setControl, takeScreenshot } from './steps/devices';
import {
  checkExit,
  expectDiagnostic,
  expectExit,
  expectVariable,
  powerCycle,
  reset,
  waitUntil,
  watchForDiagnostic,
} from './steps/firmware';
import { expectEdges, expectPin, expectPwm, setPin } from './steps/pins';
import { forbidSerial, waitPattern, waitSerial, watchForText, writeSerial } from './steps/serial';

export interface Failure extends Difference {
  readonly step: Step;
  /** The last of the serial output. */
  readonly serial: string;
}

const ACTIONS: { readonly [Kind in StepKind]: (session: Session, step: StepOf<Kind>) => void } = {
  delay: (session, { time }) => session.delay(time),
  'wait-until': waitUntil,
  'wait-serial': waitSerial,
  'wait-pattern': waitPattern,
  'write-serial': writeSerial,
  'forbid-serial': forbidSerial,
  'set-pin': setPin,
  'expect-pin': expectPin,
  'expect-pwm': expectPwm,
  'expect-edges': expectEdges,
  'set-control': setControl,
  'expect-device': expectDevice,
  'send-can': sendCan,
  'expect-can': expectCan,
  'expect-variable': expectVariable,
  'expect-diagnostic': expectDiagnostic,
  // Its watch began with the run.
  'forbid-diagnostic': () => {},
  'expect-exit': expectExit,
  reset,
  'power-cycle': powerCycle,
  'take-screenshot': takeScreenshot,
};

function perform<Kind extends StepKind>(session: Session, step: StepOf<Kind>): void {
  ACTIONS[step.kind](session, step);
}

/** What a scenario asks of its board, apart from the files. */
export function boardOptionsOf(scenario: Scenario): Omit<BoardOptions, 'firmware'> {
  const { part, crystal, steps, 'stand-alone': standAlone } = scenario;
  const codes = steps.flatMap((step) => ('code' in step ? step.code : []));
  return { part, crystal, standAlone, ...optionsToRaise(codes) };
}

/**
 * Runs the steps on a new board, and leaves it at the moment of the failure, if there is one.
 * Throws a BoardError that gives the line for a step that this board cannot take.
 */
export function runScenario(
  board: Board,
  scenario: Scenario,
  files: ScenarioFiles,
  afterStep?: () => void,
): Failure | null {
  const session = new Session(board, scenario, files);
  let [step] = scenario.steps;
  try {
    for (step of scenario.steps) {
      if (step.kind === 'forbid-serial' && step.for === undefined) watchForText(session, step);
      if (step.kind === 'forbid-diagnostic') watchForDiagnostic(session, step);
    }
    session.checkViolation();
    for (step of scenario.steps) {
      perform(session, step);
      session.checkViolation();
      afterStep?.();
    }
    checkExit(session);
    return null;
  } catch (error) {
    if (error instanceof StepFailure)
      return { ...error.difference, step: error.step ?? step, serial: session.serial.recent };
    throw error instanceof BoardError && step.line
      ? new BoardError(`Line ${step.line}: ${error.message}`)
      : error;
  }
}
