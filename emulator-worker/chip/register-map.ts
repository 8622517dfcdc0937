// The chip's registers, under the names of its manual.
import { systemModules } from './core-registers';
import type { Fabric } from './fabric';
import { manualName } from './names';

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

export class RegisterMap {
  /** Each in the order of its addresses. */
  readonly modules: ReadonlyMap<string, readonly ChipRegister[]>;
  private readonly byName = new Map<string, ChipRegister>();
  private readonly byAddress = new Map<number, ChipRegister>();

  constructor(private readonly fabric: Fabric) {
    const own = [...fabric.banks].map(([instance, { cells }]): [string, ChipRegister[]] => [
      manualName(instance),
      cells
        .toSorted((a, b) => a.offset - b.offset)
        .map(({ name, offset, size, layout, oneClears, zeroClears }) => ({
          name: `${manualName(instance)}_${name}`,
          address: fabric.instance(instance).base + offset,
          size,
          fields: layout.fields,
          acting: oneClears | zeroClears,
          idle: zeroClears,
        })),
    ]);
    this.modules = new Map([...own, ...systemModules(fabric.part)]);
    for (const register of [...this.modules.values()].flat()) {
      this.byName.set(register.name, register);
      for (let at = register.address; at < register.address + register.size; at++)
        if (!this.byAddress.has(at)) this.byAddress.set(at, register);
    }
  }

  named(name: string): ChipRegister | undefined {
    return this.byName.get(manualName(name));
  }

  /** The bit that must be set before a module has its clock, such as `SIM_SCGC4[UART0]`. Null if it has its clock. */
  closedGate(module: string): string | null {
    const instance = [...this.fabric.banks.keys()].find((name) => manualName(name) === module);
    const gate = instance && this.fabric.gateOf(instance);
    return gate && !gate.open() ? gate.name : null;
  }

  /** The one that holds the byte. */
  at(address: number): ChipRegister | undefined {
    return this.byAddress.get(address);
  }
}
