import { BoardError, type DataPath, quoted } from '../../board/errors';
import { findPart, matchName, pinName } from '../../board/names';
import { readYaml, type Remark } from '../yaml/read';
import { type Fields, TEXT } from './fields';
import { compilePattern } from './pattern';
import { mainKey, type Scenario, SCENARIO_VERSION, SETTINGS, type Step, type StepKind, STEPS } from './steps';

const FORMAT = {
  kind: 'scenario',
  textOnly: true,
  textKeys: /^(\w+-serial|wait-pattern|text|pattern|value|expected|name|author)$/i,
  checkedKeys: /^(\w+-serial|wait-pattern|text|pattern|value|expected)$/i,
};
const STEP_KINDS = Object.keys(STEPS) as StepKind[];
/** Other spellings of keys, where the step has no key of that spelling. */
const ALIASES: Readonly<Record<string, readonly string[] | undefined>> = {
  value: ['expected'],
  'part-id': ['device'],
  name: ['symbol', 'expression'],
  pin: ['name'],
  control: ['name'],
};

type Entries = [key: string, value: unknown][];

function isMapping(data: unknown): data is object {
  return typeof data === 'object' && data !== null && !Array.isArray(data);
}

function plain(key: string): string {
  return key.trim().toLowerCase();
}

function readFields(
  fields: Fields,
  entries: Entries,
  owner: string,
  path: DataPath,
  others: string[] = [],
): object {
  const keys = Object.keys(fields);
  const values: Record<string, unknown> = {};
  for (const [given, data] of entries) {
    const here = [...path, given];
    const spelling = plain(given);
    const alias = keys.includes(spelling) ? spelling : keys.find((key) => ALIASES[key]?.includes(spelling));
    const key = alias ?? matchName(given, [...keys, ...others], `key of ${owner}`, here);
    if (key in values) throw new BoardError(`The key ${quoted(key)} is given twice.`, here);
    values[key] = others.includes(key) ? data : fields[key].read(data, key, here);
  }
  const missing = keys.find((key) => !fields[key].optional && !(key in values));
  if (missing !== undefined) throw new BoardError(`The key ${quoted(missing)} of ${owner} is missing.`, path);
  return values;
}

function readArguments(kind: StepKind, data: unknown, path: DataPath): object {
  const fields: Fields = STEPS[kind];
  if (isMapping(data)) return readFields(fields, Object.entries(data), kind, path);
  const bare = data === null || (typeof data === 'string' && ['', 'true', 'null', '~'].includes(plain(data)));
  if (bare && Object.values(fields).every((field) => field.optional)) return {};
  const key = mainKey(kind);
  if (key !== undefined) return { [key]: fields[key].read(data, kind, path) };
  const keys = Object.keys(fields).join(', ');
  throw new BoardError(
    `${kind} takes ${keys ? `a mapping of ${keys}` : 'nothing'}, not ${quoted(data)}.`,
    path,
  );
}

/** What no single key shows. It refuses a step that could not fail. */
function checkStep(step: Step, path: DataPath): void {
  const needOne = (...keys: string[]): void => {
    if (!keys.some((key) => key in step))
      throw new BoardError(`${step.kind} needs ${keys.join(' or ')}.`, path);
  };
  if ('pin' in step && step['part-id'] === undefined) pinName(step.pin, path);
  if (step.kind === 'wait-pattern') compilePattern(step.pattern, path);
  if (step.kind === 'expect-pwm') needOne('hz', 'duty');
  if (step.kind === 'expect-variable' || step.kind === 'expect-device') needOne('value', 'min', 'max');
  if (step.kind === 'expect-edges') needOne('min', 'max');
  if (step.kind === 'take-screenshot') needOne('save-to', 'compare-with');
}

function readStep(data: unknown, path: DataPath, line: number): Step {
  if (typeof data !== 'string' && !isMapping(data))
    throw new BoardError(`A step is a name and its value, such as "delay: 1s", not ${quoted(data)}.`, path);
  const entries: Entries = typeof data === 'string' ? [[data, null]] : Object.entries(data);
  const name = entries.find(([key]) => plain(key) === 'name');
  const [first, second] = entries.filter((entry) => entry !== name);
  if (!first) throw new BoardError('The step is empty.', path);
  const here = [...path, first[0]];
  const kind = matchName(first[0], STEP_KINDS, 'step', here);
  if (second) {
    throw new BoardError(
      `${quoted(second[0])} stands beside ${kind}. Indent it to make it a key of that step, or give it a dash of its own.`,
      [...path, second[0]],
    );
  }
  const label = name && { label: TEXT.read(name[1], 'name', [...path, name[0]]) };
  const step = { kind, line, ...label, ...readArguments(kind, first[1], here) } as Step;
  checkStep(step, here);
  return step;
}

function checkScenario(data: unknown, lineOf: (path: DataPath) => number): Scenario {
  if (!isMapping(data))
    throw new BoardError(`A scenario is a mapping with firmware and steps, not ${quoted(data)}.`);
  const entries = Object.entries(data);
  const pathOf = (name: string): DataPath =>
    entries.filter(([key]) => plain(key) === name).map(([key]) => key);
  const version = entries.find(([key]) => plain(key) === 'version')?.[1] ?? String(SCENARIO_VERSION);
  if (typeof version !== 'string' || Number(version) !== SCENARIO_VERSION) {
    throw new BoardError(
      `The scenario has version ${quoted(version)}; this release reads version ${SCENARIO_VERSION}.`,
      pathOf('version'),
    );
  }
  const values = readFields(SETTINGS, entries, 'a scenario', [], ['version', 'steps']);
  const { steps, ...settings } = values as Omit<Scenario, 'steps'> & { steps: unknown; version?: unknown };
  delete settings.version;
  const stepsPath = pathOf('steps');
  if (!Array.isArray(steps) || steps.length === 0)
    throw new BoardError('A scenario needs steps: a list of one or more.', stepsPath);
  try {
    findPart(settings.part ?? 'auto');
  } catch (error) {
    throw error instanceof BoardError ? new BoardError(error.message, pathOf('part')) : error;
  }
  return {
    ...settings,
    steps: steps.map((step, index) => readStep(step, [...stepsPath, index], lineOf([...stepsPath, index]))),
  };
}

/** Throws a BoardError that gives the line. */
export function readScenario(bytes: Uint8Array, remark?: Remark): Scenario {
  return readYaml(bytes, { ...FORMAT, check: checkScenario }, remark);
}

/** Tells a scenario, even a broken one, from the other YAML files of a folder. */
export function looksLikeScenario(bytes: Uint8Array): boolean {
  if (!/steps|firmware/i.test(new TextDecoder().decode(bytes.filter((byte) => byte !== 0)))) return false;
  const check = (data: unknown): boolean =>
    isMapping(data) && Object.keys(data).some((key) => ['steps', 'firmware'].includes(plain(key)));
  try {
    return readYaml(bytes, { ...FORMAT, checkedKeys: undefined, check });
  } catch (error) {
    if (error instanceof BoardError) return true;
    throw error;
  }
}
