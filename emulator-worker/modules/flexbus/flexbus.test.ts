import { describe, expect, it } from 'vitest';
import { TestChip } from '../../chip/testing/test-chip';
import { SRAM } from '../../devices/sram';
import { BUS_ERROR, Context } from '../../kernel';
import { PARTS } from '../../parts';

const BASE = 0x6000_0000;
/** Half the FLL's output, after reset. */
const FLEXBUS_HZ = (640 * 32768) / 2;
const BYTE_ENABLES = { GROUP2: 2, GROUP3: 2, GROUP4: 2, GROUP5: 2 };

function setUp(CSCR = {}, given = {}, cs = 'PTD1') {
  const bench = new TestChip();
  const settings = { size: '512KiB', width: '8-bit', lanes: 'high', multiplexed: false, ...given };
  const pins = { ...SRAM.impliedPins(settings), cs };
  const nets = Object.fromEntries(Object.entries(pins).map(([role, pin]) => [role, bench.net(pin)]));
  const sram = SRAM.create(new Context(bench.kernel, 'sram'), nets, settings);
  for (const pin of Object.values(pins)) {
    const { functions } = PARTS[0].pins.find(({ name }) => name === pin);
    bench.mux(
      pin,
      functions.flat().find((name) => name.startsWith('FB_')),
    );
  }
  bench.write('FB_CSPMCR', BYTE_ENABLES);
  bench.write('FB_CSAR0', BASE);
  bench.write('FB_CSCR0', { AA: 1, PS: 1, ...CSCR });
  bench.write('FB_CSMR0', { V: 1, BAM: 7 });
  /** Each level that a pin takes, and for how many FlexBus clocks. */
  const spans = (edges) =>
    edges.slice(1).map(({ seconds }, index) => Math.round((seconds - edges[index].seconds) * FLEXBUS_HZ));
  return { bench, bus: bench.chip.fabric.bus, sram, pins, spans };
}

describe('data', () => {
  const PORTS = [
    [{ PS: 1 }, {}],
    [{ PS: 1, BSTR: 1, BSTW: 1 }, {}],
    [{ PS: 2 }, { width: '16-bit' }],
    [{ PS: 0 }, { width: '32-bit' }],
    [{ PS: 1, BLS: 1 }, { lanes: 'low' }],
    [
      { PS: 2, BLS: 1, EXTS: 1, WS: 1 },
      { width: '16-bit', lanes: 'low' },
    ],
  ];

  it.each(PORTS)('lands little-endian with %o', (CSCR, settings) => {
    const { bench, bus, sram } = setUp(CSCR, settings);
    bench.record('PTD1');
    const at = BASE + 0x5_4320;
    bus.write(at, 4, 0x8877_6655);
    bus.write(at + 1, 1, 0xaa);
    bus.write(at + 6, 2, 0xbbcc);
    const reads = () => [bus.read(at, 4), bus.read(at + 2, 2), bus.read(at + 7, 1), bus.peek(at + 4, 4)];
    expect(reads()).toEqual([0x8877_aa55, 0x8877, 0xbb, 0xbbcc_0000]);
    bench.run(1e-4);
    expect([...sram.contents.read().subarray(0x5_4320, 0x5_4328)]).toEqual([
      0x55, 0xaa, 0x77, 0x88, 0, 0, 0xcc, 0xbb,
    ]);
    expect(bench.diagnostics).toEqual([]);
  });

  it.each(PORTS.filter(([{ BSTW }]) => !BSTW))('is the same on the pins with %o', (CSCR, settings) => {
    const { bench, bus, sram, pins } = setUp(CSCR, settings);
    // With the short cut gone, the memory has only the waveform to go by.
    const { memory } = bench.net('PTD1');
    bench.net('PTD1').memory = null;
    bench.record('PTD1');
    bus.write(BASE + 0x7_0008, 4, 0x1234_5678);
    bus.write(BASE + 0x7_000b, 1, 0x9a);
    bench.run(1e-4);
    expect([...sram.contents.read().subarray(0x7_0008, 0x7_000c)]).toEqual([0x78, 0x56, 0x34, 0x9a]);
    bench.net('PTD1').memory = memory;
    const lowest = 31 - Math.clz32(memory.dataLines & -memory.dataLines);
    bus.read(BASE + 0x7_0008, 1);
    bench.runTicks(bench.clocks.flexBus, 2 + (CSCR.EXTS ?? 0));
    const levels = [7, 6, 5, 4, 3, 2, 1, 0].map((bit) => bench.net(pins[`ad${lowest + bit}`]).level);
    expect(parseInt(levels.join(''), 2)).toBe(0x78);
  });

  it('comes back from a snapshot, in the middle of a cycle', () => {
    const { bench, bus } = setUp({ WS: 9 });
    bench.record('PTD1');
    bus.write(BASE, 1, 5);
    bench.runTicks(bench.clocks.flexBus, 4);
    const saved = bench.kernel.store.save();
    bus.write(BASE, 1, 6);
    bench.run(1e-4);
    bench.kernel.store.restore(saved);
    expect([bus.peek(BASE, 1), bench.net('PTD1').level]).toEqual([5, 0]);
    bench.runTicks(bench.clocks.flexBus, 8);
    expect([bus.peek(BASE, 1), bench.net('PTD1').level]).toEqual([5, 1]);
  });
});

