// The worker, and the Comlink proxies that reach it.
import { type Remote, wrap } from 'comlink';
import { create } from 'zustand';
import type { Host } from '../../emulator-worker/host/host';
import type { Status } from './types';

/** `status` is null until a board is open. `fault` says why the worker does not answer. */
export const useEmulator = create<{ status: Status | null; fault: string | null }>(() => ({
  status: null,
  fault: null,
}));

export function workerFault(): string | null {
  return useEmulator.getState().fault;
}

type Section = 'runner' | 'controls' | 'files';
/** Comlink follows a path of properties in one message, which its own types do not say. */
type Emulator = Remote<Omit<Host, Section>> & { readonly [Name in Section]: Remote<Host[Name]> };

function connect(worker: Worker): Emulator {
  return wrap(worker) as unknown as Emulator;
}

function startWorker(onFault: (cause: string) => void): Worker {
  const worker = new Worker(new URL('../../emulator-worker/worker.ts', import.meta.url), { type: 'module' });
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    onFault(event.message ? `${event.message}.` : 'Its script did not load.');
  });
  return worker;
}

export const emulator: Emulator = connect(startWorker((fault) => useEmulator.setState({ fault })));

/** Lends a second worker, which has no board. */
export function withSpareEmulator<Result>(use: (spare: Emulator) => Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const spare = startWorker((cause) => reject(new Error(cause)));
    use(connect(spare))
      .then(resolve, reject)
      .finally(() => spare.terminate());
  });
}

/** An object that the worker has yet to load. Its methods can be called at once, and wait for it. */
export function lateRemote<Service>(loaded: Promise<unknown>): Remote<Service> {
  const methods = loaded as Promise<Record<string, (...values: unknown[]) => unknown>>;
  return new Proxy({} as Remote<Service>, {
    get(_, name: string) {
      return (...values: unknown[]) => methods.then((remote) => remote[name](...values));
    },
  });
}
