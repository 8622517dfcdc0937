// What the first sight of a board does not need is fetched after it: the full terminal, the full kit, the offline copy.
import { onFrame } from './frames';
import { emulator } from './worker';

/** For firmware that prints nothing. */
const MAX_WAIT_MS = 1000;

let end: () => void;

export const startUpEnded = new Promise<void>((resolve) => (end = resolve));

/** Call it once the first text is in the page. It takes effect when that has been painted. */
export function endStartUp(): void {
  requestAnimationFrame(() => setTimeout(end));
}

const stop = onFrame(() => {
  stop();
  setTimeout(end, MAX_WAIT_MS);
});

void startUpEnded.then(() => emulator.files.fetchFullKit());
