import { watchCodes } from '../../board/fail-on';
import { timeText } from '../../formats/scenario/fields';
import { expectedCodes, type StepOf } from '../../formats/scenario/steps';
import { FIRST_RELEASE_CODES } from '../../kernel';
import { compare } from '../compare';
import { type Session, StepFailure } from '../session';

/** Time stands still after an exit, so an early one fails, unless a later step provides for it. */
export function waitUntil(session: Session, step: StepOf<'wait-until'>): void {
  const { board, scenario } = session;
  session.delay(step.time - board.picoseconds);
  if (board.picoseconds >= step.time) return;
  const later = scenario.steps.slice(scenario.steps.indexOf(step));
  if (later.some(({ kind }) => kind === 'expect-exit' || kind === 'reset' || kind === 'power-cycle')) return;
  throw new StepFailure({ expected: `a run until ${timeText(step.time)}`, actual: 'an exit before that' });
}

export function expectVariable(session: Session, step: StepOf<'expect-variable'>): void {
  session.expect(() => compare(session.variable()(step.name), step), step.timeout);
}

export function expectDiagnostic(session: Session, step: StepOf<'expect-diagnostic'>): void {
  const { board, diagnosticsRead } = session;
  const timeout = session.timeoutOf(step);
  const raised = (): number =>
    board.diagnostics.reduce((sum, { code, count }) => sum + (code === step.code ? count : 0), 0);
  if (!session.wait(timeout, () => raised() > (diagnosticsRead.get(step.code) ?? 0))) {
    const others = new Set(board.diagnostics.map(({ code }) => code).filter((code) => code !== step.code));
    const actual = others.size > 0 ? `only ${[...others].join(', ')}` : 'no new diagnostic';
    throw new StepFailure({ expected: `${step.code} within ${timeText(timeout)}`, actual });
  }
  diagnosticsRead.set(step.code, raised());
}

/** `any` stands for the codes of the first release, but for those that the scenario expects. */
export function watchForDiagnostic(session: Session, step: StepOf<'forbid-diagnostic'>): void {
  const expected = expectedCodes(session.scenario);
  const any = FIRST_RELEASE_CODES.filter((code) => !expected.includes(code));
  const codes = step.code.flatMap((code) => (code === 'any' ? any : code));
  watchCodes(session.board, codes, ({ code, message }) =>
    session.violate(step, {
      expected: `no ${step.code.includes(code) ? code : 'diagnostic'}`,
      actual: `${code}: ${message}`,
    }),
  );
}

export function expectExit(session: Session, step: StepOf<'expect-exit'>): void {
  const { board } = session;
  const timeout = session.timeoutOf(step);
  session.wait(timeout, () => board.exitStatus !== null, timeout);
  session.unaskedExit = null;
  if (board.exitStatus === step.status) return;
  const actual =
    board.exitStatus === null ? `no exit within ${timeText(timeout)}` : `status ${board.exitStatus}`;
  throw new StepFailure({ expected: `an exit with status ${step.status}`, actual });
}

/** An exit with a status other than 0 fails the scenario, unless a step expects it. */
export function checkExit({ unaskedExit }: Session): void {
  if (unaskedExit)
    throw new StepFailure({ expected: 'no exit, or one with status 0', actual: `status ${unaskedExit}` });
}

export function reset(session: Session): void {
  checkExit(session);
  session.board.reset();
}

export function powerCycle(session: Session, { off }: StepOf<'power-cycle'>): void {
  const { board } = session;
  checkExit(session);
  if (!off) return board.powerCycle();
  // Time stands still after an exit, until a reset.
  if (board.exitStatus !== null) board.reset();
  const supply = board.pins().find(({ name }) => name === 'VDD')?.forced ?? 'z';
  board.setPin('VDD', { volts: 0 });
  session.delay(off);
  board.setPin('VDD', supply);
}
