import type { DebugSession } from '../../emulator-worker/simulation/debugging/debug-session';
import { emulator, lateRemote } from './worker';

export type * from '../../emulator-worker/simulation/debugging/protocol';

export const debugSessionLoaded: Promise<unknown> = emulator.debugSession();
export const debugSession = lateRemote<DebugSession>(debugSessionLoaded);
