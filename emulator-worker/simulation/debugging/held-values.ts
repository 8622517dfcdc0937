// "Who last wrote this?" for a value that has no address: a core register, or a local that lives in one.
import { CORE_REGISTER_NAMES, type CoreRegisterName } from '../../cpu';
import type { History } from '../../debug/history';
import type { InspectedValue } from '../../debug/inspect';
import { findLast, findLastInstruction, type Found, type Search } from '../../debug/search';
import { hex } from '../../kernel';
import type { Target } from './placing';

/** What is found is a sentence on that moment. */
type Change = Search<Found<string> | null>;

/** Handlers that have come and gone are passed over, as they put back what they use. */
function* registerChange({ board }: Target, history: History, name: CoreRegisterName): Change {
  const { state, nvic, hooks } = board.processor;
  const [value, { exception }] = [board.readRegister(name), state];
  const active = Array.from(
    { length: nvic.exceptionCount },
    (_, each) => each === 0 || nvic.is('active', each),
  );
  const entry =
    exception === 0
      ? null
      : yield* findLast<number>(board, history, (heard) =>
          hooks.entered.on((each) => each === exception && heard(state.instructions)),
        );
  return yield* findLastInstruction(board, history, () => {
    if (
      !active[state.exception] ||
      (entry && state.exception === exception && state.instructions < entry.what)
    )
      return null;
    const before = board.readRegister(name);
    return before === value
      ? null
      : `Last change: ${name} is about to go from ${hex(before)} to ${hex(value)}.`;
  });
}

/** A pointer is shown with what it points to, which is no part of it. */
function ownText({ type, text }: InspectedValue): string {
  return type.endsWith('*') && !text.startsWith('<') ? text.split(' ')[0] : text;
}

/** It follows the local from register to register, in its own call of its function. */
function localChange(
  { board, inspector }: Target,
  history: History,
  expression: string,
  frame: number,
): Change {
  const { debugInfo: info, processor } = board;
  const stack = inspector.callStack();
  const { function: name, cfa, address, interrupted } = stack[frame];
  const innermost = stack.findLastIndex(({ inlined }, index) => index < frame && !inlined) + 1;
  const calling = innermost > 0 && !interrupted && !stack[innermost].interrupted;
  const owner = info.functionAt(calling ? address - 2 : address);
  if (!owner) throw new Error(`The debug data does not say which function ${expression} belongs to.`);
  const value = ownText(inspector.evaluate(expression, frame));
  /** By address: how many frames the function has there, inlined calls included. Outside it, none. */
  const depths = new Map<number, number>();
  return findLastInstruction(board, history, () => {
    const { pc } = processor.state;
    if (!depths.has(pc)) {
      const here = info.functionAt(pc);
      depths.set(pc, here?.start === owner.start ? here.inlined.length + 1 : 0);
    }
    const depth = depths.get(pc);
    const frames = depth ? inspector.callStack(depth) : [];
    if (frames.at(-1)?.cfa !== cfa) return null;
    const index = frames.findIndex((each) => each.function === name);
    const before = index < 0 ? null : inspector.evaluate(expression, index);
    if (before && ownText(before) !== value) {
      const known = !before.error && !before.text.startsWith('<');
      return `Last change: ${expression} is about to ${known ? `go from ${ownText(before)} to` : 'become'} ${value}.`;
    }
    return pc === owner.start
      ? `${expression} has not changed since this call of ${owner.name} began.`
      : null;
  });
}

/** Null for an expression that is neither a core register nor a part of a local outside memory. */
export function lastChange(
  target: Target,
  history: History,
  expression: string,
  frame: number,
): Change | null {
  const { address, error, text } = target.inspector.evaluate(expression, frame);
  if (error || address !== null) return null;
  const register = CORE_REGISTER_NAMES.find((name) => `$${name}` === expression.toLowerCase());
  if (register && frame === 0) return registerChange(target, history, register);
  const [, root] = /^(\w+)[\w.[\]]*$/.exec(expression) ?? [];
  if (!register && !target.inspector.locals(frame).some(({ name }) => name === root)) return null;
  if (text.startsWith('<')) throw new Error(`${expression} is optimised out here.`);
  return localChange(target, history, expression, frame);
}
