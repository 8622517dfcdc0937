// What a scenario holds. The names are those of the file; docs/reference/scenarios.md gives their meanings.
import { optional, type ValuesOf } from '../../board/mapping';
import type { DiagnosticCode } from '../../kernel';
import {
  BOOLEAN,
  CAN_FRAME,
  CAN_PATTERN,
  CODE,
  CODES,
  COUNT,
  CRYSTAL,
  type ScenarioFields,
  HERTZ,
  NUMBER,
  PART,
  PIN_VALUE,
  PNG_PATH,
  SERIAL_DATA,
  SHARE,
  TEXT,
  TIME,
  TOLERANCE,
  UART,
  VALUE,
} from './fields';

export const SCENARIO_VERSION = 1;
export const DEFAULT_TIMEOUT = 10n * 10n ** 12n;

export const SETTINGS = {
  name: optional(TEXT),
  author: optional(TEXT),
  firmware: TEXT,
  part: optional(PART),
  crystal: optional(CRYSTAL),
  board: optional(TEXT),
  uart: optional(UART),
  'stand-alone': optional(BOOLEAN),
  timeout: optional(TIME),
} satisfies ScenarioFields;

const timeout = optional(TIME);
const tolerance = optional(TOLERANCE);
const device = { 'part-id': optional(TEXT) };
const comparison = {
  value: optional(VALUE),
  tolerance,
  min: optional(NUMBER),
  max: optional(NUMBER),
  timeout,
};

export const STEPS = {
  delay: { time: TIME },
  'wait-until': { time: TIME },
  'wait-serial': { text: TEXT, times: optional(COUNT), timeout },
  'wait-pattern': { pattern: TEXT, timeout },
  'write-serial': { text: SERIAL_DATA },
  'forbid-serial': { text: TEXT, for: optional(TIME) },
  'set-pin': { ...device, pin: TEXT, value: PIN_VALUE },
  'expect-pin': { ...device, pin: TEXT, value: PIN_VALUE, tolerance, timeout },
  'expect-pwm': { ...device, pin: TEXT, hz: optional(HERTZ), duty: optional(SHARE), tolerance, timeout },
  'expect-edges': { ...device, pin: TEXT, min: optional(NUMBER), max: optional(NUMBER), timeout },
  'set-control': { 'part-id': TEXT, control: TEXT, value: VALUE },
  'expect-device': { 'part-id': TEXT, reading: TEXT, ...comparison },
  'send-can': { frame: CAN_FRAME, ...device },
  'expect-can': { frame: CAN_PATTERN, ...device, timeout },
  'expect-variable': { name: TEXT, ...comparison },
  'expect-diagnostic': { code: CODE, timeout },
  'forbid-diagnostic': { code: CODES },
  'expect-exit': { status: NUMBER, timeout },
  reset: {},
  'power-cycle': { off: optional(TIME) },
  'take-screenshot': { 'save-to': optional(PNG_PATH), 'compare-with': optional(PNG_PATH), ...device },
} satisfies Record<string, ScenarioFields>;

export type StepKind = keyof typeof STEPS;

export type StepOf<Kind extends StepKind> = ValuesOf<(typeof STEPS)[Kind]> & {
  readonly kind: Kind;
  /** The `name` beside the step. */
  readonly label?: string;
  /** Where a file has it. */
  readonly line?: number;
};

export type Step = { [Kind in StepKind]: StepOf<Kind> }[StepKind];

/** Times are in picoseconds. Paths are relative to the scenario's file. */
export type Scenario = ValuesOf<typeof SETTINGS> & { readonly steps: readonly Step[] };

export function expectedCodes({ steps }: Scenario): DiagnosticCode[] {
  return steps.flatMap((step) => (step.kind === 'expect-diagnostic' ? step.code : []));
}

/** The key whose value may stand for the whole step, as in `delay: 1s`: the first, if no other is needed. */
export function mainKey(kind: StepKind): string | undefined {
  const [first, ...others] = Object.entries(STEPS[kind] as ScenarioFields);
  return others.every(([, field]) => field.optional) ? first?.[0] : undefined;
}
