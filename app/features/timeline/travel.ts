// Going to other moments.
import { host, onFrame } from '../../emulator/worker';
import { showProblem } from '../../ui/problem';

let wanted: bigint | null = null;

/** Of the moments asked for between two frames, the board goes only to the last. */
export function travelTo(picoseconds: bigint): void {
  wanted = picoseconds;
}

onFrame(() => {
  if (wanted !== null)
    host.travelTo(wanted).catch((error: unknown) => showProblem('Cannot go to that moment', error));
  wanted = null;
});
