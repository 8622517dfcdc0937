// The chip's registers, under the names of its manual.
import type { Board } from '../../board';
import { moduleStates } from '../../board/module-views';
import { systemModules } from './system-registers';

export interface ChipRegister {
  /** Such as `UART0_S1`. */
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly fields: Readonly<Record<string, readonly [lowest: number, width: number]>>;
  /** Bits that a write acts on, such as flags that a one clears. */
  readonly acting: number;
  /** What to write to those bits so that they do nothing. */
  readonly idle: number;
}

export function manualName(instance: string): string {
  return instance.replace(/^PT(?=[A-E](_|$))/, 'GPIO');
}

export class ChipRegisters {
  /** Each in the order of its addresses. */
  readonly modules: ReadonlyMap<string, readonly ChipRegister[]>;
  private readonly byName = new Map<string, ChipRegister>();
  private readonly byAddress = new Map<number, ChipRegister>();

  constructor(board: Board) {
    const own = moduleStates(board).map(({ name: instance, base, registers }): [string, ChipRegister[]] => [
      manualName(instance),
      registers
        .toSorted((a, b) => a.offset - b.offset)
        .map(({ name, offset, size, layout, oneClears, zeroClears }) => ({
          name: `${manualName(instance)}_${name}`,
          address: base + offset,
          size,
          fields: layout.fields,
          acting: oneClears | zeroClears,
          idle: zeroClears,
        })),
    ]);
    this.modules = new Map([...own, ...systemModules(board.part)]);
    for (const register of [...this.modules.values()].flat()) {
      this.byName.set(register.name, register);
      for (let at = register.address; at < register.address + register.size; at++)
        if (!this.byAddress.has(at)) this.byAddress.set(at, register);
    }
  }

  named(name: string): ChipRegister | undefined {
    return this.byName.get(manualName(name));
  }

  /** The one that holds the byte. */
  at(address: number): ChipRegister | undefined {
    return this.byAddress.get(address);
  }
}
