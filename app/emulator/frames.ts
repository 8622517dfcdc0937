// The frames that come from the worker, and the status that they keep up to date.
import { useEffect, useEffectEvent } from 'react';
import { attempt } from '../ui';
import type { Frame, Status } from './types';
import { emulator, useEmulator, workerFault } from './worker';

/** A worker that has ended sends no event: only its silence tells. */
const MAX_SILENT_SECONDS = 10;
const SILENT = `It has not answered for ${MAX_SILENT_SECONDS} s.`;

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

/** For what belongs to one board, such as its moments. */
export function onNewBoard(listener: () => void): void {
  onFrame(({ status }) => status.generation !== undefined && listener());
}

/** Calls `pull` after each frame that `wants` it, but never while the last call is on its way. */
export function pullAfterFrames(
  title: string,
  wants: (frame: Frame) => boolean,
  pull: (frame: Frame) => Promise<void>,
): void {
  let pulling = false;
  onFrame(async (frame) => {
    if (pulling || !wants(frame)) return;
    pulling = true;
    await attempt(title, pull(frame));
    pulling = false;
  });
}

/** For fast data: the listener writes to a canvas or an attribute, and causes no render. */
export function useFrame(listener: (frame: Frame) => void): void {
  const latest = useEffectEvent(listener);
  useEffect(() => onFrame((frame) => latest(frame)), []);
}

function noteSilence(): void {
  useEmulator.setState(({ fault }) => ({ fault: fault ?? SILENT }));
}

/** Asks for a frame only when the last has been shown, so a slow or hidden page leaves nothing queued. */
export function pullFrames(): void {
  requestAnimationFrame(async () => {
    const silence = setTimeout(noteSilence, 1000 * MAX_SILENT_SECONDS);
    const frame = await attempt('The emulator has failed', emulator.runner.frame());
    clearTimeout(silence);
    if (workerFault() === SILENT) useEmulator.setState({ fault: null });
    pullFrames();
    if (!frame) return;
    if (Object.keys(frame.status).length > 0) {
      useEmulator.setState(({ status }) => ({ status: { ...status, ...frame.status } as Status }));
    }
    for (const listener of listeners) listener(frame);
  });
}
