// The open board, as all features share it. The files that are left out here load when they are first needed.
export * from './actions';
export * from './browser-store';
export * from './changes';
export * from './demos';
export * from './keeping';
export * from './kept-sources';
export * from './layout';
export * from './opening';
export * from './pins';
export * from './selected-pin';
export * from './settings';
export * from './use-move';
export * from './watch';
