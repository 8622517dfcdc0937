// Chapter 5, the limits on the internal clocks.
import { formatHz } from '../kernel';
import type { Mcg } from '../modules/mcg/mcg';
import type { Fabric } from './fabric';

const LIMITS = [
  { clock: 'core', name: 'core', divider: 'OUTDIV1', veryLowPower: null },
  { clock: 'bus', name: 'bus', divider: 'OUTDIV2', veryLowPower: null },
  { clock: 'flexBus', name: 'FlexBus', divider: 'OUTDIV3', veryLowPower: null },
  { clock: 'flash', name: 'flash', divider: 'OUTDIV4', veryLowPower: 1e6 },
] as const;

function dividerProblems({ clocks, part, power, simRegisters, revision }: Fabric): string[] {
  const slow = power.mode === 'VLPR' || power.mode === 'VLPW';
  const problems = LIMITS.flatMap(({ clock, name, divider, veryLowPower }) => {
    const [hz, limit] = [
      clocks[clock].hz,
      slow ? (veryLowPower ?? revision.veryLowPowerHz) : part.maxHz[clock],
    ];
    if (hz <= limit) return [];
    return (
      `The ${name} clock is ${formatHz(hz)}, above its limit of ${formatHz(limit)}${slow ? ' in VLPR' : ''}. ` +
      `Raise SIM_CLKDIV1[${divider}], or slow the MCG down.`
    );
  });
  const { OUTDIV1, OUTDIV2 } = simRegisters.CLKDIV1;
  if ((OUTDIV2 + 1) % (OUTDIV1 + 1) !== 0) {
    problems.push(
      'The core clock must be a whole multiple of the bus clock. Check SIM_CLKDIV1[OUTDIV1] and [OUTDIV2].',
    );
  }
  return problems;
}

/** Reports each problem once, when it arises. */
export function watchClockLimits(fabric: Fabric, mcg: Mcg): void {
  const context = fabric.context('clock limits');
  const state = context.keep(() => ({ standing: [] as string[] }));
  const check = (): void => {
    if (fabric.power.stopped) return;
    const problems = [...mcg.rangeProblems, ...dividerProblems(fabric)];
    for (const problem of problems) {
      if (!state.standing.includes(problem)) context.report('clock-out-of-range', problem);
    }
    state.standing = problems;
  };
  mcg.updated.on(check);
  fabric.simRegisters.CLKDIV1.onWrite(check);
}
