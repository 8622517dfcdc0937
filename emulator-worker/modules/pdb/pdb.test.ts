import { describe, expect, it } from 'vitest';
import { AnalogBench } from '../../chip/testing/analog-bench';

const SOFTWARE = { PDBEN: 1, TRGSEL: 15 };
/** Bus ticks for a single 8-bit conversion. */
const CONVERSION = 27;

function started(registers, control = {}, bench = new AnalogBench()) {
  for (const [name, value] of Object.entries(registers)) bench.write(`PDB0_${name}`, value);
  bench.write('PDB0_SC', { ...SOFTWARE, ...control, LDOK: 1, SWTRIG: 1 });
  return bench;
}

function withAdcs() {
  const bench = new AnalogBench();
  for (const adc of ['ADC0', 'ADC1']) {
    bench.write(`${adc}_SC2`, { ADTRG: 1 });
    for (const slot of 'AB') bench.write(`${adc}_SC1${slot}`, { ADCH: 29 });
  }
  return bench;
}

/** Each result as it comes, with its tick. */
function conversions(bench, ticks) {
  const seen = [];
  for (let tick = 1; tick <= ticks; tick++) {
    bench.ticks(1);
    for (const name of ['ADC0 A', 'ADC0 B', 'ADC1 A', 'ADC1 B']) {
      const [adc, slot] = name.split(' ');
      if (bench.field(`${adc}_SC1${slot}`, 'COCO') && bench.read(`${adc}_R${slot}`)) seen.push([name, tick]);
    }
  }
  return seen;
}

function changes(bench, ticks, read) {
  const seen = [];
  for (let tick = 1, last = read(); tick <= ticks; tick++) {
    bench.ticks(1);
    if (read() !== last) seen.push(tick);
    last = read();
  }
  return seen;
}

describe('PDB counter', () => {
  it.each([
    [0, 0, 1],
    [3, 0, 8],
    [0, 1, 10],
    [1, 2, 40],
    [2, 3, 160],
  ])('with PRESCALER %i and MULT %i divides by %i', (PRESCALER, MULT, divider) => {
    const bench = started({ IDLY: 5 }, { PRESCALER, MULT, PDBIE: 1 });
    expect(bench.ticksUntil(() => bench.irq('PDB0'))).toBe(2 + 5 * divider);
    expect(bench.read('PDB0_CNT')).toBe(5);
  });

  it('runs once, or again every MOD + 1 counts', () => {
    const gaps = [0, 1].map((CONT) => {
      const bench = started({ MOD: 99, IDLY: 10 }, { CONT, PDBIE: 1 });
      bench.ticks(12);
      bench.modify('PDB0_SC', { PDBIF: 0 });
      return bench.ticksUntil(() => bench.irq('PDB0'));
    });
    expect(gaps).toEqual([Infinity, 100]);
  });

  it('counts and flags with no events while nobody listens', () => {
    const bench = started({ MOD: 99, IDLY: 50, CH0DLY1: 70, CH0DLY0: 100 }, { CONT: 1 });
    bench.ticks(9);
    expect(bench.eventsIn(1)).toBe(0);
    expect([bench.read('PDB0_CNT'), bench.field('PDB0_SC', 'PDBIF')]).toEqual([7, 1]);
    expect(bench.field('PDB0_CH0S', 'CF')).toBe(2);
    bench.write('PDB0_CH0S', 0);
    expect(bench.ticksUntil(() => bench.field('PDB0_CH0S', 'CF'))).toBe(63);
  });

  it('requests DMA in place of the interrupt, until it is served', () => {
    const bench = started({ IDLY: 10 }, { PDBIE: 1, DMAEN: 1 });
    const request = bench.fabric.dmaRequest('PDB0');
    expect(bench.ticksUntil(() => request.asserted)).toBe(12);
    expect(bench.irq('PDB0')).toBe(false);
    request.done.emit();
    expect([request.asserted, bench.field('PDB0_SC', 'PDBIF')]).toEqual([false, 0]);
  });

  it.each([
    [1, 'CMP0_OUT'],
    [3, 'CMP2_OUT'],
    [5, 'PIT1'],
    [8, 'FTM0_TRIGGER'],
    [13, 'RTC_SECONDS'],
    [14, 'LPTMR0_TRIGGER'],
  ])('starts anew on each edge of input %i, %s', (TRGSEL, wire) => {
    const bench = started({ IDLY: 20 }, { TRGSEL, PDBIE: 1 });
    const pulse = bench.pulser(wire);
    bench.ticks(50);
    pulse();
    bench.ticks(15);
    pulse();
    expect(bench.ticksUntil(() => bench.irq('PDB0'))).toBe(22);
  });

  it('stops and clears when it is disabled', () => {
    const bench = started({});
    bench.ticks(50);
    bench.write('PDB0_SC', { LDOK: 1 });
    bench.ticks(50);
    expect([bench.read('PDB0_CNT'), bench.read('PDB0_SC')]).toEqual([0, 0]);
  });
});

