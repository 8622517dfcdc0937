export type * from '../../emulator-worker/simulation/debugging/protocol';
