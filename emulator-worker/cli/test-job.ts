// One scenario, from its file to its result. It runs in a worker thread, or in the main one.
import { basename } from 'node:path';
import { Board, BoardError } from '../board';
import { type CodeOrAny, optionsToRaise } from '../board/fail-on';
import type { EngineName } from '../cpu';
import { FirmwareError, MAX_FIRMWARE_BYTES } from '../firmware';
import { momentLink } from '../formats/link/link';
import { expectedCodes, type Scenario, type Step } from '../formats/scenario/steps';
import { stepText } from '../formats/scenario/write';
import type { Remark } from '../formats/yaml/read';
import { DIAGNOSTIC_CODES, formatSeconds } from '../kernel';
import { type Coverage, recordCoverage } from '../scenario/coverage';
import { boardOptionsOf, type Failure, runScenario } from '../scenario/run';
import { readWiring } from './board-options';
import { readLimited } from './files';
import { beside, filesBeside, loadScenario } from './scenario-files';

export interface Job {
  readonly path: string;
  readonly engine: EngineName;
  readonly pageUrl: string;
  readonly coverage: boolean;
  readonly standAlone: boolean;
  readonly failOn: readonly CodeOrAny[];
  /** The identities of the files that any scenario reads. */
  readonly inputs: ReadonlySet<string | null>;
}

export interface FailureReport extends Omit<Failure, 'step'> {
  readonly step: string;
  /** Null for a step that `--fail-on` has added. */
  readonly place: { readonly number: number; readonly line: number } | null;
  readonly exitStatus: number | null;
  /** Or a sentence on why there is none. */
  readonly link: string;
}

export interface Result {
  readonly path: string;
  readonly name: string;
  readonly wallSeconds: number;
  readonly virtualSeconds: number;
  readonly diagnostics: readonly string[];
  /** On what its files may not mean as they were typed. */
  readonly remarks: readonly string[];
  readonly failure?: FailureReport;
  /** Why it could not be run. */
  readonly error?: string;
  readonly coverage?: Coverage;
}

function makeBoard({ path, engine, standAlone, failOn }: Job, scenario: Scenario, remark: Remark): Board {
  const firmwarePath = beside(path, scenario.firmware);
  try {
    return new Board({
      firmware: readLimited(firmwarePath, MAX_FIRMWARE_BYTES, 'firmware'),
      wiring: scenario.board === undefined ? undefined : readWiring(beside(path, scenario.board), remark),
      ...boardOptionsOf(scenario),
      ...optionsToRaise(failOn),
      ...(standAlone && { standAlone }),
      engine,
    });
  } catch (error) {
    throw error instanceof FirmwareError ? new BoardError(`${firmwarePath}: ${error.message}`) : error;
  }
}

/** `any` is every code here, not only those of the first release, but for those that a step expects. */
function forbidding(scenario: Scenario, codes: readonly CodeOrAny[]): Scenario {
  const expected = expectedCodes(scenario);
  const added = DIAGNOSTIC_CODES.filter(
    (code) => codes.includes(code) || (codes.includes('any') && !expected.includes(code)),
  ).map((code): Step => ({ kind: 'forbid-diagnostic', code: [code] }));
  return { ...scenario, steps: [...added, ...scenario.steps] };
}

function linkTo(board: Board, pageUrl: string, name: string): string {
  try {
    return momentLink(board, pageUrl, { name });
  } catch (error) {
    if (error instanceof BoardError) return `none. ${error.message}`;
    throw error;
  }
}

function report(job: Job, scenario: Scenario, board: Board, { step, ...rest }: Failure): FailureReport {
  return {
    ...rest,
    step: stepText(step) + (step.label === undefined ? '' : ` (${step.label})`),
    place: step.line === undefined ? null : { number: scenario.steps.indexOf(step) + 1, line: step.line },
    exitStatus: board.exitStatus,
    link: linkTo(board, job.pageUrl, basename(scenario.firmware)),
  };
}

export function runJob(job: Job): Result {
  const { path } = job;
  const started = performance.now();
  let name = path;
  let board: Board | undefined;
  const remarks: string[] = [];
  const result = (rest: Partial<Result>): Result => ({
    path,
    name,
    remarks,
    wallSeconds: (performance.now() - started) / 1000,
    virtualSeconds: board?.seconds ?? 0,
    diagnostics: (board?.diagnostics ?? []).map(
      ({ code, seconds, message }) => `${code} at ${formatSeconds(seconds)}: ${message}`,
    ),
    ...rest,
  });
  try {
    const scenario = loadScenario(path, (message) => remarks.push(`${path}: ${message}`));
    name = scenario.name ?? path;
    board = makeBoard(job, scenario, (message) => remarks.push(message));
    const coverage = job.coverage ? recordCoverage(board) : undefined;
    const failure = runScenario(board, forbidding(scenario, job.failOn), filesBeside(path, job.inputs));
    return result({ coverage, failure: failure ? report(job, scenario, board, failure) : undefined });
  } catch (error) {
    if (!(error instanceof BoardError)) throw error;
    return result({
      error: error.message.startsWith(`${path}: `) ? error.message : `${path}: ${error.message}`,
    });
  }
}
