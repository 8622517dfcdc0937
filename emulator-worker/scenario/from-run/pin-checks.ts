// When a recorded test looks at the pins, and which of those looks are worth a step.
import type { Step } from '../../formats/scenario/steps';
import { stepText } from '../../formats/scenario/write';
import { LEEWAY, type PinChecks } from './pin-survey';

/** Per cent of the whole run. They are uneven, so that no rhythm shows the same face at all of them. */
const MARKS = [15n, 38n, 62n];

/** Shortly before each action and the end, when the last action has had its effect, and at a few marks between. */
export function momentsToCheck(steps: readonly Step[]): bigint[] {
  const times = steps.flatMap((step) => (step.kind === 'wait-until' ? step.time : []));
  const rounded = (time: bigint): bigint => (time / LEEWAY) * LEEWAY;
  const marks = MARKS.map((share) => rounded(((times.at(-1) ?? 0n) * share) / 100n));
  const moments: bigint[] = [];
  times.forEach((end, index) => {
    const last = end - LEEWAY;
    let free = (times[index - 1] ?? 0n) + LEEWAY;
    for (const moment of [...marks.filter((mark) => mark + 2n * LEEWAY < last), last]) {
      if (moment <= free) continue;
      moments.push(moment);
      free = moment + 2n * LEEWAY;
    }
  });
  return moments;
}

/** Of each pin's checks: the last, and those at which a pin that changes shows something new. */
function worthwhile(found: ReadonlyMap<bigint, ReadonlyMap<string, PinChecks>>): Set<Step | undefined> {
  const kept = new Set<Step | undefined>();
  const pins = new Set([...found.values()].flatMap((checks) => [...checks.keys()]));
  for (const pin of pins) {
    const series = [...found.values()].map((checks) => checks.get(pin));
    for (const aspect of ['signal', 'duty'] as const) {
      const steps = series.flatMap((checks) => checks?.[aspect] ?? []);
      const texts = steps.map(stepText);
      const changes = steps.filter((_, index) => texts[index] !== texts[index - 1]);
      for (const step of changes.length > 1 ? changes : []) kept.add(step);
      kept.add(steps.at(-1));
    }
    kept.add(series.at(-1)?.edges);
  }
  return kept;
}

/** `ends` holds the time at which each step ended, in the run that was surveyed. */
export function withPinChecks(
  steps: readonly Step[],
  ends: readonly bigint[],
  found: ReadonlyMap<bigint, ReadonlyMap<string, PinChecks>>,
): Step[] {
  const kept = worthwhile(found);
  const before = steps.map((): Step[] => []);
  for (const [time, pins] of found) {
    const checks = [...pins.values()].flatMap((each) => Object.values(each)).filter((step) => kept.has(step));
    let index = ends.findIndex((end) => end > time);
    // Output keeps, but a wait that ended late would put the look off.
    while (steps[index - 1]?.kind === 'wait-serial' && ends[index - 1] > time - LEEWAY) index--;
    if (checks.length > 0) before[index]?.push({ kind: 'wait-until', time }, ...checks);
  }
  return steps.flatMap((step, index) => [...before[index], step]);
}
