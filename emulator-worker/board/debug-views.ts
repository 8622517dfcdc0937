// What only a debugger needs of the chip. These are no members of the board, so that the page can fetch them later.
import { clockViews } from '../chip/clock-tree';
import { RegisterMap } from '../chip/register-map';
import type { LeanBoard } from './lean-board';

export type { ClockView } from '../chip/clock-tree';
export type { RegisterMap };

export function registersOf({ chip }: LeanBoard): RegisterMap {
  return new RegisterMap(chip.fabric);
}

export function clocksOf({ chip }: LeanBoard): ReturnType<typeof clockViews> {
  return clockViews(chip);
}
