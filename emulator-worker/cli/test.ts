import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { type MessagePort, parentPort, Worker } from 'node:worker_threads';
import { BoardError, ENGINE_NAMES } from '../board';
import { matchCodes } from '../board/fail-on';
import { matchName } from '../board/names';
import { addCoverage, type Coverage, toLcov } from '../scenario/coverage';
import { identity } from './files';
import { Interruption } from './interruption';
import { LOOPBACK } from './listen';
import { standardStream, tell } from './messages';
import { readArguments, tellOfRepeats } from './options';
import { OutputFile } from './output-file';
import { headOf, refuseOverwriting } from './overwriting';
import { filesOf } from './scenario-files';
import { DEFAULT_PORT } from './serve';
import { findScenarios, parseShard } from './test-files';
import { type Job, type Result, runJob } from './test-job';
import { progressText, summaryText, toJUnit } from './test-report';

const TEST_OPTIONS = [
  'junit',
  'shard',
  'coverage',
  'jobs',
  'page-url',
  'engine',
  'stand-alone',
  'fail-on',
] as const;
const [FAILED_STATUS, UNUSABLE_STATUS] = [1, 2];

function parseJobs(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new BoardError(`--jobs takes a number from 1 to 999, not "${text}".`);
}

function parsePageUrl(text: string): string {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return new URL(text).href;
  throw new BoardError(`--page-url takes the address of the page, from http:// or https://, not "${text}".`);
}

/** Stands for a result that is not there. It is an error, so that a stopped run never reads as a pass. */
function unfinished(path: string, error = 'The run was stopped before this scenario ended.'): Result {
  return { path, name: path, wallSeconds: 0, virtualSeconds: 0, diagnostics: [], remarks: [], error };
}

/** If they cannot be found, an earlier run's JUnit file must not stay to say that they passed. */
function findOrRetract(paths: readonly string[], junitPath: string | undefined): string[] {
  try {
    return findScenarios(paths);
  } catch (error) {
    if (error instanceof BoardError && junitPath !== undefined && headOf(junitPath).includes('<testsuites'))
      new OutputFile(junitPath).finish(toJUnit([unfinished(paths.join(' '), error.message)], 0));
    throw error;
  }
}

function print(text: string): Promise<unknown> {
  return new Promise((resolve) => standardStream('stdout').write(text, resolve));
}

/** A worker thread is this same command, started again. It serves until it is terminated. */
function serveJobs(port: MessagePort): Promise<never> {
  return new Promise(() => port.on('message', (job: Job) => port.postMessage(runJob(job))));
}

type Finished = (result: Result) => Promise<unknown>;

async function runHere(jobs: Job[], finished: Finished): Promise<void> {
  for (const job of jobs) await finished(runJob(job));
}

/** Each thread takes the next job when it is free. */
async function runInThreads(jobs: Job[], threads: number, finished: Finished): Promise<void> {
  const queue = jobs.values();
  const work = async (): Promise<void> => {
    const worker = new Worker(new URL(import.meta.url), { argv: ['test'] });
    for (const job of queue) {
      worker.postMessage(job);
      const [result] = await once(worker, 'message');
      await finished(result);
    }
    await worker.terminate();
  };
  await Promise.all(jobs.slice(0, threads).map(work));
}

export async function testCommand(args: string[]): Promise<number> {
  if (parentPort) return serveJobs(parentPort);
  const started = performance.now();
  const { positionals, values } = readArguments(args, TEST_OPTIONS);
  if (positionals.length === 0)
    throw new BoardError('test needs a scenario file or a folder: k10board test SCENARIO...');
  const inShard = parseShard(values.shard.at(-1) ?? '1/1');
  const threads = values.jobs.map(parseJobs).at(-1) ?? availableParallelism();
  const [junitPath, coveragePath] = [values.junit.at(-1), values.coverage.at(-1)];
  const options = {
    engine: matchName(values.engine.at(-1) ?? 'translator', ENGINE_NAMES, 'engine'),
    pageUrl: parsePageUrl(values['page-url'].at(-1) ?? `http://${LOOPBACK}:${DEFAULT_PORT}/`),
    coverage: coveragePath !== undefined,
    standAlone: values['stand-alone'].length > 0,
    failOn: matchCodes(values['fail-on']),
  };
  const all = findOrRetract(positionals, junitPath);
  const named = all.map(filesOf);
  const read = named.flatMap((files) => files.read);
  refuseOverwriting(
    [
      ['the JUnit file', junitPath],
      ['the coverage file', coveragePath],
    ],
    [
      ...read.map((path) => ['an input', path] as const),
      ...named.flatMap((files) => files.written).map((path) => ['a screenshot', path] as const),
    ],
  );
  const [junitFile, coverageFile] = [junitPath, coveragePath].map((path) =>
    path === undefined ? undefined : new OutputFile(path),
  );

  tellOfRepeats(values);
  const inputs = new Set(read.map(identity));
  const jobs = all.filter((_, index) => inShard(index)).map((path) => ({ path, inputs, ...options }));
  const byPath = new Map<string, Result>();
  const coverage: Coverage = new Map();
  const results = (): Result[] => jobs.map(({ path }) => byPath.get(path) ?? unfinished(path));
  const seconds = (): number => (performance.now() - started) / 1000;
  // The files are kept true all along, as a kill leaves no time to write them.
  const updateJUnit = (): unknown =>
    junitFile?.replaceable && junitFile.finish(toJUnit(results(), seconds()));
  // A scenario that runs in this thread would keep a signal's handler waiting.
  const threaded = Math.min(threads, jobs.length) > 1 || (junitFile ?? coverageFile) !== undefined;
  const interruption = threaded ? new Interruption() : undefined;
  updateJUnit();
  if (coverageFile?.replaceable) coverageFile.finish();

  const finished: Finished = async ({ coverage: covered, ...result }) => {
    if (interruption?.signal) return;
    byPath.set(result.path, result);
    updateJUnit();
    result.remarks.forEach(tell);
    if (covered) addCoverage(coverage, covered);
    if (covered?.size === 0)
      tell(
        `${result.path}: The firmware has no line table, and so no coverage. Use an ELF file built with -g.`,
      );
    await print(progressText(result, byPath.size, jobs.length));
    if (result.error !== undefined) tell(result.error);
  };
  await (interruption?.unless(runInThreads(jobs, threads, finished)) ?? runHere(jobs, finished));

  junitFile?.finish(toJUnit(results(), seconds()));
  coverageFile?.finish(toLcov(coverage));
  await print(summaryText(results(), seconds()));
  if (interruption?.status) return interruption.status;
  if (results().some(({ error }) => error !== undefined)) return UNUSABLE_STATUS;
  return results().some(({ failure }) => failure) ? FAILED_STATUS : 0;
}