describe('PDB buffered registers', () => {
  it.each([
    [0, [40, 40]],
    [1, [99, 40]],
    [2, [99, 99]],
    [3, [99, 40]],
  ])('in load mode %i, before and after the modulus', (LDMOD, expected) => {
    const bench = started({ MOD: 99 }, { CONT: 1 });
    bench.ticks(10);
    bench.write('PDB0_MOD', 40);
    expect(bench.read('PDB0_MOD')).toBe(99);
    bench.modify('PDB0_SC', { LDMOD, LDOK: 1 });
    const seen = [91, 1].map((ticks) => (bench.ticks(ticks), bench.read('PDB0_MOD')));
    expect(seen).toEqual(expected);
  });

  it.each([
    [1, 0xffff],
    [2, 40],
    [3, 40],
  ])('in load mode %i, at a trigger, and frozen until then', (LDMOD, expected) => {
    const bench = new AnalogBench();
    bench.write('PDB0_MOD', 40);
    bench.write('PDB0_SC', { ...SOFTWARE, LDMOD, LDOK: 1 });
    bench.write('PDB0_MOD', 50);
    bench.write('PDB0_SC', { ...SOFTWARE, LDMOD, SWTRIG: 1 });
    expect([bench.read('PDB0_MOD'), bench.field('PDB0_SC', 'LDOK')]).toEqual([expected, Number(LDMOD === 1)]);
  });

  it('overflows past a modulus that is loaded too late', () => {
    const bench = started({ MOD: 99 }, { CONT: 1 });
    bench.ticks(52);
    bench.write('PDB0_MOD', 9);
    bench.modify('PDB0_SC', { LDOK: 1 });
    bench.ticks(65536 - 50 + 13);
    expect(bench.read('PDB0_CNT')).toBe(3);
  });
});

