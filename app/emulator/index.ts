// The other files here make the worker load more code, so only lazily loaded parts of the page import them.
export type * from './types';
export * from './frames';
export * from './LiveText';
export * from './start-up';
export { emulator, useEmulator, withSpareEmulator, workerFault } from './worker';
