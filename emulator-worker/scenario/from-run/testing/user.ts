// A person at the page, for tests of the recorder.
import { DEFAULT_WIRING, type Wiring } from '../../../board';
import { FULL_KIT } from '../../../board/full-kit';
import { OpenBoard } from '../../../simulation/open-board';
import type { Recording, Rehearsal } from '../protocol';
import { record } from '../record';
import { rehearse } from '../rehearse';

const KEY_SECONDS = 0.0107;

export interface User {
  readonly openBoard: OpenBoard;
  type(keys: string): void;
  runTo(seconds: number): void;
}

export function use(firmware: Uint8Array, name: string, wiring: Wiring = DEFAULT_WIRING): User {
  const setup = { name, part: 'auto', crystal: 'auto' as const, wiring, pins: {}, scopes: [] };
  const openBoard = new OpenBoard(firmware, setup, {
    now: () => 0,
    kit: FULL_KIT,
    checkUninitialized: false,
  });
  return {
    openBoard,
    type(keys) {
      for (const key of keys) {
        openBoard.terminals.send(0, new TextEncoder().encode(key));
        openBoard.run(KEY_SECONDS);
      }
    },
    runTo: (seconds) => openBoard.run(seconds - openBoard.board.seconds),
  };
}

/** What "Save as test" offers first. */
export function recordedTest(openBoard: OpenBoard): Rehearsal & Pick<Recording, 'files'> {
  const { drafts, files } = record(openBoard);
  return { ...rehearse(drafts[0], files), files };
}
