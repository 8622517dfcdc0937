import type { CpuState } from '../cpu-state';
import type { Instruction } from '../decode/instruction';
import type { MemoryPort } from '../memory-port';
import type { ControlRegisters } from '../system/control-registers';
import type { Exceptions } from '../system/exceptions';

/** What an instruction works on. */
export interface Machine {
  readonly r: Int32Array;
  readonly cpu: CpuState;
  readonly port: MemoryPort;
  readonly control: ControlRegisters;
  readonly exceptions: Exceptions;
  /** Where execution goes on. Unsigned. */
  next: number;
  /** Whether this instruction sets the flags, its place in an IT block considered. */
  setsFlags: boolean;
  /** A jump that obeys the Thumb bit, and that may return from an exception. */
  exchange(target: number): void;
  /** The same, for a jump that never returns from an exception. */
  jump(target: number): void;
  /** Sleeps once the instruction is complete. */
  wait(activity: 'wfi' | 'wfe'): void;
  breakpoint(number: number): void;
  /** The execution priority may have fallen. */
  unmasked(): void;
}

export type Operation = (machine: Machine, instruction: Instruction) => void;
