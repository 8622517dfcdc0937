// The files that a scenario names.
import { mkdirSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { BoardError } from '../board';
import { readScenario } from '../formats/scenario/read';
import type { Scenario } from '../formats/scenario/steps';
import { MAX_YAML_BYTES, type Remark } from '../formats/yaml/read';
import type { ScenarioFiles } from '../scenario/session';
import { identity, isSameFile, readLimited } from './files';
import { systemCause } from './messages';
import { OutputFile } from './output-file';

const MAX_PICTURE_BYTES = 16 * 2 ** 20;

/** Backslashes work everywhere, for a scenario that was written on Windows. */
export function beside(scenarioPath: string, given: string): string {
  const path = given.replaceAll('\\', '/');
  return isAbsolute(path) ? path : join(dirname(scenarioPath), path);
}

export function loadScenario(path: string, remark?: Remark): Scenario {
  return readScenario(readLimited(path, MAX_YAML_BYTES, 'a scenario'), remark);
}

/** It reads itself too. A picture that an earlier step has saved is no input. */
export function filesOf(path: string): { read: string[]; written: string[] } {
  const files = { read: [path], written: [] as string[] };
  // A pipe can be read only once.
  if (identity(path) === null) return files;
  try {
    const { firmware, board, steps } = loadScenario(path);
    files.read.push(...[firmware, board ?? []].flat().map((given) => beside(path, given)));
    for (const step of steps) {
      if (step.kind !== 'take-screenshot') continue;
      const [saved, compared] = [step['save-to'], step['compare-with']].map(
        (given) => given && beside(path, given),
      );
      if (compared && !files.written.some((other) => isSameFile(other, compared))) files.read.push(compared);
      if (saved) files.written.push(saved);
    }
  } catch {
    // Its run reports the mistake.
  }
  return files;
}

/** `inputs` are the identities of files that must not be written. */
export function filesBeside(scenarioPath: string, inputs: ReadonlySet<string | null>): ScenarioFiles {
  const attempt = <Value>(given: string, action: (path: string) => Value): Value => {
    try {
      return action(beside(scenarioPath, given));
    } catch (error) {
      throw new BoardError(
        error instanceof BoardError ? error.message : `Cannot write ${given}: ${systemCause(error)}.`,
      );
    }
  };
  return {
    read: (given) => attempt(given, (path) => readLimited(path, MAX_PICTURE_BYTES, 'a picture')),
    write: (given, bytes) =>
      attempt(given, (path) => {
        if (identity(path) !== null && inputs.has(identity(path)))
          throw new BoardError(`${path} is both a screenshot and an input of a scenario.`);
        mkdirSync(dirname(path), { recursive: true });
        new OutputFile(path).finish(bytes);
      }),
    same: (one, other) => isSameFile(beside(scenarioPath, one), beside(scenarioPath, other)),
  };
}
