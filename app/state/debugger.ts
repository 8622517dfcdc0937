// The debugger. Only lazily loaded parts of the page import this.
import type { Remote } from 'comlink';
import { useEffect, useEffectEvent, useState } from 'react';
import { create } from 'zustand';
import type { DebugDesk } from '../../emulator-worker/host/debug/desk';
import type { CoreRegisterName, DebugState, Place, PointSpec, StepKind } from '../debugger/types';
import type { DiagnosticCode } from '../types';
import { host, onFrame } from './emulator';
import { dismissProblem, showProblem } from './problem';
import { useView } from './view';

/** While the board runs, the panes look this often. */
const LIVE_INTERVAL_MS = 250;
const PROGRESS_INTERVAL_MS = 100;

type Desk = Remote<DebugDesk>;

interface DebuggerState {
  /** Grows whenever the panes should look again. */
  revision: number;
  state: DebugState | null;
  /** An index into the call stack. */
  frame: number;
  /** What the code pane shows in place of the frame, until the board moves. */
  visited: Place | null;
  watches: string[];
  search: { title: string; progress: number } | null;
}

const desk = host.debugDesk() as Promise<unknown> as Promise<Desk>;

export const useDebugger = create<DebuggerState>(() => ({
  revision: 0,
  state: null,
  frame: 0,
  visited: null,
  watches: [],
  search: null,
}));

const seen = { present: -1n, at: 0, stale: true, looking: false };

async function look(): Promise<void> {
  const state = await (await desk).state();
  useDebugger.setState(({ revision, state: before, frame, visited }) => {
    const [top, topBefore] = [state.stack.at(0), before?.stack.at(0)];
    const moved = top && (top.address !== topBefore?.address || top.sp !== topBefore.sp);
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
  if (status.generation !== undefined) useDebugger.setState({ state: null, frame: 0, visited: null });
  seen.stale ||= status.generation !== undefined || status.running !== undefined;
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

function frame(): number {
  return useDebugger.getState().frame;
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
  addPoint: (point: PointSpec | string) =>
    attempt('Cannot stop there', (remote) => remote.addPoint(point).then(() => true)),
  enablePoint: (id: number, on: boolean) =>
    attempt('Cannot switch it', (remote) => remote.enablePoint(id, on)),
  removePoint: (id: number) => attempt('Cannot remove it', (remote) => remote.removePoint(id)),
  setPauseOn: (code: DiagnosticCode, on: boolean) =>
    attempt('Cannot switch it', (remote) => remote.setPauseOn(code, on)),
  setProfiling: (on: boolean) => attempt('Cannot profile', (remote) => remote.setProfiling(on)),
  setCheckUninitialized: (on: boolean) =>
    attempt('Cannot switch the check', () => host.setCheckUninitialized(on)),
  writeRegister: (name: CoreRegisterName, value: number) =>
    attempt(`Cannot write ${name}`, (remote) => remote.writeRegister(name, value)),
  writeMemory: (address: number, size: number, value: number) =>
    attempt('Cannot write there', (remote) => remote.writeMemory(address, size, value)),
  locate: (expression: string) =>
    attempt(`Cannot go to ${expression}`, (remote) => remote.locate(expression, frame())),
  selectFrame: (index: number): void => useDebugger.setState({ frame: index, visited: null }),
  visit: (place: Place): void => useDebugger.setState({ visited: place }),
  setWatches: (watches: string[]): void => useDebugger.setState({ watches: [...new Set(watches)] }),
};
