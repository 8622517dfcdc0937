// What the debugger shows, and what a person can do with it.
import { create } from 'zustand';
import {
  type DiagnosticCode,
  emulator,
  type Frame,
  onFrame,
  onNewBoard,
  presentStatus,
  pullAfterFrames,
} from '../../emulator';
import {
  type CoreRegisterName,
  debugSession,
  debugSessionLoaded,
  type DebugState,
  type KeptPoints,
  type Place,
  type PointSpec,
  type PointView,
  type StepKind,
} from '../../emulator/debug-session';
import { attemptChange, useLayout } from '../../project';
import { attempt, dismissProblem, useAnswer } from '../../ui';
import { keepDebuggerSettings, notePoints } from './settings';

/** While the board runs, the panes look this often. */
const LIVE_INTERVAL_MS = 250;
const PROGRESS_INTERVAL_MS = 100;

const FAILED = 'The debugger has failed';

interface DebuggerState {
  /** Grows whenever the panes should look again. */
  revision: number;
  state: DebugState | null;
  /** An index into the call stack. */
  frame: number;
  /** What the code pane shows in place of the frame, until the board moves. */
  visited: Place | null;
  search: { title: string; progress: number } | null;
  /** By the label of a tree of values: how many children each row shows. It outlasts a change of tab. */
  opened: Partial<Record<string, ReadonlyMap<string, number>>>;
}

export const useDebugger = create<DebuggerState>(() => ({
  revision: 0,
  state: null,
  frame: 0,
  visited: null,
  search: null,
  opened: {},
}));

const seen = { present: -1n, at: 0, stale: true };

async function adoptPoints(points: KeptPoints | null): Promise<void> {
  if (points) await debugSession.adoptPoints(points);
  await keepPoints();
}

void debugSessionLoaded.then(() => keepDebuggerSettings((points) => attempt(FAILED, adoptPoints(points))));

async function keepPoints(): Promise<void> {
  notePoints(await debugSession.keptPoints());
  lookAgain();
}

/** A step into an inlined call moves neither the PC nor the stack pointer. */
function standing({ stack }: DebugState): string {
  return [stack.length, stack[0]?.address, stack[0]?.sp, stack[0]?.line].join();
}

async function look({ history: { present } }: Frame): Promise<void> {
  Object.assign(seen, { present, at: performance.now(), stale: false });
  const state = await debugSession.state();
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

onNewBoard(() => {
  useDebugger.setState({ state: null, frame: 0, visited: null });
  void keepPoints();
});

onFrame(({ status }) => {
  // A paused board changes with no time passing, as by a reset.
  seen.stale ||= presentStatus()?.running ? 'running' in status : Object.keys(status).length > 0;
});

function isDue({ history: { present } }: Frame): boolean {
  const hasMoved = present !== seen.present && performance.now() - seen.at > LIVE_INTERVAL_MS;
  return useLayout.getState().debugging && (seen.stale || hasMoved);
}

pullAfterFrames(FAILED, isDue, look);

/** For what stays the same while the board runs. It asks again when `key` changes. */
export function useBuildFact<Answer>(ask: () => Promise<Answer>, key?: unknown): Answer | undefined {
  return useAnswer(() => attempt(FAILED, ask()), [JSON.stringify(key)]);
}

/** Also asks again whenever the board has changed. */
export function useLook<Answer>(ask: () => Promise<Answer>, key?: unknown): Answer | undefined {
  return useBuildFact(ask, [useDebugger(({ revision }) => revision), key]);
}

function lookAgain(): void {
  seen.stale = true;
}

function request<Result>(title: string, work: Promise<Result>): Promise<Result | undefined> {
  return attempt(title, work, dismissProblem).finally(lookAgain);
}

async function search(title: string, work: Promise<void>): Promise<void> {
  let over = false;
  const timer = setInterval(async () => {
    const progress = await debugSession.progress();
    if (!over && progress !== null) useDebugger.setState({ search: { title, progress } });
  }, PROGRESS_INTERVAL_MS);
  await request('Cannot search the past', work);
  over = true;
  clearInterval(timer);
  useDebugger.setState({ search: null });
}

function change(title: string, work: () => Promise<void>): Promise<boolean | undefined> {
  return attemptChange(title, work).finally(lookAgain);
}

function changePoints(title: string, work: Promise<void>): Promise<boolean | undefined> {
  return request(
    title,
    work.then(keepPoints).then(() => true),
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
  step: (kind: StepKind) => request('Cannot step', debugSession.step(kind)),
  stepBack: (kind: 'instruction' | 'line') => search('Stepping back', debugSession.stepBack(kind)),
  runBack: () => search('Running back', debugSession.runBack()),
  goToLastWrite: (expression: string, inFrame = frame()) =>
    search(`Looking for the last write to ${expression}`, debugSession.goToLastWrite(expression, inFrame)),
  cancelSearch: () => request('Cannot cancel', debugSession.cancelSearch()),
  goToDiagnostic: (index: number) => search('Going to the diagnostic', debugSession.goToDiagnostic(index)),
  addPoint: (point: PointSpec | string) =>
    changePoints('Cannot stop there', debugSession.addPoint(point, shownFile())),
  enablePoint: (id: number, on: boolean) =>
    changePoints('Cannot switch it', debugSession.enablePoint(id, on)),
  removePoint: (id: number) => changePoints('Cannot remove it', debugSession.removePoint(id)),
  setPauseOn: (code: DiagnosticCode, on: boolean) =>
    changePoints('Cannot switch it', debugSession.setPauseOn(code, on)),
  setProfiling: (on: boolean) => request('Cannot profile', debugSession.setProfiling(on)),
  setCheckUninitialized: (on: boolean) =>
    change('Cannot switch the check', () => emulator.controls.setCheckUninitialized(on)),
  writeRegister: (name: CoreRegisterName, value: number) =>
    change(`Cannot write ${name}`, () => debugSession.writeRegister(name, value)),
  writeMemory: (address: number, size: number, value: number) =>
    change('Cannot write there', () => debugSession.writeMemory(address, size, value)),
  assign: (expression: string, text: string, inFrame = frame()) =>
    change(`Cannot change ${expression}`, () => debugSession.assign(expression, inFrame, text)),
  /** Gives true if there is such a place. */
  async locate(expression: string, show: (place: Place) => void): Promise<boolean> {
    const place = await request(`Cannot go to ${expression}`, debugSession.locate(expression, frame()));
    if (place) show(place);
    return place !== undefined;
  },
  togglePoint: (point: PointView | undefined, spec: PointSpec): unknown =>
    point ? debug.removePoint(point.id) : debug.addPoint(spec),
  selectFrame: (index: number): void => useDebugger.setState({ frame: index, visited: null }),
  visit: (place: Place): void => useDebugger.setState({ visited: place }),
};
