// Section 9.1's flash patch and breakpoint unit: six instruction comparators and two literal comparators.
import type { Unsubscribe } from '../../../kernel';
import { type DebugWiring, keepDebugState } from './parts';

const CODE_COMPARATORS = 6;
const LITERAL_COMPARATORS = 2;
const ENABLE = 1;
const CTRL_KEY = 2;
const REMAP_SUPPORTED = 1 << 29;
/** The table lies in the SRAM region, so its address has the bit of RMPSPT set too. */
const REMAP_ADDRESS = 0x1fff_ffe0;
const COMP_ADDRESS = 0x1fff_fffc;
const REPLACE_LOWER = 1 << 30;
const REPLACE_UPPER = 1 << 31;
const REPLACE = REPLACE_LOWER | REPLACE_UPPER;

export class Fpb {
  private readonly state;
  private traps: Unsubscribe[] = [];

  constructor(private readonly wiring: DebugWiring) {
    const { context, registers } = wiring;
    const state = (this.state = keepDebugState(context, () => ({
      enabled: 0,
      remap: 0,
      comparators: new Int32Array(CODE_COMPARATORS + LITERAL_COMPARATORS),
    })));
    const configure = (): void => wiring.routeThroughBus(this.arm());
    registers
      .set(0x2000, {
        read: () => (LITERAL_COMPARATORS << 8) | (CODE_COMPARATORS << 4) | state.enabled,
        write: (written) => {
          if (written & CTRL_KEY) state.enabled = written & ENABLE;
          configure();
        },
      })
      .set(0x2004, {
        read: () => REMAP_SUPPORTED | state.remap,
        write: (_, merged) => (state.remap = merged & REMAP_ADDRESS),
      });
    state.comparators.forEach((_, index) =>
      registers.set(0x2008 + 4 * index, {
        read: () => state.comparators[index],
        write: (_, merged) => {
          state.comparators[index] =
            merged & (COMP_ADDRESS | ENABLE | (index < CODE_COMPARATORS ? REPLACE : 0));
          configure();
        },
      }),
    );
    context.onReset(configure);
    context.onRestore(() => this.arm());
  }

  /** Returns true if anything is remapped. */
  private arm(): boolean {
    const { hooks, port, exceptions } = this.wiring;
    const enabled = [...this.state.comparators].filter((bits) => bits & this.state.enabled);
    const breakpoints = enabled.flatMap((bits) => [
      ...(bits & REPLACE_LOWER ? [bits & COMP_ADDRESS] : []),
      ...(bits & REPLACE_UPPER ? [(bits & COMP_ADDRESS) + 2] : []),
    ]);
    for (const remove of this.traps) remove();
    this.traps = [...new Set(breakpoints)].map((address) =>
      hooks.trap(address, () => {
        exceptions.breakpoint();
        return true;
      }),
    );
    const remaps = enabled.some((bits) => (bits & REPLACE) === 0);
    port.remap = remaps ? (address, fetching) => this.remapped(address, fetching) : null;
    return remaps;
  }

  private remapped(address: number, fetching: boolean): number {
    if (address > COMP_ADDRESS + 3) return address;
    const { comparators, remap } = this.state;
    const index = comparators.findIndex(
      (bits, at) => at < CODE_COMPARATORS === fetching && bits === ((address & COMP_ADDRESS) | ENABLE),
    );
    return index < 0 ? address : REMAP_SUPPORTED + remap + 4 * index + (address & 3);
  }
}
