import { fileURLToPath } from 'node:url';
import { runInThisContext } from 'node:vm';
import { chromium } from '@playwright/test';
import { build, type Rolldown } from 'vite';
import playwrightConfig from '../../playwright.config';
import type { Job, Outcome } from './measure';

export interface Host {
  readonly name: string;
  measure(job: Job): Promise<Outcome>;
  close(): Promise<void>;
}

/** A script that defines `bench.measure`. */
async function bundle(): Promise<string> {
  const entry = fileURLToPath(new URL('measure.ts', import.meta.url));
  const [{ output }] = (await build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    build: {
      write: false,
      target: 'es2023',
      lib: { entry, name: 'bench', formats: ['iife'] },
      rolldownOptions: { output: { topLevelVar: false } },
    },
  })) as Rolldown.RolldownOutput[];
  return output[0].code;
}

function node(script: string): Host {
  const measure = runInThisContext(`${script}\nbench.measure`) as (job: Job) => Outcome;
  return { name: 'Node', measure: async (job) => measure(job), close: async () => {} };
}

/** Each job gets a fresh worker. */
async function chromiumWorker(script: string): Promise<Host> {
  const browser = await chromium.launch(playwrightConfig.use?.launchOptions);
  const page = await browser.newPage();
  const source = `${script}\nonmessage = ({ data }) => postMessage(bench.measure(data));`;
  return {
    name: 'Chromium',
    measure: (job) =>
      page.evaluate(
        ({ source, job }) => {
          const worker = new Worker(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })));
          return new Promise<Outcome>((resolve, reject) => {
            worker.addEventListener('message', ({ data }) => resolve(data));
            worker.addEventListener('error', ({ message }) => reject(new Error(message)));
            worker.postMessage(job);
          }).finally(() => worker.terminate());
        },
        { source, job },
      ),
    close: () => browser.close(),
  };
}

export async function openHosts(): Promise<Host[]> {
  const script = await bundle();
  return [node(script), await chromiumWorker(script)];
}
