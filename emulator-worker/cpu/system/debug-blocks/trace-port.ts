// Sections 9.9 to 9.12: the TPIU holds the settings that SWO set-up code writes. Nothing is traced to pins or to the ETB.
import { type DebugWiring, keepDebugState } from './parts';

const TPIU_REGISTERS = [
  { name: 'CSPSR', offset: 0x4_0004, writable: 0xf },
  { name: 'ACPR', offset: 0x4_0010, writable: 0x1fff },
  { name: 'SPPR', offset: 0x4_00f0, writable: 0x3 },
  { name: 'FFCR', offset: 0x4_0304, writable: 0x102 },
] as const;
const ETM_POWER_DOWN = 1;
const ETB_CAPTURE = 1;

export function addTracePort({ context, registers }: DebugWiring): void {
  const tpiu = keepDebugState(context, () => ({ CSPSR: 1, ACPR: 0, SPPR: 1, FFCR: 0x102 }));
  for (const { name, offset, writable } of TPIU_REGISTERS)
    registers.set(offset, { read: () => tpiu[name], write: (_, merged) => (tpiu[name] = merged & writable) });
  registers
    .set(0x4_1000, {
      write: (written) =>
        written & ETM_POWER_DOWN ||
        context.notModelled('the ETM', 'Leave it powered down, and trace through the ITM'),
    })
    .set(0x4_2020, {
      write: (written) =>
        written & ETB_CAPTURE &&
        context.notModelled('the ETB', 'Leave its capture off, and trace through the ITM'),
    });
}
