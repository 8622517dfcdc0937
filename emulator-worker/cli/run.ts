import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Board, BoardError } from '../board';
import { drainUarts } from '../board/drain-uarts';
import { matchCodes, watchCodes } from '../board/fail-on';
import { streamVcd } from '../instruments/vcd';
import { MILLISECOND } from '../kernel';
import { BOARD_OPTIONS, makeBoard, narrate } from './board-options';
import { attachImages, IMAGE_OPTIONS } from './images';
import { Interruption } from './interruption';
import { tell } from './messages';
import { type Arguments, parseTime, parseUart, readArguments, tellOfRepeats } from './options';
import { OutputFile } from './output-file';
import { refuseOverwriting, type Roles } from './overwriting';
import { SerialLink } from './serial-link';
import { openStandardInput } from './standard-input';
import { StandardOutput } from './standard-output';

export const RUN_OPTIONS = [
  ...BOARD_OPTIONS,
  ...IMAGE_OPTIONS,
  'for',
  'uart',
  'report',
  'vcd',
  'itm',
] as const;
/** Wall time between looks at signals. */
export const TURN_MILLISECONDS = 20;
const FAILED_STATUS = 1;
const STANDARD_INPUT = 0;

/** Depends on virtual time alone, so that input arrives at the same moments in every run. Short at start-up. */
export function sliceEnd({ board, link, end }: Session): bigint {
  const longest = link.busy ? 20 : 100;
  const milliseconds = Math.min(Math.max(Math.floor(board.seconds * 100), 1), longest);
  const next = board.picoseconds + BigInt(milliseconds * MILLISECOND);
  return end !== undefined && end < next ? end : next;
}

/** Returns a function that writes out what has gathered. */
function recordItm(board: Board, file: OutputFile, replaying: () => boolean): () => void {
  const gathered: number[] = [];
  board.traced.on((_, bytes) => replaying() || gathered.push(...bytes));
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

export interface Session {
  readonly board: Board;
  readonly link: SerialLink;
  readonly output: StandardOutput;
  readonly interruption: Interruption;
  readonly afterSlice: () => void;
  /** The time that `--for` gives. */
  readonly end: bigint | undefined;
  /** While this holds, the board repeats its past, and nothing that it puts out is passed on. */
  replaying: () => boolean;
  /** The code that `--fail-on` has met. It ends the run. */
  failedOn?: string;
}

async function runSlices(session: Session): Promise<void> {
  const { board, link, output, interruption, afterSlice, end } = session;
  let lastTurn = performance.now();
  while (board.exitStatus === null && !interruption.signal && !output.closed && !session.failedOn) {
    if (end !== undefined && board.picoseconds >= end) return;
    if (link.hungry) await link.feed();
    board.runUntil(sliceEnd(session));
    afterSlice();
    if (!output.empty) await interruption.unless(output.flush());
    if (performance.now() - lastTurn < TURN_MILLISECONDS) continue;
    await nextTurn();
    lastTurn = performance.now();
  }
}

export function runCommand(args: string[]): Promise<number> {
  return runBoard('run', readArguments(args, RUN_OPTIONS), runSlices);
}

/** Sets up the board, its streams and its files, lets `drive` run it, and returns the exit status. */
export async function runBoard(
  command: string,
  { positionals, values }: Arguments<(typeof RUN_OPTIONS)[number]>,
  drive: (session: Session) => Promise<void>,
): Promise<number> {
  const [firmwarePath, extra] = positionals;
  if (firmwarePath === undefined)
    throw new BoardError(`${command} needs a firmware file: k10board ${command} FIRMWARE.`);
  if (extra !== undefined)
    throw new BoardError(`${command} takes one firmware file, but ${extra} follows ${firmwarePath}.`);
  const end = values.for.map((text) => parseTime(text, '--for')).at(-1);
  const uart = values.uart.map(parseUart).at(-1);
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
  const replaying = (): boolean => session.replaying();
  const flushItm = itmFile && recordItm(board, itmFile, replaying);

  const interruption = new Interruption();
  const output = new StandardOutput();
  const print = (byte: number): void => {
    if (replaying()) return;
    output.add(byte);
    if (output.full) board.stop();
  };
  board.printed.on((bytes) => bytes.forEach(print));
  const link = new SerialLink(
    board,
    uart,
    () => openStandardInput(() => interruption.raise('SIGINT')),
    print,
  );
  const showCrystal = narrate(board, values, replaying);
  const afterSlice = (): void => {
    showCrystal();
    flushItm?.();
  };
  const session: Session = { board, link, output, interruption, afterSlice, end, replaying: () => false };
  watchCodes(board, matchCodes(values['fail-on']), ({ code }) => {
    session.failedOn ??= code;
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
    await drive(session).finally(() => link.close());
  } catch (error) {
    // A run that could not begin has nothing to put in the place of the old files.
    if (board.picoseconds === 0n) throw error;
    errors.push(error);
  }
  doAll(finishers, errors);
  if (interruption.status) return interruption.status;
  const status = board.exitStatus;
  if (status !== null) drainUarts(board);
  await interruption.unless(output.flush());
  if (!session.failedOn) return shellStatus(status ?? 0);
  tell(`The run has failed on ${session.failedOn}, as --fail-on asks.`);
  return FAILED_STATUS;
}
