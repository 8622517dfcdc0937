import type { CrystalSetting, PinValue, Wiring } from '../board';

export const MAX_NAME_LENGTH = 200;

export interface ChipChoice {
  part: string;
  crystal: CrystalSetting;
}

/** All that a link holds beside the firmware. */
export interface Setup extends ChipChoice {
  name: string;
  wiring: Wiring;
  /** What is put on pins from outside, supplies included. */
  pins: Record<string, PinValue>;
  scopes: string[];
  /** Pins on which the board wires nothing by itself. */
  barePins?: readonly string[];
}
