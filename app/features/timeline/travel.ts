// Going to other moments.
import { emulator, onFrame } from '../../emulator';
import { attempt } from '../../ui';

let wanted: bigint | null = null;

/** Of the moments asked for between two frames, the board goes only to the last. */
export function travelTo(picoseconds: bigint): void {
  wanted = picoseconds;
}

onFrame(() => {
  if (wanted !== null) void attempt('Cannot go to that moment', emulator.runner.travelTo(wanted));
  wanted = null;
});
