import { Document, isCollection, isScalar, visit } from 'yaml';
import { hexDigits } from '../../kernel';
import type { ScenarioFields } from './fields';
import { mainKey, type Scenario, SCENARIO_VERSION, SETTINGS, type Step, STEPS } from './steps';

/** These are spelled out. The reader would take some for accidents of typing. */
const UNSEEN = /[\p{Cc}\u00a0\u2028\u2029\ufeff]/gu;

function written(fields: ScenarioFields, values: object): Record<string, unknown> {
  const given = values as Record<string, unknown>;
  return Object.fromEntries(
    Object.entries(fields).flatMap(([key, field]) =>
      given[key] === undefined ? [] : [[key, field.write(given[key])]],
    ),
  );
}

function stepData(step: Step): unknown {
  const values = written(STEPS[step.kind], step);
  const keys = Object.keys(values);
  if (keys.length === 0 && step.label === undefined) return step.kind;
  const short = keys.length === 1 && keys[0] === mainKey(step.kind);
  return { [step.kind]: short ? values[keys[0]] : values, name: step.label };
}

/** Collections below `depth` go on one line, and so does every text. */
function toYaml(data: unknown, depth: number): string {
  const document = new Document(data, { aliasDuplicateObjects: false });
  visit(document, {
    Node(_key, node, path) {
      if (isCollection(node)) node.flow = path.filter(isCollection).length >= depth;
      if (isScalar(node) && String(node.value).search(UNSEEN) >= 0) node.type = 'QUOTE_DOUBLE';
    },
  });
  const text = document.toString({ lineWidth: 0, doubleQuotedAsJSON: true });
  return text.replace(UNSEEN, (mark) => (mark === '\n' ? mark : `\\u${hexDigits(mark.charCodeAt(0), 4)}`));
}

/** One line, as a file would have it. */
export function stepText(step: Step): string {
  return toYaml(stepData({ ...step, label: undefined }), 1).trimEnd();
}

export function writeScenario(scenario: Scenario): string {
  return toYaml(
    { version: SCENARIO_VERSION, ...written(SETTINGS, scenario), steps: scenario.steps.map(stepData) },
    3,
  );
}
