// From a board's logged inputs to the steps that repeat them.
import type { DeviceSpec, Input, TimedInput, Wiring } from '../../board';
import { DEVICE_TYPES } from '../../devices';
import type { Step } from '../../formats/scenario/steps';

export interface Action {
  readonly picoseconds: bigint;
  readonly step: Step;
}

/** A UART's number, or semihosting's console. */
export type Line = number | 'semihosting';

const REWIRED = 'A device was changed or removed. The board file has the last wiring from the start.';
const OTHER_PORT = 'A scenario has one serial port. What was typed at others is left out.';
const MEMORY = 'Flash kept from an earlier run, and memory edited by hand, are left out.';
const NO_STEP = {
  memory: MEMORY,
  'flash-records': MEMORY,
  register: 'Edits of core registers are left out.',
  contents: 'What was loaded into a memory or a card, or kept there from an earlier run, is left out.',
  temperature: 'Changes of the temperature are left out.',
  crystal: 'Changes of the crystal are left out.',
  schedule: 'Inputs that a link had scheduled are left out.',
};

export function lineOf(input: Input): Line | undefined {
  return input.kind === 'serial' ? input.uart : input.kind === 'console' ? 'semihosting' : undefined;
}

/** Text, unless the bytes are not that. */
function serialData(bytes: Uint8Array): string | number[] {
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
  return text.includes('\ufffd') ? [...bytes] : text;
}

/** The steps for the inputs, and the wiring that they start from: each device as it was when attached. */
export function actionsOf(
  origin: Wiring,
  inputs: readonly TimedInput[],
  line: Line | undefined,
): { actions: Action[]; wiring: Wiring; omissions: string[] } {
  let devices = new Map(origin.devices.map((spec) => [spec.id, { first: spec, present: spec }]));
  let actions: Action[] = [];
  const omissions = new Set<string>();

  function rewire(specs: readonly DeviceSpec[]): void {
    const before = devices;
    devices = new Map(
      specs.map((spec) => {
        const known = before.get(spec.id);
        const same = known && JSON.stringify(known.present) === JSON.stringify(spec);
        return [spec.id, same ? known : { first: spec, present: spec }];
      }),
    );
    for (const [id, device] of before) {
      if (devices.get(id) === device) continue;
      omissions.add(REWIRED);
      actions = actions.filter(({ step }) => step.kind !== 'set-control' || step['part-id'] !== id);
    }
  }

  function stepFor(input: Input): Step | undefined {
    switch (input.kind) {
      case 'reset':
      case 'power-cycle':
        return { kind: input.kind };
      case 'pin':
        return { kind: 'set-pin', pin: input.pin, value: input.value };
      case 'control': {
        const { device: id, control, value } = input;
        const device = devices.get(id);
        if (device && control in DEVICE_TYPES[device.first.type].settings)
          device.present = { ...device.present, [control]: value };
        if (value === null) return void omissions.add(`Letting go of ${id} is left out.`);
        return { kind: 'set-control', 'part-id': id, control, value: String(value) };
      }
      case 'serial':
      case 'console':
        if (lineOf(input) !== line) return void omissions.add(OTHER_PORT);
        return input.bytes?.length ? { kind: 'write-serial', text: serialData(input.bytes) } : undefined;
      case 'wiring':
        return void rewire(input.wiring.devices);
      default:
        return void omissions.add(NO_STEP[input.kind]);
    }
  }

  for (const { picoseconds, input } of inputs) {
    const step = stepFor(input);
    if (step) actions.push({ picoseconds, step });
  }
  const wiring = { ...origin, devices: [...devices.values()].map(({ first }) => first) };
  return { actions, wiring, omissions: [...omissions] };
}
