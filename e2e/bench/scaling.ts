// A ten times longer run of the command must cost ten times the time, and no more memory.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { COMMAND, timeNode } from './command';
import { median, repeat, type Table } from './table';

/** Long enough for the heap to reach its working size. */
const SHORT_RUN_MS = 1000;
const FOLDERS = ['../firmware/busy-pins', '../../public/demos/oled'];
const PEAK_MARK = 'peak kilobytes ';
const WITH_PEAK = `
  process.on('exit', () => fs.writeSync(1, '\\n${PEAK_MARK}' + process.resourceUsage().maxRSS));
  require(process.argv[1]);`;

interface Cost {
  readonly milliseconds: number;
  readonly kilobytes: number;
}

async function costOf(folder: string, seconds: number): Promise<Cost> {
  const path = (file: string): string => fileURLToPath(new URL(`${folder}/${file}`, import.meta.url));
  const board = existsSync(path('board.yaml')) ? ['--board', path('board.yaml')] : [];
  const run = ['run', path(`${folder.split('/').at(-1)}.elf`), ...board, '--for', `${seconds}s`];
  let tail = '';
  const milliseconds = await timeNode(
    ['-e', WITH_PEAK, COMMAND, ...run],
    (bytes) => (tail = (tail + bytes.toString('latin1')).slice(-100)),
  );
  return { milliseconds, kilobytes: Number(tail.split(PEAK_MARK)[1]) };
}

export async function benchScaling(table: Table): Promise<void> {
  table.heading('A ten times longer run', ['time', 'peak memory']);
  for (const folder of FOLDERS) {
    let seconds = 1;
    while ((await costOf(folder, seconds)).milliseconds < SHORT_RUN_MS) seconds *= 2;
    const ratios = await repeat(async () => {
      const [short, long] = [await costOf(folder, seconds), await costOf(folder, 10 * seconds)];
      return [long.milliseconds / short.milliseconds, long.kilobytes / short.kilobytes];
    });
    const medians = [0, 1].map((column) => median(ratios.map((each) => each[column])));
    table.row(folder.split('/').at(-1) ?? '', medians, { most: 10 }, { most: 1.1 });
  }
}