describe('PDB pre-triggers', () => {
  it('converts A and B after their delays, in each cycle', () => {
    const registers = { MOD: 199, CH0DLY0: 10, CH0DLY1: 100, CH0C1: { EN: 3, TOS: 3 }, CH1C1: { EN: 2 } };
    expect(conversions(started(registers, { CONT: 1 }, withAdcs()), 400)).toEqual([
      ['ADC1 B', 2 + CONVERSION],
      ['ADC0 A', 12 + CONVERSION],
      ['ADC0 B', 102 + CONVERSION],
      ['ADC0 A', 212 + CONVERSION],
      ['ADC0 B', 302 + CONVERSION],
    ]);
  });

  it('chains all four back to back, from a snapshot too', () => {
    const bench = started({ CH0C1: { EN: 3, TOS: 1, BB: 2 }, CH1C1: { EN: 3, BB: 3 } }, {}, withAdcs());
    bench.ticks(1);
    const expected = ['ADC0 A', 'ADC0 B', 'ADC1 A', 'ADC1 B'].map((name, n) => [name, (n + 1) * 29 - 1]);
    expect(bench.twice(() => conversions(bench, 300))).toEqual([expected, expected]);
  });

  it.each([0, 0xff])('flags a trigger during a conversion, until ERR is written with %i', (ERR) => {
    const bench = started({ CH0DLY1: 10, CH0C1: { EN: 3, TOS: 3 } }, { PDBEIE: 1 }, withAdcs());
    expect(bench.ticksUntil(() => bench.irq('PDB0'))).toBe(12);
    expect(bench.field('PDB0_CH0S', 'ERR')).toBe(2);
    expect(bench.diagnostics).toMatchObject([
      { code: 'data-lost', message: expect.stringContaining('PDB0_CH0S[ERR]') },
    ]);
    expect(conversions(bench, 100)).toEqual([['ADC0 A', CONVERSION - 10]]);
    bench.write('PDB0_CH0S', { ERR });
    expect(bench.irq('PDB0')).toBe(false);
  });

  it('stays locked after a trigger that no conversion answered, until it is disabled', () => {
    const bench = withAdcs();
    bench.write('ADC0_SC1A', { ADCH: 31 });
    started({ MOD: 99, CH0C1: { EN: 1, TOS: 1 } }, { CONT: 1 }, bench);
    bench.ticks(50);
    bench.write('ADC0_SC1A', { ADCH: 29 });
    expect(conversions(bench, 100)).toEqual([]);
    bench.write('PDB0_CH0C1', 0);
    bench.write('PDB0_CH0C1', { EN: 1, TOS: 1 });
    expect(conversions(bench, 100)).toEqual([['ADC0 A', 52 + CONVERSION]]);
  });

  it('gives channel 1 to FTM0, and not to an ADC on an alternate trigger', () => {
    const bench = withAdcs();
    const start = bench.clocks.bus.ticks;
    const rises = [];
    bench.fabric
      .wire('PDB0_TRIGGER_OUT')
      .observe((level) => level && rises.push(bench.clocks.bus.ticks - start));
    bench.write('SIM_SOPT7', { ADC1ALTTRGEN: 1, ADC1TRGSEL: 4 });
    started({ CH1DLY0: 30, CH1C1: { EN: 1, TOS: 1 } }, {}, bench);
    expect([conversions(bench, 100), rises]).toEqual([[], [32]]);
  });
});

describe('PDB DAC triggers and pulse-out', () => {
  function withDac(bench) {
    bench.write('DAC1_C0', { DACEN: 1 });
    bench.write('DAC1_C1', { DACBFEN: 1 });
    return bench;
  }

  it('paces a DAC every DACINT + 1 counts, anew in each cycle', () => {
    const registers = { MOD: 24, DACINT1: 9, DACINTC1: { TOE: 1 } };
    const bench = started(registers, { CONT: 1 }, withDac(new AnalogBench()));
    expect(changes(bench, 50, () => bench.read('DAC1_C2'))).toEqual([11, 21, 36, 46]);
  });

  it('paces a DAC by the conversions of its ADC', () => {
    const bench = started({ DACINTC1: { TOE: 1, EXT: 1 } }, {}, withDac(new AnalogBench()));
    bench.write('ADC1_SC3', { ADCO: 1 });
    bench.write('ADC1_SC1A', { ADCH: 8 });
    expect(changes(bench, 70, () => bench.read('DAC1_C2'))).toEqual([27, 44, 61]);
  });

  it.each([
    [10, 30, [12, 32, 62, 82]],
    [30, 10, [32, 62, 82]],
  ])('pulses from %i to %i', (DLY1, DLY2, edges) => {
    const bench = started({ MOD: 49, POEN: 1, PODLY: { DLY1, DLY2 } }, { CONT: 1 });
    const wire = bench.fabric.wire('PDB0_PULSE_OUT');
    wire.observe(() => {});
    expect(changes(bench, 100, () => wire.level)).toEqual(edges);
  });
});
