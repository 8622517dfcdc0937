import { BoardError } from '../board';
import { drainUarts } from '../board/drain-uarts';
import { matchCodes, watchCodes } from '../board/fail-on';
import { TIME, UART } from '../formats/scenario/fields';
import { streamVcd } from '../instruments/vcd';
import { runInSteps } from '../simulation/run-until';
import { Simulation } from '../simulation/simulation';
import { BOARD_OPTIONS, makeBoard, narrate } from './board-options';
import { attachImages, IMAGE_OPTIONS } from './images';
import { tell } from './messages';
import { type Arguments, lastValue, readArguments, tellOfRepeats } from './options';
import { OutputFile } from './output-file';
import { refuseOverwriting, type Roles } from './overwriting';
import { Streams } from './streams';

export const RUN_OPTIONS = [
  ...BOARD_OPTIONS,
  ...IMAGE_OPTIONS,
  'for',
  'uart',
  'report',
  'vcd',
  'itm',
] as const;
const FAILED_STATUS = 1;
const STANDARD_INPUT = 0;

/** Returns a function that writes out what has gathered. */
function gatherItm({ serial }: Simulation, file: OutputFile): () => void {
  const gathered: number[] = [];
  serial.heard.on((port, bytes) => port === 'itm' && gathered.push(...bytes));
  return () => gathered.length > 0 && file.write(Uint8Array.from(gathered.splice(0)));
}

/** A shell sees only the low byte, which must not turn a failure into success. */
function shellStatus(status: number): number {
  return status === 0 ? 0 : status & 0xff || 1;
}

/** One that fails does not keep the others from being done. Then throws the first error, earlier ones included. */
function doAll(actions: readonly (() => void)[], errors: unknown[]): void {
  for (const action of actions) {
    try {
      action();
    } catch (error) {
      errors.push(error);
    }
  }
  for (const error of errors.slice(1))
    if (error instanceof BoardError && error !== errors[0]) tell(error.message);
  if (errors.length > 0) throw errors[0];
}

export interface Run {
  readonly simulation: Simulation;
  readonly streams: Streams;
  /** The time that `--for` gives. */
  readonly end: bigint | undefined;
  /** The code that `--fail-on` has met. It ends the run. */
  failedOn?: string;
}

async function runSlices(run: Run): Promise<void> {
  const { simulation, streams, end } = run;
  const done = (): boolean => streams.ended || run.failedOn !== undefined;
  const slices = runInSteps(simulation, { end, done, step: () => streams.sliceLength() });
  for (let next = slices.next(); !next.done && !streams.ended;) {
    await streams.takeInput();
    next = slices.next();
    await streams.giveOutput();
  }
}

export function runCommand(args: string[]): Promise<number> {
  return runBoard('run', readArguments(args, RUN_OPTIONS), runSlices);
}

/** Sets up the board, its streams and its files, lets `drive` run it, and returns the exit status. */
export async function runBoard(
  command: string,
  { positionals, values }: Arguments<(typeof RUN_OPTIONS)[number]>,
  drive: (run: Run) => Promise<void>,
): Promise<number> {
  const [firmwarePath, extra] = positionals;
  if (firmwarePath === undefined)
    throw new BoardError(`${command} needs a firmware file: k10board ${command} FIRMWARE.`);
  if (extra !== undefined)
    throw new BoardError(`${command} takes one firmware file, but ${extra} follows ${firmwarePath}.`);
  const end = lastValue(TIME, '--for', values.for);
  const uart = lastValue(UART, '--uart', values.uart);
  const [reportPath, vcdPath, itmPath] = [values.report.at(-1), values.vcd.at(-1), values.itm.at(-1)];
  const board = makeBoard(firmwarePath, values);
  const outputs: Roles = [
    ['the report', reportPath],
    ['the waveform file', vcdPath],
    ['the ITM file', itmPath],
  ];
  const inputs: Roles = [
    ['the firmware', firmwarePath],
    ['the board file', values.board.at(-1)],
    ['standard input', STANDARD_INPUT],
  ];
  refuseOverwriting(outputs, inputs);
  const saveImages = attachImages(board, values, { outputs, inputs });
  const [reportFile, vcdFile, itmFile] = [reportPath, vcdPath, itmPath].map((path) =>
    path === undefined ? undefined : new OutputFile(path),
  );
  const finishVcd = vcdFile && streamVcd(board, (text) => vcdFile.write(text));
  const simulation = new Simulation(board);
  simulation.serial.mainUart = uart;
  const flushItm = itmFile && gatherItm(simulation, itmFile);
  const showCrystal = narrate(simulation, values);
  const streams = new Streams(simulation, () => {
    showCrystal();
    flushItm?.();
  });
  const run: Run = { simulation, streams, end };
  watchCodes(board, matchCodes(values['fail-on']), ({ code }) => {
    run.failedOn ??= code;
    board.stop();
  });
  const finishers = [
    ...saveImages,
    () => reportFile?.finish(`${JSON.stringify(board.report(), null, 2)}\n`),
    () => {
      finishVcd?.();
      vcdFile?.finish();
    },
    () => {
      flushItm?.();
      itmFile?.finish();
    },
  ];
  tellOfRepeats(values);
  const errors: unknown[] = [];
  try {
    await drive(run).finally(() => streams.closeInput());
  } catch (error) {
    // A run that could not begin has nothing to put in the place of the old files.
    if (board.picoseconds === 0n) throw error;
    errors.push(error);
  }
  doAll(finishers, errors);
  if (streams.interruption.status) return streams.interruption.status;
  const status = board.exitStatus;
  if (status !== null) drainUarts(board);
  await streams.flush();
  if (!run.failedOn) return shellStatus(status ?? 0);
  tell(`The run has failed on ${run.failedOn}, as --fail-on asks.`);
  return FAILED_STATUS;
}
