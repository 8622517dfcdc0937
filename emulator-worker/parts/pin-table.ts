import type { PackagePin } from './part';

function kindOf(name: string): PackagePin['kind'] {
  if (name.startsWith('PT')) return 'port';
  if (name === 'RESET_b') return 'reset';
  return /^V(DD|SS|BAT|REF[HL])/.test(name) ? 'supply' : 'analog';
}

/**
 * `table` has a line for each pin from pin 1, with its functions for MUX 0 to 7. `balls` has a word for each pin.
 * In both, `-` stands for none.
 */
export function readPinTable(table: string, balls = ''): PackagePin[] {
  const ballNames = balls.trim().split(/\s/);
  return table
    .trim()
    .split('\n')
    .map((line, index) => {
      const functions = line.split(' ').map((cell) => (cell === '-' ? [] : cell.split('/')));
      const [name] = functions[1] ?? functions[0];
      const ball = ballNames[index] && ballNames[index] !== '-' ? ballNames[index] : null;
      return { number: index + 1, ball, name, kind: kindOf(name), functions };
    });
}
