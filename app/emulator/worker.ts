// The worker, and the frames that come from it.
import { type Remote, wrap } from 'comlink';
import { useEffect, useEffectEvent } from 'react';
import { create } from 'zustand';
import { showProblem } from '../ui/problem';
import type { Frame, Host, Status } from './types';

/** A worker that has ended sends no event: only its silence tells. */
const MAX_SILENT_SECONDS = 10;
const SILENT = `It has not answered for ${MAX_SILENT_SECONDS} s.`;

export const useWorkerFault = create<{ fault: string | null }>(() => ({ fault: null }));

function startWorker(onFault: (cause: string) => void): Worker {
  const worker = new Worker(new URL('../../emulator-worker/worker.ts', import.meta.url), { type: 'module' });
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    onFault(event.message ? `${event.message}.` : 'Its script did not load.');
  });
  return worker;
}

const worker = startWorker((fault) => useWorkerFault.setState({ fault }));

/** For the files in this folder only. */
export const host: Remote<Host> = wrap<Host>(worker);

/** Lends a second worker, which has no board. */
export function withSpareHost<Result>(use: (spare: Remote<Host>) => Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const spare = startWorker((cause) => reject(new Error(cause)));
    use(wrap<Host>(spare))
      .then(resolve, reject)
      .finally(() => spare.terminate());
  });
}

const useEmulator = create<{ status: Status | null }>(() => ({ status: null }));
const listeners = new Set<(frame: Frame) => void>();

export function useReady(): boolean {
  return useEmulator(({ status }) => status !== null);
}

/** For components that are shown only once `useReady`. */
export function useStatus<Key extends keyof Status>(key: Key): Status[Key] {
  return useEmulator(({ status }) => (status as Status)[key]);
}

export function presentStatus(): Status | null {
  return useEmulator.getState().status;
}

export function onFrame(listener: (frame: Frame) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** For fast data: the listener writes to a canvas or an attribute, and causes no render. */
export function useFrame(listener: (frame: Frame) => void): void {
  const latest = useEffectEvent(listener);
  useEffect(() => onFrame((frame) => latest(frame)), []);
}

function noteSilence(): void {
  useWorkerFault.setState(({ fault }) => ({ fault: fault ?? SILENT }));
}

/** Asks for a frame only when the last has been shown, so a slow or hidden page leaves nothing queued. */
export function pullFrames(): void {
  requestAnimationFrame(async () => {
    const silence = setTimeout(noteSilence, 1000 * MAX_SILENT_SECONDS);
    const frame = await host.frame().catch((error: unknown) => showProblem('The emulator has failed', error));
    clearTimeout(silence);
    if (useWorkerFault.getState().fault === SILENT) useWorkerFault.setState({ fault: null });
    pullFrames();
    if (!frame) return;
    if (Object.keys(frame.status).length > 0) {
      useEmulator.setState(({ status }) => ({ status: { ...status, ...frame.status } as Status }));
    }
    for (const listener of listeners) listener(frame);
  });
}
