import type { Chip } from '../chip/chip';
import { manualName } from '../chip/names';
import type { Firmware, FirmwareSymbol } from '../firmware';
import type { DebugInfo } from '../firmware/dwarf';

const MAX_NAME_LENGTH = 100;

/** What the monitors are given of the board. */
export interface Program {
  readonly chip: Chip;
  readonly firmware: Firmware;
  /** Null in the page's worker, while the reader is on its way. */
  readonly debugInfo: DebugInfo | null;
  symbolAt(address: number): FirmwareSymbol | undefined;
}

/** For a name from the firmware file, which may be of any length. */
export function shortName(name: string): string {
  return name.length > MAX_NAME_LENGTH ? `${name.slice(0, MAX_NAME_LENGTH)}...` : name;
}

/** Such as `UART0_S1`. */
export function registerName({ fabric }: Chip, address: number): string | null {
  const { bank, cell } = fabric.bridge.locate(address) ?? {};
  return bank && cell ? `${manualName(bank.name)}_${cell.name}` : null;
}
