import type { Board } from '../../../board/board';
import type { Inspector } from '../inspector';

interface Call {
  address: number;
  sp: number;
}

const PSP = 9;
const MAX_SAMPLES_OF_ADDRESS = 2;

/**
 * Runs the board, noting each call and exception as it happens, and compares the Inspector's call stack with those
 * notes the first times that each instruction is reached. A stack is `short` if it is right as far as it goes, and
 * `lost` if the next return address is no longer in any register or on the stack, as in start-up code.
 */
export function compareCallStacks(board: Board, inspector: Inspector, instructions: number) {
  const { core } = board.chip;
  const { hooks, state } = core;
  const result = { same: 0, lost: 0, short: [] as string[], wrong: [] as string[] };
  const samples = new Map<number, number>();
  /** By the address of the exception frame. */
  const suspended = new Map<number, Call[]>();
  let calls: Call[] = [];
  let returning = false;
  /** A handler has moved the process stack, so it will return to another task than it interrupted. */
  let switched = false;
  let pending: (Call & { from: number }) | null = null;

  const settle = (pc: number, sp: number) => {
    if (pending && pc !== pending.from) calls.push(pending);
    pending = null;
    if (calls.at(-1)?.address === pc && calls.at(-1)?.sp === sp) calls.pop();
  };
  const isKept = ({ address, sp: callerSp }: Call, sp: number) => {
    const kept = [...state.r.slice(0, 15)];
    for (let at = sp; at < callerSp; at += 4) kept.push(board.readWord(at));
    return callerSp < 0 || kept.some((word) => word >>> 0 === address + 1);
  };
  hooks.leaving.on(() => (returning = true));
  hooks.entered.on(() => {
    const frame = state.stackPointer((state.r[14] & 4) !== 0);
    const address = board.readWord(frame + 24);
    if (!returning) {
      settle(address, frame + 32 + (board.readWord(frame + 28) & 0x200 ? 4 : 0));
      suspended.set(frame, calls);
    }
    calls = [...(suspended.get(frame) ?? []), { address, sp: -1 }];
    returning = false;
  });
  hooks.instructionLimit = 0;
  hooks.onLimit = () => {
    const [pc, sp] = [state.pc, state.r[13] >>> 0];
    if (returning) calls = suspended.get(sp - 32) ?? suspended.get(sp - 36) ?? [];
    if (returning) for (const size of [32, 36]) suspended.delete(sp - size);
    if (returning || state.exception === 0) switched = false;
    returning = false;
    settle(pc, sp);
    const count = samples.get(pc) ?? 0;
    if (count < MAX_SAMPLES_OF_ADDRESS && !switched) {
      samples.set(pc, count + 1);
      const expected = calls.map(({ address }) => address.toString(16)).reverse();
      const found = inspector
        .callStack()
        .filter(({ inlined }) => !inlined)
        .slice(1)
        .map(({ address }) => address.toString(16));
      const text = `at ${pc.toString(16)}: ${found.join(' ')} for ${expected.join(' ')}`;
      if (found.some((address, index) => address !== expected[index])) result.wrong.push(text);
      else if (found.length === expected.length) result.same++;
      else if (isKept(calls[calls.length - 1 - found.length], sp)) result.short.push(text);
      else result.lost++;
    }
    const instruction = core.instructionAt(pc);
    if (instruction?.op === 'msr' && instruction.imm === PSP) switched = true;
    if (instruction?.op === 'bl' || instruction?.op === 'blx')
      pending = { address: pc + instruction.size, sp, from: pc };
    hooks.instructionLimit = state.instructions < instructions ? state.instructions + 1 : Infinity;
    if (hooks.instructionLimit === Infinity) board.stop();
  };
  board.run(2);
  return result;
}
