import { describe, expect, it } from 'vitest';
import { Code } from './buffers';
import { BIT, CanBench } from './testing/can-bench';

/** With CTRL1 as reset, a bit is four ticks of the 8 MHz crystal. */
const RESET_BIT = 4 / 8e6;

describe('FlexCAN leaving disable mode', () => {
  it('still shows LPMACK just after MDIS is cleared, and drops it within two bits', () => {
    const bench = new CanBench();
    bench.modify('CAN0_MCR', { MDIS: 0 });
    bench.run(RESET_BIT);
    expect(bench.field('CAN0_MCR', 'LPMACK')).toBe(1);
    bench.run(1.01 * RESET_BIT);
    expect(bench.field('CAN0_MCR', 'LPMACK')).toBe(0);
    bench.modify('CAN0_MCR', { SOFTRST: 1 });
    expect([bench.field('CAN0_MCR', 'LPMACK'), bench.field('CAN0_MCR', 'FRZACK')]).toEqual([0, 1]);
  });

  it('keeps LPMACK if it is disabled again meanwhile', () => {
    const bench = new CanBench();
    bench.modify('CAN0_MCR', { MDIS: 0 });
    bench.modify('CAN0_MCR', { MDIS: 1 });
    bench.run(4 * RESET_BIT);
    expect(bench.field('CAN0_MCR', 'LPMACK')).toBe(1);
  });
});

describe('FlexCAN with three samples of each bit', () => {
  it.each([
    [0, 0],
    [1, 1],
  ])('with SMP %i, takes a pulse that ends just before the sample point for a start: %i', (SMP, started) => {
    const bench = new CanBench();
    const rx = bench.driver('PTA13');
    rx.drive(1);
    bench.start('CAN0', { CTRL1: { SMP } });
    // The samples come after 10, 11 and 12 quanta of 16.
    rx.drive(0);
    bench.run((11.5 / 16) * BIT);
    rx.drive(1);
    bench.run(8 * BIT);
    expect([bench.field('CAN0_ESR1', 'STFERR'), bench.diagnostics]).toEqual([started, []]);
  });

  it('exchanges frames with no diagnostic, and reports a spike', () => {
    const bench = new CanBench();
    const monitor = bench.monitor({ bitRate: 500e3 });
    bench.start('CAN0', { CTRL1: { SMP: 1 } });
    bench.load(0, '123#', Code.Empty);
    bench.load(1, '124#55', Code.Transmit);
    monitor.send('123#AA');
    expect([monitor.list(), bench.content(0), bench.diagnostics]).toEqual([
      ['123#AA', '124#55'],
      '123#AA',
      [],
    ]);
    bench.driver('PTA13').drive(0);
    bench.driver('PTA13').drive(null);
    expect(bench.diagnostics.map(({ code }) => code)).toContain('not-modelled');
  });
});
