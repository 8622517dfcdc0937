import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { type MessagePort, parentPort, Worker } from 'node:worker_threads';
import { ENGINE_NAMES } from '../board';
import { matchName } from '../board/names';
import { addCoverage, type Coverage, toLcov } from '../scenario/coverage';
import { OutputFile, refuseSharedFiles } from './files';
import { HOST } from './listen';
import { standardStream, tell, UsageError } from './messages';
import { readArguments } from './options';
import { DEFAULT_PORT } from './serve';
import { findScenarios, parseShard } from './test-files';
import { inputsOf, type Job, type Result, runJob } from './test-job';
import { progressText, summaryText, toJUnit } from './test-report';

const TEST_OPTIONS = ['junit', 'shard', 'coverage', 'jobs', 'page-url', 'engine'] as const;
const [FAILED_STATUS, UNUSABLE_STATUS] = [1, 2];

function parseJobs(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new UsageError(`--jobs takes a number from 1 to 999, not "${text}".`);
}

function parsePageUrl(text: string): string {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return new URL(text).href;
  throw new UsageError(`--page-url takes the address of the page, from http:// or https://, not "${text}".`);
}

function print(text: string): Promise<unknown> {
  return new Promise((resolve) => standardStream('stdout').write(text, resolve));
}

/** A worker thread is this same command, started again. It serves until it is terminated. */
function serveJobs(port: MessagePort): Promise<never> {
  return new Promise(() => port.on('message', (job: Job) => port.postMessage(runJob(job))));
}

/** Each thread takes the next job when it is free. */
async function runJobs(
  jobs: Job[],
  threads: number,
  finished: (result: Result) => Promise<unknown>,
): Promise<void> {
  if (Math.min(threads, jobs.length) <= 1) {
    for (const job of jobs) await finished(runJob(job));
    return;
  }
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
    throw new UsageError('test needs a scenario file or a folder: k10board test SCENARIO...');
  const inShard = parseShard(values.shard.at(-1) ?? '1/1');
  const threads = values.jobs.map(parseJobs).at(-1) ?? availableParallelism();
  const [junitPath, coveragePath] = [values.junit.at(-1), values.coverage.at(-1)];
  const options = {
    engine: matchName(values.engine.at(-1) ?? 'translator', ENGINE_NAMES, 'engine'),
    pageUrl: parsePageUrl(values['page-url'].at(-1) ?? `http://${HOST}:${DEFAULT_PORT}/`),
    coverage: coveragePath !== undefined,
  };
  const all = findScenarios(positionals);
  if ((junitPath ?? coveragePath) !== undefined) {
    for (const input of new Set(all.flatMap(inputsOf)))
      refuseSharedFiles({
        'an input': input,
        'the JUnit file': junitPath,
        'the coverage file': coveragePath,
      });
  }
  const [junitFile, coverageFile] = [junitPath, coveragePath].map((path) =>
    path === undefined ? undefined : new OutputFile(path),
  );

  const jobs = all.filter((_, index) => inShard(index)).map((path) => ({ path, ...options }));
  const byPath = new Map<string, Result>();
  const coverage: Coverage = new Map();
  await runJobs(jobs, threads, async ({ coverage: covered, ...result }) => {
    byPath.set(result.path, result);
    if (covered) addCoverage(coverage, covered);
    if (covered?.size === 0)
      tell(
        `${result.path}: The firmware has no line table, and so no coverage. Use an ELF file built with -g.`,
      );
    await print(progressText(result, byPath.size, jobs.length));
    if (result.error !== undefined) tell(result.error);
  });

  const results = jobs.flatMap(({ path }) => byPath.get(path) ?? []);
  const seconds = (performance.now() - started) / 1000;
  junitFile?.write(toJUnit(results, seconds));
  coverageFile?.write(toLcov(coverage));
  for (const file of [junitFile, coverageFile]) file?.close();
  await print(summaryText(results, seconds));
  if (results.some(({ error }) => error !== undefined)) return UNUSABLE_STATUS;
  return results.some(({ failure }) => failure) ? FAILED_STATUS : 0;
}
