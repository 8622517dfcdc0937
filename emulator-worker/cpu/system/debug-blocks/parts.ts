import { type AddressSpace, assignState, type Clock, type Context } from '../../../kernel';
import type { Budget } from '../../budget';
import type { CpuState } from '../../cpu-state';
import type { Instruction } from '../../decode/instruction';
import type { Hooks } from '../../hooks';
import type { Interpreter } from '../../interpreter/interpreter';
import type { MemoryPort } from '../../memory-port';
import type { ControlRegisters } from '../control-registers';
import type { Exceptions } from '../exceptions';
import type { Nvic } from '../nvic';
import type { WordRegister } from '../private-bus';

export interface DebugWiring {
  readonly context: Context;
  readonly bus: AddressSpace;
  readonly clock: Clock;
  readonly cpu: CpuState;
  readonly nvic: Nvic;
  readonly control: ControlRegisters;
  readonly port: MemoryPort;
  readonly hooks: Hooks;
  readonly exceptions: Exceptions;
  readonly interpreter: Interpreter;
  readonly budget: Budget;
  /** The private bus, by offset from 0xE0000000. */
  readonly registers: Map<number, WordRegister>;
  instructionAt(address: number): Instruction | null;
  routeThroughBus(on: boolean): void;
}

/** The debug blocks outlast a system reset, but not a loss of the core's power, as in a VLLS mode. */
export function keepDebugState<State extends object>(context: Context, initial: () => State): State {
  const state = context.keep(initial, 'power-on');
  context.onReset((kind) => kind === 'wakeup' && assignState(state, initial()));
  return state;
}
