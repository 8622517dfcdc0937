export { Core, type CoreOptions } from './core';
export { CoreMemory, type EngineName } from './core-memory';
export { exceptionName, FIRST_IRQ, isFault } from './fault';
export { PRIVATE_BUS_START, SRAM_BOUNDARY } from './memory-map';
export type { WatchedRange, WatchKind } from './hooks';
export {
  CORE_REGISTER_NAMES,
  type CoreRegisterName,
  readCoreRegister,
  writeCoreRegister,
} from './register-names';
