// What there is to say of an open board. All of it is plain data.
import type { ChipStatus, DeviceSpec, PinState, PinValue } from '../board';
import type { Reasons } from '../board/auto';
import type { EngineName } from '../cpu';
import type { ChipChoice } from '../formats/setup';
import type { Port } from '../instruments/serial-output';
import type { Diagnostic } from '../kernel';

export type PinView = Pick<
  PinState,
  'number' | 'name' | 'kind' | 'direction' | 'function' | 'pull' | 'used'
> & {
  forced: PinValue;
  /** Its ADC, comparator and amplifier inputs. */
  analogInputs: string[];
};

export interface DiagnosticView extends Diagnostic {
  /** The function that holds `pc`, where the firmware has symbols. */
  symbol: string | null;
  /** The board has gone back to before it. */
  ahead: boolean;
}

export interface BoardStatus extends ChipChoice, ChipStatus {
  name: string;
  partName: string;
  partNames: readonly string[];
  /** Why `auto` chose each. */
  reasons: Reasons;
  engine: EngineName;
  /** The board is at an earlier moment than the latest. */
  inThePast: boolean;
  exitStatus: number | null;
  pins: PinView[];
  /** A generator's `samples` is replaced by their number. */
  devices: DeviceSpec[];
  scopes: string[];
  /** `waiting` counts the bytes of a paste or a file that the board has yet to get. */
  terminals: { port: Port; baud: number; waiting: number }[];
  notes: readonly string[];
  diagnostics: DiagnosticView[];
}
