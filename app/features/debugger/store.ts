// The debugger. Only lazily loaded parts of the page import this.
import type { Remote } from 'comlink';
import { useEffect, useEffectEvent, useState } from 'react';
import { create } from 'zustand';
import type { DebugSession } from '../../../emulator-worker/simulation/debugging/debug-session';
import type { CoreRegisterName, DebugState, Place, PointSpec, StepKind } from '../../emulator/debug-session';
import type { DiagnosticCode } from '../../emulator/types';
import { host, onFrame, presentStatus } from '../../emulator/worker';
import { changeBoard } from '../../project/changes';
import { useView } from '../../project/view';
import { dismissProblem, showProblem } from '../../ui/problem';
import { keepDebuggerSettings, notePoints } from './settings';

/** While the board runs, the panes look this often. */
const LIVE_INTERVAL_MS = 250;
const PROGRESS_INTERVAL_MS = 100;

type Desk = Remote<DebugSession>;

interface DebuggerState {
  /** Grows whenever the panes should look again. */
  revision: number;
  state: DebugState | null;
  /** An index into the call stack. */
  frame: number;
  /** What the code pane shows in place of the frame, until the board moves. */
  visited: Place | null;
  search: { title: string; progress: number } | null;
}

/** For the files in this folder only. */
export const desk = host.debugSession() as Promise<unknown> as Promise<Desk>;

export const useDebugger = create<DebuggerState>(() => ({
  revision: 0,
  state: null,
  frame: 0,
  visited: null,
  search: null,
}));

const seen = { present: -1n, at: 0, stale: true, looking: false };

void desk.then((remote) =>
  keepDebuggerSettings((points) => {
    const adopted = points ? remote.adoptPoints(points) : Promise.resolve();
    adopted.then(keepPoints).catch((error: unknown) => showProblem('The debugger has failed', error));
  }),
);

async function keepPoints(): Promise<void> {
  notePoints(await (await desk).keptPoints());
  seen.stale = true;
}

/** A step into an inlined call moves neither the PC nor the stack pointer. */
function standing({ stack }: DebugState): string {
  return [stack.length, stack[0]?.address, stack[0]?.sp, stack[0]?.line].join();
}

async function look(): Promise<void> {
  const state = await (await desk).state();
  // A short step can begin and end between two frames.
  seen.stale ||= state.stack.length === 0 && !presentStatus()?.running;
  useDebugger.setState(({ revision, state: before, frame, visited }) => {
    const top = state.stack.at(0);
    const moved = top && (!before || standing(state) !== standing(before));
    return {
      revision: revision + 1,
      // While the board runs, the code pane stays where it last stood.
      state: { ...state, home: (!top && (before?.stack.at(frame) ?? before?.home)) || state.home },
      frame: moved || frame >= state.stack.length ? 0 : frame,
      visited: moved ? null : visited,
    };
  });
}

onFrame(({ history: { present }, status }) => {
  if (status.generation !== undefined) {
    useDebugger.setState({ state: null, frame: 0, visited: null });
    void keepPoints();
  }
  // A paused board changes with no time passing, as by a reset.
  seen.stale ||= presentStatus()?.running ? 'running' in status : Object.keys(status).length > 0;
  const now = performance.now();
  const due = seen.stale || (present !== seen.present && now - seen.at > LIVE_INTERVAL_MS);
  if (!due || seen.looking || !useView.getState().debugging) return;
  Object.assign(seen, { present, at: now, stale: false, looking: true });
  look()
    .catch((error: unknown) => showProblem('The debugger has failed', error))
    .finally(() => (seen.looking = false));
});

/** Asks again whenever the board has changed, or `key` has. It keeps the last answer meanwhile. */
export function useLook<Answer>(
  ask: (remote: Desk) => Promise<Answer>,
  key: unknown = null,
): Answer | undefined {
  const revision = useDebugger((state) => state.revision);
  return useAnswer(ask, JSON.stringify([revision, key]));
}

/** For what stays the same while the board runs. */
export function useAnswer<Answer>(ask: (remote: Desk) => Promise<Answer>, key: string): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>();
  const latest = useEffectEvent(ask);
  useEffect(() => {
    // The worker answers in the order asked.
    desk
      .then((remote) => latest(remote))
      .then(setAnswer, (error: unknown) => showProblem('The debugger has failed', error));
  }, [key]);
  return answer;
}

