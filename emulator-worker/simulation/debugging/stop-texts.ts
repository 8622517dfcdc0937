// Sentences on why the board stands where it does.
import { type Board, nameOfException } from '../../board';
import type { Stop } from '../../debug/debugger';
import { spinsAt } from '../../debug/stepper';
import { hex } from '../../kernel';
import { accessText } from './last-write';
import type { Target } from './placing';
import type { Points } from './points';

/** Such as `, in the handler of HardFault`. */
function handlerText(board: Board): string {
  const { exception } = board.processor.state;
  return exception === 0 ? '' : `, in the handler of ${nameOfException(board.part, exception)}`;
}

export function steppingText({ board, debug, inspector }: Target): string | null {
  const core = board.processor;
  const { pc } = core.state;
  if (!debug.stepping) return null;
  const doing = core.sleeping ? 'asleep' : spinsAt(core, pc) ? 'in an endless loop' : 'still running';
  const place = inspector.describe(pc).function ?? hex(pc);
  return `The step has not ended: the core is ${doing} in ${place}${handlerText(board)}. Pause (F6) ends it.`;
}

export function stopText(
  { board, inspector }: Target,
  points: Points,
  stop: Stop,
  direction: 'forwards' | 'backwards',
): string | null {
  switch (stop.reason) {
    case 'breakpoint':
      return 'Stopped at a breakpoint.';
    case 'watchpoint': {
      const verb = direction === 'forwards' ? 'has just been' : 'is about to be';
      return `Watchpoint: ${points.titleOf(stop.range)} ${verb} ${accessText(inspector, stop.access)}.`;
    }
    case 'diagnostic': {
      const { code, count } = stop.diagnostic;
      return `Stopped by the diagnostic ${code}${count > 1 ? `, raised ${count} times now` : ''}.`;
    }
    case 'history-start':
      return 'This is the start of the recorded past.';
    case 'exit':
      return 'The firmware has exited.';
    case 'step': {
      const core = board.processor;
      return spinsAt(core, core.state.pc) ? `This is an endless loop${handlerText(board)}.` : null;
    }
  }
}
