import { BoardError, type DataPath, quoted } from '../../board/errors';
import {
  type Field,
  type Fields,
  IGNORED,
  isMapping,
  peek,
  readMapping,
  refuseOtherVersion,
  spells,
} from '../../board/mapping';
import { matchName, pinName } from '../../board/names';
import { readYaml, type Remark } from '../yaml/read';
import { TEXT } from './fields';
import { compilePattern } from './pattern';
import { mainKey, type Scenario, SCENARIO_VERSION, SETTINGS, type Step, type StepKind, STEPS } from './steps';

const FORMAT = {
  kind: 'scenario',
  textOnly: true,
  textKeys: /^(\w+-serial|wait-pattern|text|pattern|value|expected|name|author)$/i,
  checkedKeys: /^(\w+-serial|wait-pattern|text|pattern|value|expected)$/i,
};
const STEP_KINDS = Object.keys(STEPS) as StepKind[];
const ALIASES: Readonly<Record<string, readonly string[] | undefined>> = {
  value: ['expected'],
  'part-id': ['device'],
  name: ['symbol', 'expression'],
  pin: ['name'],
  control: ['name'],
};

function fieldsOf(kind: StepKind): Fields {
  const fields = Object.entries<Field<unknown>>(STEPS[kind]);
  return Object.fromEntries(fields.map(([key, field]) => [key, { ...field, aliases: ALIASES[key] }]));
}

function readArguments(kind: StepKind, data: unknown, path: DataPath): object {
  const fields = fieldsOf(kind);
  if (isMapping(data)) return readMapping(fields, data, kind, path);
  const bare = data === null || (typeof data === 'string' && /^(|true|null|~)$/i.test(data.trim()));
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
  const entries: [string, unknown][] = typeof data === 'string' ? [[data, null]] : Object.entries(data);
  const name = entries.find(([key]) => spells(key, 'name'));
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
  refuseOtherVersion(data, 'scenario', SCENARIO_VERSION);
  const settings = readMapping({ ...SETTINGS, version: IGNORED, steps: IGNORED }, data, 'a scenario');
  const [steps, path] = peek(data, 'steps', 'a scenario');
  if (!Array.isArray(steps) || steps.length === 0)
    throw new BoardError('A scenario needs steps: a list of one or more.', path);
  return {
    ...settings,
    steps: steps.map((step, index) => readStep(step, [...path, index], lineOf([...path, index]))),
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
    isMapping(data) && Object.keys(data).some((key) => spells(key, 'steps') || spells(key, 'firmware'));
  try {
    return readYaml(bytes, { ...FORMAT, checkedKeys: undefined, check });
  } catch (error) {
    if (error instanceof BoardError) return true;
    throw error;
  }
}
