// Which scenarios a call of `k10board test` runs.
import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { BoardError } from '../board';
import { looksLikeScenario } from '../formats/scenario/read';
import { MAX_YAML_BYTES } from '../formats/yaml/read';
import { readLimited } from './files';
import { systemCause } from './messages';

/** A file that cannot be read is taken, so that it is reported and not passed over. */
function isScenario(path: string, name: string): boolean {
  if (!/\.ya?ml$/i.test(name)) return false;
  try {
    if (!statSync(path).isFile()) return false;
    return /scenario/i.test(name) || looksLikeScenario(readLimited(path, MAX_YAML_BYTES, 'a scenario'));
  } catch {
    return true;
  }
}

function scenariosIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith('.') || entry.name === 'node_modules') return [];
    return entry.isDirectory() ? scenariosIn(path) : isScenario(path, entry.name) ? [path] : [];
  });
}

function scenariosAt(path: string): string[] {
  let found: string[];
  try {
    found = statSync(path).isDirectory() ? scenariosIn(path) : [path];
  } catch (error) {
    throw new BoardError(
      `Cannot read ${(error as NodeJS.ErrnoException).path ?? path}: ${systemCause(error)}.`,
    );
  }
  if (found.length === 0)
    throw new BoardError(`${path} holds no scenario: no .yaml file there has firmware or steps.`);
  return found;
}

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** Each once, in an order that is the same on every system, so that shards agree. */
export function findScenarios(paths: readonly string[]): string[] {
  const key = (path: string): string => join(path).replaceAll('\\', '/');
  const sorted = paths.flatMap(scenariosAt).sort((a, b) => (key(a) < key(b) ? -1 : 1));
  return [...new Map(sorted.map((path) => [realPath(path), path])).values()];
}

/** Takes `2/8`, and gives the test of whether the scenario with an index is in that shard. */
export function parseShard(text: string): (index: number) => boolean {
  const [, shard, count] = (/^(\d{1,6})\/(\d{1,6})$/.exec(text.trim()) ?? []).map(Number);
  if (shard >= 1 && shard <= count) return (index) => index % count === shard - 1;
  throw new BoardError(`--shard takes a number from 1 and the count, such as 2/8, not "${text}".`);
}