/** A refusal is shown under this title, and gives undefined. */
async function attempt<Result>(
  title: string,
  work: (remote: Desk) => Promise<Result>,
): Promise<Result | undefined> {
  try {
    const result = await work(await desk);
    dismissProblem();
    return result;
  } catch (error) {
    showProblem(title, error);
    return undefined;
  } finally {
    seen.stale = true;
  }
}

async function search(title: string, work: (remote: Desk) => Promise<void>): Promise<void> {
  const remote = await desk;
  let over = false;
  const timer = setInterval(async () => {
    const progress = await remote.progress();
    if (!over && progress !== null) useDebugger.setState({ search: { title, progress } });
  }, PROGRESS_INTERVAL_MS);
  await attempt('Cannot search the past', work);
  over = true;
  clearInterval(timer);
  useDebugger.setState({ search: null });
}

/** In the past, the person is asked first. */
function change(title: string, work: (remote: Desk) => Promise<void>): Promise<boolean | undefined> {
  return attempt(title, (remote) => changeBoard(() => work(remote).then(() => true)));
}

function changePoints(title: string, work: (remote: Desk) => Promise<void>): Promise<boolean | undefined> {
  return attempt(title, (remote) =>
    work(remote)
      .then(keepPoints)
      .then(() => true),
  );
}

function frame(): number {
  return useDebugger.getState().frame;
}

/** What the code pane shows. */
export function shownPlace(
  state: DebugState,
  { visited, frame }: Pick<DebuggerState, 'visited' | 'frame'>,
): Place {
  return visited ?? state.stack.at(frame) ?? state.home;
}

function shownFile(): string | null {
  const debugging = useDebugger.getState();
  return debugging.state && shownPlace(debugging.state, debugging).file;
}

export const debug = {
  step: (kind: StepKind) => attempt('Cannot step', (remote) => remote.step(kind)),
  stepBack: (kind: 'instruction' | 'line') => search('Stepping back', (remote) => remote.stepBack(kind)),
  runBack: () => search('Running back', (remote) => remote.runBack()),
  goToLastWrite: (expression: string, inFrame = frame()) =>
    search(`Looking for the last write to ${expression}`, (remote) =>
      remote.goToLastWrite(expression, inFrame),
    ),
  cancelSearch: () => attempt('Cannot cancel', (remote) => remote.cancelSearch()),
  goToDiagnostic: (index: number) =>
    search('Going to the diagnostic', (remote) => remote.goToDiagnostic(index)),
  addPoint: (point: PointSpec | string) =>
    changePoints('Cannot stop there', (remote) => remote.addPoint(point, shownFile())),
  enablePoint: (id: number, on: boolean) =>
    changePoints('Cannot switch it', (remote) => remote.enablePoint(id, on)),
  removePoint: (id: number) => changePoints('Cannot remove it', (remote) => remote.removePoint(id)),
  setPauseOn: (code: DiagnosticCode, on: boolean) =>
    changePoints('Cannot switch it', (remote) => remote.setPauseOn(code, on)),
  setProfiling: (on: boolean) => attempt('Cannot profile', (remote) => remote.setProfiling(on)),
  setCheckUninitialized: (on: boolean) =>
    change('Cannot switch the check', () => host.setCheckUninitialized(on)),
  writeRegister: (name: CoreRegisterName, value: number) =>
    change(`Cannot write ${name}`, (remote) => remote.writeRegister(name, value)),
  writeMemory: (address: number, size: number, value: number) =>
    change('Cannot write there', (remote) => remote.writeMemory(address, size, value)),
  assign: (expression: string, text: string, inFrame = frame()) =>
    change(`Cannot change ${expression}`, (remote) => remote.assign(expression, inFrame, text)),
  locate: (expression: string) =>
    attempt(`Cannot go to ${expression}`, (remote) => remote.locate(expression, frame())),
  selectFrame: (index: number): void => useDebugger.setState({ frame: index, visited: null }),
  visit: (place: Place): void => useDebugger.setState({ visited: place }),
};
