import { Board, BoardError } from '../../board';
import { readBoardFile } from '../../formats/board-file/read';
import { readScenario } from '../../formats/scenario/read';
import { writeScenario } from '../../formats/scenario/write';
import { boardOptionsOf, runScenario } from '../run';
import { momentsToCheck, withPinChecks } from './pin-checks';
import { surveyPins } from './pin-survey';
import type { Recording, Rehearsal } from './protocol';

/** Runs a scenario from its text on a new board, as `k10board test` would, and adds what the pins did as checks. */
function survey(text: string, files: Recording['files']): Rehearsal {
  const refuse = (path: string): never => {
    throw new BoardError(`The recording has no file ${path}.`);
  };
  const read = (path: string): Uint8Array => files.get(path) ?? refuse(path);
  try {
    const scenario = readScenario(new TextEncoder().encode(text));
    const wiring = scenario.board === undefined ? undefined : readBoardFile(read(scenario.board));
    const board = new Board({ firmware: read(scenario.firmware), wiring, ...boardOptionsOf(scenario) });
    const found = surveyPins(board, momentsToCheck(scenario.steps));
    const ends: bigint[] = [];
    const failure = runScenario(board, scenario, { read, write: refuse, same: Object.is }, () =>
      ends.push(board.picoseconds),
    );
    if (failure)
      return {
        text,
        failure: `Line ${failure.step.line} expects ${failure.expected}, but gets ${failure.actual}.`,
      };
    return {
      text: writeScenario({ ...scenario, steps: withPinChecks(scenario.steps, ends, found) }),
      failure,
    };
  } catch (error) {
    if (error instanceof BoardError) return { text, failure: error.message };
    throw error;
  }
}

/** The verdict is that of the very text that it returns. */
export function rehearse(draft: string, files: Recording['files']): Rehearsal {
  const { text, failure } = survey(draft, files);
  return { text, failure: text === draft ? failure : survey(text, files).failure };
}
