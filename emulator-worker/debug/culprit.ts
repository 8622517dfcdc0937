// From a diagnostic back to the instruction that is to blame.
import type { Board } from '../board';
import { SP } from '../cpu/decode/instruction';
import type { Diagnostic } from '../kernel';
import type { Debugger } from './debugger';
import type { Inspector } from './inspect';
import { findLast, findLastInstruction, lastInstructions, type Search } from './search';
import { standpointAt } from './standpoint';

/** A trap in a polling loop would stop its passes from being skipped, so this many instructions are looked at first. */
const RECENT_INSTRUCTIONS = 256;

/** The moment at which the core last came to the address, with `fits` true. */
function* lastArrival(
  board: Board,
  debug: Debugger,
  address: number,
  fits = (): boolean => true,
): Search<bigint | undefined> {
  const found = yield* findLast<true>(board, debug.history, (heard) =>
    board.processor.hooks.trap(address, () => {
      if (fits()) heard(true);
      return false;
    }),
  );
  return found?.picoseconds;
}

/** A function that has overwritten its return address has no callers on the stack. It had them when it began. */
function* recallCallers(board: Board, debug: Debugger, inspector: Inspector): Search<void> {
  const info = board.debugInfo;
  const { state } = board.processor;
  const [standpoint, owner] = [standpointAt(info, state.pc), info.functionAt(state.pc)];
  const [own, ...callers] = inspector.activations();
  if (!standpoint || !owner || callers.length > 0) return;
  const now = board.picoseconds;
  const entry = yield* lastArrival(
    board,
    debug,
    owner.start,
    () => own.cfa === null || state.r[SP] >>> 0 === own.cfa,
  );
  if (entry === undefined) return;
  yield* debug.goBackTo(entry);
  const remembered = inspector.activations().slice(1);
  yield* debug.goBackTo(now);
  debug.standpoint = { ...standpoint, callers: remembered };
}

/**
 * Takes the board to just before the instruction that a diagnostic names, which was raised at `moment`. If that is
 * no part of the program, it goes on to the jump that left the program, and returns where that jump led.
 */
export function* goToCulprit(
  board: Board,
  debug: Debugger,
  inspector: Inspector,
  { pc, code }: Diagnostic,
  moment: bigint,
): Search<number | null> {
  const { state } = board.processor;
  const isProgram = (address: number): boolean => inspector.describe(address).function !== null;
  yield* debug.goBackTo(moment);
  // A timer raises it between two instructions, and may reset the chip in the same instant.
  if (state.pc !== pc && moment > debug.history.start) {
    yield* debug.goBackTo(moment - 1n);
    if (state.pc !== pc) {
      const recent = yield* lastInstructions(board, debug.history, RECENT_INSTRUCTIONS);
      const executed = recent.findLast((each) => each.pc === pc)?.picoseconds;
      yield* debug.goBackTo(executed ?? (yield* lastArrival(board, debug, pc)) ?? moment);
    }
  }
  if (code !== 'fault') return null;
  let target: number | null = null;
  if (!isProgram(state.pc) && board.firmware.symbols.some(({ kind }) => kind === 'function')) {
    const { exception } = state;
    const known = new Map<number, boolean>();
    const jump = yield* findLastInstruction(board, debug.history, () => {
      if (!known.has(state.pc)) known.set(state.pc, isProgram(state.pc));
      return (state.exception === exception && known.get(state.pc)) || null;
    });
    if (jump) {
      yield* debug.goBackTo(jump.picoseconds + 1n);
      target = state.pc;
      yield* debug.goBackTo(jump.picoseconds);
    }
  }
  yield* recallCallers(board, debug, inspector);
  return target;
}
