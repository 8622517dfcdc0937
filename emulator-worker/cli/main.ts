import { version } from '../../package.json';
import { BoardError } from '../board';
import { help } from './help';
import { standardStream, tell } from './messages';
import { runCommand } from './run';
import { serveCommand } from './serve';

const COMMANDS = new Map([
  ['run', runCommand],
  ['serve', serveCommand],
  ['gdb', async (args: string[]) => (await import('./gdb')).gdbCommand(args)],
  ['test', async (args: string[]) => (await import('./test')).testCommand(args)],
]);
const USAGE_STATUS = 2;
/** EX_SOFTWARE, so that a script can tell a fault of the emulator from one of the firmware. */
const INTERNAL_ERROR_STATUS = 70;

function print(text: string): Promise<number> {
  return new Promise((resolve) => standardStream('stdout').write(text, () => resolve(0)));
}

async function main(args: string[]): Promise<number> {
  const [name, ...rest] = args;
  const options = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  if (name === 'help') return print(help(rest[0]));
  if (options.includes('--help') || options.includes('-h')) return print(help(name));
  if (options.includes('--version') || name === '-v') return print(`${version}\n`);
  const command = COMMANDS.get(name);
  if (command) return command(rest);
  const cause = name === undefined ? 'A command is needed' : `Unknown command "${name}"`;
  throw new BoardError(`${cause}. The commands are ${[...COMMANDS.keys()].join(', ')}; see k10board --help.`);
}

function explain(error: unknown): number {
  if (error instanceof BoardError) {
    tell(error.message);
    return USAGE_STATUS;
  }
  const text = error instanceof Error ? (error.stack ?? error.message) : String(error);
  for (const line of `Internal error: ${text}`.split('\n')) tell(line);
  return INTERNAL_ERROR_STATUS;
}

void main(process.argv.slice(2))
  .catch(explain)
  .then((status) => standardStream('stderr').write('', () => process.exit(status)));
