export { readDebugInfo } from './debug-info';
export type { DebugInfo } from './debug-info';
export { matchPaths } from './paths';
export { toBigInt } from './cursor';
export { arrayOf, basicType, pointerTo, typeName, VOID } from './data-type';
export type { DataType, Member } from './data-type';
export { ABSENT, knownBits, lowBits } from './location';
export type { FrameState, Place } from './location';
export type { Variable } from './variables';