describe('timing', () => {
  it.each([
    [{ PS: 0 }, false, [1, 3]],
    [{ PS: 0, WS: 5, ASET: 2, RDAH: 1 }, false, [6, 6]],
    [{ PS: 0, WRAH: 3 }, true, [1, 6]],
    [{ PS: 2, WS: 1 }, false, [2, 3, 2, 3]],
    [{ PS: 1, BSTR: 1 }, false, [4, 3]],
    [{ PS: 1, BSTW: 1 }, true, [5, 3]],
    [{ PS: 1, BSTR: 1, WS: 4, SWSEN: 1, SWS: 1 }, false, [5 + 3 * 2, 3]],
  ])('of a word with %o (write: %s) is %j clocks low and high', (CSCR, write, expected) => {
    const { bench, bus, spans } = setUp(CSCR, { width: '32-bit' });
    const edges = bench.record('PTD1');
    for (const at of [BASE, BASE + 4]) expect(write ? bus.write(at, 4, 1) : bus.read(at, 4) === 0).toBe(true);
    bench.run(1e-4);
    expect(spans(edges).slice(0, expected.length)).toEqual(expected);
  });

  it('puts its clock on FB_CLKOUT', () => {
    const { bench } = setUp();
    bench.mux('PTC3', 'FB_CLKOUT');
    bench.run(1e-5);
    expect(bench.net('PTC3').measure().hz / FLEXBUS_HZ).toBeCloseTo(1, 4);
  });

  it('holds the DMA up', () => {
    const { bench } = setUp({ WS: 6 });
    for (const [register, value] of Object.entries({
      SADDR: BASE,
      DADDR: 0x2000_0000,
      ATTR: 0x202,
      NBYTES_MLNO: 400,
    }))
      bench.write(`DMA_TCD0_${register}`, value);
    for (const register of ['CITER_ELINKNO', 'BITER_ELINKNO', 'CSR']) bench.write(`DMA_TCD0_${register}`, 1);
    bench.runTicks(bench.clocks.flexBus, 400 * 10);
    expect(bench.field('DMA_TCD0_CSR', 'DONE')).toBe(0);
    bench.runTicks(bench.clocks.flexBus, 120);
    expect(bench.field('DMA_TCD0_CSR', 'DONE')).toBe(1);
  });
});

describe('chip selects', () => {
  it.each([
    [1, 'PTD0', { GROUP1: 1 }],
    [2, 'PTC18', { GROUP4: 1 }],
    [3, 'PTC19', { GROUP5: 1 }],
    [4, 'PTC17', {}],
    [5, 'PTC16', {}],
  ])('number %i is on %s, and needs the first to be valid', (index, pin, CSPMCR) => {
    const { bench, bus, sram } = setUp({}, {}, pin);
    bench.write('FB_CSPMCR', CSPMCR);
    bench.write(`FB_CSAR${index}`, 0xa000_0000);
    bench.write(`FB_CSCR${index}`, { AA: 1, PS: 1 });
    bench.write(`FB_CSMR${index}`, { V: 1 });
    const edges = bench.record(pin);
    bus.write(0xa000_0003, 1, index);
    bench.run(1e-5);
    expect([sram.contents.read()[3], edges.length]).toEqual([index, 2]);
    bench.write('FB_CSMR0', 0);
    expect(bus.read(0xa000_0003, 1)).toBe(BUS_ERROR);
  });

  it('end in a bus error on a miss, an overlap, a protected write or a closed gate', () => {
    const { bench, bus } = setUp();
    expect(bus.read(BASE + 0x8_0000, 4)).toBe(BUS_ERROR);
    bench.write('FB_CSAR1', BASE + 0x1_0000);
    bench.write('FB_CSMR1', { V: 1 });
    bench.modify('FB_CSMR0', { WP: 1 });
    expect([bus.read(BASE + 0x1_0000, 4), bus.write(BASE, 4, 1), bus.read(BASE, 4)]).toEqual([
      BUS_ERROR,
      false,
      0,
    ]);
    expect(() => bench.write('FB_CSPMCR', 1)).toThrow('Bus error');
    bench.modify('SIM_SCGC7', { FLEXBUS: 0 });
    expect([bus.read(BASE, 4), bench.diagnostics[0].code]).toEqual([BUS_ERROR, 'clock-gate']);
  });

  it('follow FBSL on a secured chip', () => {
    const { bench, bus } = setUp();
    bench.chip.fabric.banks.get('FTFL').registers.FSEC.SEC = 3;
    const allowed = [0, 2, 3].map((FBSL) => {
      bench.modify('SIM_SOPT2', { FBSL });
      return [false, true].map((fetching) => ((bus.fetching = fetching), bus.read(BASE, 2) === 0));
    });
    expect(allowed).toEqual([
      [false, false],
      [true, false],
      [true, true],
    ]);
  });

  it('lose an address line that is not muxed, and say so', () => {
    const { bench, bus } = setUp();
    bench.mux('PTD4', 'GPIO');
    bus.write(BASE + 4, 1, 7);
    expect(bus.read(BASE, 1)).toBe(7);
    expect(bench.diagnostics[0].message).toContain('needs PTD4 muxed');
  });

  it('read the pins where no memory answers', () => {
    const { bench, bus } = setUp();
    bench.net('PTD1').memory = null;
    bench.driver('PTB20').drive(1);
    expect(bus.read(BASE, 1)).toBe(0x80);
  });
});
