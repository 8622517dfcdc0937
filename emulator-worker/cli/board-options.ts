import { Board, BoardError, ENGINE_NAMES, PART_NAMES, type Wiring } from '../board';
import { matchCodes, optionsToRaise } from '../board/fail-on';
import { matchName } from '../board/names';
import { FirmwareError, MAX_FIRMWARE_BYTES } from '../firmware';
import { MAX_BOARD_FILE_BYTES, readBoardFile } from '../formats/board-file/read';
import { CRYSTAL } from '../formats/scenario/fields';
import type { Remark } from '../formats/yaml/read';
import { formatHz, formatSeconds, hex } from '../kernel';
import type { Simulation } from '../simulation/simulation';
import { readLimited } from './files';
import { tell } from './messages';
import { type Arguments, lastValue, parsePinSetting } from './options';

export const BOARD_OPTIONS = [
  'part',
  'crystal',
  'board',
  'engine',
  'set',
  'check-uninitialized',
  'stand-alone',
  'fail-on',
] as const;

type BoardValues = Arguments<(typeof BOARD_OPTIONS)[number]>['values'];

export function readWiring(path: string, remark: Remark): Wiring {
  const bytes = readLimited(path, MAX_BOARD_FILE_BYTES, 'a board file');
  try {
    return readBoardFile(bytes, (message) => remark(`${path}: ${message}`));
  } catch (error) {
    throw error instanceof BoardError ? new BoardError(`${path}: ${error.message}`) : error;
  }
}

function engineOf(values: BoardValues): (typeof ENGINE_NAMES)[number] {
  return matchName(values.engine.at(-1) ?? 'translator', ENGINE_NAMES, 'engine');
}

export function makeBoard(firmwarePath: string, values: BoardValues): Board {
  const boardPath = values.board.at(-1);
  const settings = values.set.map(parsePinSetting);
  const options = {
    part: values.part.at(-1),
    crystal: lastValue(CRYSTAL, '--crystal', values.crystal.slice(-1)),
    engine: engineOf(values),
    checkUninitialized: values['check-uninitialized'].length > 0,
    standAlone: values['stand-alone'].length > 0,
    ...optionsToRaise(matchCodes(values['fail-on'])),
    wiring: boardPath === undefined ? undefined : readWiring(boardPath, tell),
    firmware: readLimited(firmwarePath, MAX_FIRMWARE_BYTES, 'firmware'),
  };
  try {
    const board = new Board(options);
    for (const { pin, value, seconds } of settings) board.setPin(pin, value, seconds);
    return board;
  } catch (error) {
    throw error instanceof FirmwareError ? new BoardError(`${firmwarePath}: ${error.message}`) : error;
  }
}

/** Tells of the load, and from then on of each diagnostic and of the crystal that `auto` picks. Returns a poll for the last. */
export function narrate(simulation: Simulation, values: BoardValues): () => void {
  const { board } = simulation;
  for (const note of board.notes) tell(note);
  if (board.processor.engine !== engineOf(values))
    tell('WebAssembly is not available, so the interpreter runs.');
  const { part, reasons } = board;
  if (reasons.part && part.name !== PART_NAMES[0])
    tell(`The part is taken to be the ${part.name}, because ${reasons.part}. --part sets another.`);
  let shownHz: number | null = null;
  const showCrystal = (): void => {
    const { crystalHz } = board;
    if (!reasons.crystal || crystalHz === null || crystalHz === shownHz) return;
    shownHz = crystalHz;
    tell(
      `The crystal is taken to be ${formatHz(crystalHz)}, because ${reasons.crystal}. --crystal sets another.`,
    );
  };
  const show = ({ code, seconds, pc, message }: Board['diagnostics'][number]): void => {
    const place = seconds === 0 ? '' : `, pc ${hex(pc)}`;
    tell(`${code} at ${formatSeconds(seconds)}${place}: ${message}`);
  };
  board.diagnostics.forEach(show);
  board.diagnosed.on((diagnostic) => simulation.replaying || show(diagnostic));
  return showCrystal;
}
