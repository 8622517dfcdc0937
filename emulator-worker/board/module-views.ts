// The chip's modules, as a debugger shows them.
import type { RegisterCell } from '../kernel';
import type { LeanBoard } from './lean-board';

export interface ModuleState {
  /** As the SVD has it. */
  readonly name: string;
  readonly base: number;
  readonly registers: readonly Readonly<
    Pick<RegisterCell, 'name' | 'offset' | 'size' | 'layout' | 'oneClears' | 'zeroClears'>
  >[];
  /** The bit that must be set before the module has a clock, such as `SIM_SCGC4[UART0]`. Null once it has one. */
  readonly closedGate: string | null;
}

export function moduleStates({ chip: { fabric } }: LeanBoard): ModuleState[] {
  return [...fabric.banks].map(([name, { cells }]) => {
    const gate = fabric.gateOf(name);
    const closedGate = gate && !gate.open() ? gate.name : null;
    return { name, base: fabric.instance(name).base, registers: cells, closedGate };
  });
}
