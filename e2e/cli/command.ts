// Runs the built command, as a script would. `npm run build` makes it.
import {
  type ChildProcessWithoutNullStreams,
  spawn,
  spawnSync,
  type SpawnSyncOptions,
} from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve as resolvePath } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const COMMAND = resolvePath(ROOT, process.env.K10_DIST ?? 'dist', 'k10board.js');
export const SILENT_ECHO = join(ROOT, 'e2e/firmware/silent-echo/silent-echo.elf');

export function demo(name: string): string {
  return join(ROOT, 'public/demos', name, `${name}.elf`);
}

/** Returns a function that gives paths in a folder that lasts as long as the test file. */
export function scratchFolder(): (name: string) => string {
  const folder = mkdtempSync(join(tmpdir(), 'k10board-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name) => join(folder, name);
}

export interface Outcome {
  status: number | null;
  /** A character for each byte. */
  stdout: string;
  stderr: string;
}

export function k10board(args: string[], options: SpawnSyncOptions = {}): Outcome {
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args], {
    timeout: 50_000,
    ...options,
  });
  return { status, stdout: (stdout as Buffer).toString('latin1'), stderr: stderr.toString() };
}

export interface Running {
  child: ChildProcessWithoutNullStreams;
  ended: Promise<Outcome>;
  /** Resolves to all the output so far, once it matches. */
  printed(pattern: RegExp): Promise<string>;
}

/** Standard input stays open. */
export function start(args: string[]): Running {
  const child = spawn(process.execPath, [COMMAND, ...args]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk: Buffer) => (output.stdout += chunk.toString('latin1')));
  child.stderr.on('data', (chunk: Buffer) => (output.stderr += chunk.toString()));
  return {
    child,
    ended: new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output }))),
    printed: (pattern) =>
      new Promise((resolve, reject) => {
        const check = (): void => {
          if (!pattern.test(output.stdout)) return;
          child.stdout.off('data', check);
          resolve(output.stdout);
        };
        child.stdout.on('data', check);
        child.on('close', () => reject(new Error(`It ended without printing ${pattern}: ${output.stderr}`)));
        check();
      }),
  };
}
