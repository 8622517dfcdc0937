// The commands behind GDB's `monitor`.
import { type Board, BoardError } from '../../board';
import { formatSeconds } from '../../kernel';

export const MONITOR_HELP = `monitor reset [halt]   Pulse the reset pin. The core stays halted
monitor power-cycle    Cut the power and restore it. The core stays halted
monitor time           Show the virtual time and the core's counts
`;

/** Returns the text to show. */
export function monitor(board: Board, command: string): string {
  switch (command.trim().toLowerCase().split(/\s+/).join(' ')) {
    case 'reset':
    case 'reset halt':
    case 'reset init':
      board.reset();
      return '';
    case 'power-cycle':
      board.powerCycle();
      return '';
    case 'halt':
      return '';
    case 'time': {
      const { cycles, instructions } = board.processor;
      return `${formatSeconds(board.seconds, 9)}, ${cycles} cycles, ${instructions} instructions\n`;
    }
    case '':
    case 'help':
      return MONITOR_HELP;
    default:
      throw new BoardError('Unknown monitor command');
  }
}
