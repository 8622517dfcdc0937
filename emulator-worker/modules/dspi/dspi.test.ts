import { describe, expect, it } from 'vitest';
import { countEvents } from '../../chip/testing/events';
import { counting, DmaBench, FROM, TO } from '../dma/testing/bench';

const PINS = { PCS0: 'PTC4', SCK: 'PTC5', SOUT: 'PTC6', SIN: 'PTC7', PCS1: 'PTC3', PCS5: 'PTB23' };
const MODES = [0, 1, 2, 3].map((mode) => ({ CPOL: mode >> 1, CPHA: mode & 1 }));

class Bench extends DmaBench {
  constructor(ctar = {}, mcr = {}) {
    super();
    this.enableClocks('SPI0');
    for (const [signal, pin] of Object.entries(PINS)) this.mux(pin, `SPI0_${signal}`);
    this.write('SPI0_CTAR0', { FMSZ: 7, ...ctar });
    this.write('SPI0_MCR', { MSTR: 1, PCSIS: 0x3f, ...mcr });
    this.ticks(1);
  }

  ticks(count) {
    this.runTicks(this.clocks.bus, count);
  }

  /** Edges, in ticks from the start of a frame that is pushed now. */
  edges(signal) {
    const start = this.clocks.bus.ticks + 1;
    const edges = [];
    this.net(PINS[signal]).observe(() => edges.push(this.clocks.bus.ticks - start));
    return edges;
  }

  loopBack() {
    this.net(PINS.SOUT).observe((level) => this.driver(PINS.SIN).drive(level));
    return this;
  }

  push(...frames) {
    for (const frame of frames)
      this.write('SPI0_PUSHR', typeof frame === 'number' ? { PCS: 1, TXDATA: frame } : frame);
  }

  pop(count) {
    return Array.from({ length: count }, () => this.read('SPI0_POPR'));
  }

  status(...fields) {
    return fields.map((field) => this.field('SPI0_SR', field));
  }
}

describe('DSPI master', () => {
  it('when halted as its byte arrives, clears TXRXS only once the chip select has risen', () => {
    const bench = new Bench({ BR: 3, ASC: 3 }, { DIS_TXF: 1, DIS_RXF: 1 }).loopBack();
    bench.push(0x5a);
    bench.cyclesUntil(() => bench.field('SPI0_SR', 'RXCTR'));
    bench.modify('SPI0_MCR', { HALT: 1 });
    expect([bench.pop(1), bench.status('TCF', 'TXRXS')]).toEqual([[0x5a], [1, 1]]);
    // Half a clock of 16 ticks, and a tASC of 16.
    expect(bench.cyclesUntil(() => !bench.field('SPI0_SR', 'TXRXS'))).toBe(8 + 16);
    expect([bench.net(PINS.PCS0).level, bench.net(PINS.SCK).level]).toEqual([1, 0]);
  });

  it.each([
    [{}, 2, 4],
    [{ DBR: 1 }, 1, 2],
    [{ PBR: 1, BR: 2 }, 9, 18],
    [{ PBR: 3, BR: 5 }, 112, 224],
    [{ DBR: 1, PBR: 2 }, 2, 5],
    [{ DBR: 1, PBR: 2, CPHA: 1 }, 3, 5],
  ])('clocks by %j', (ctar, high, period) => {
    const bench = new Bench(ctar);
    const edges = bench.edges('SCK');
    bench.push(0);
    bench.ticks(2000);
    expect(edges).toEqual(counting(0, 8).flatMap((bit) => [2 + bit * period, 2 + bit * period + high]));
  });

  it('keeps tCSC, tASC and tDT, stays selected with CONT, and strobes PCSS', () => {
    const bench = new Bench({ FMSZ: 3, PCSSCK: 1, CSSCK: 1, PASC: 2, PDT: 3, DT: 2 }, { PCSSE: 1 });
    const [first, second, strobe] = ['PCS0', 'PCS1', 'PCS5'].map((signal) => bench.edges(signal));
    bench.push(0, { PCS: 2, CONT: 1 }, { PCS: 2 });
    bench.ticks(500);
    const [frame, rest] = [3 * 4 + 14 + 5 * 2, 7 * 8];
    expect([first, second]).toEqual([
      [0, frame],
      [frame + rest, 3 * frame + rest],
    ]);
    expect(strobe).toEqual([3, frame - 5, frame + rest + 3, 3 * frame + rest - 5]);
  });

  it.each(MODES)('sends and samples on the right edges with %j', (mode) => {
    const bench = new Bench({ FMSZ: 11, LSBFE: mode.CPOL, ...mode });
    const seen = [];
    const reply = [1, 1, 0, 1, 0, 0, 0, 0, 0, 1, 1, 0];
    bench.driver(PINS.SIN).drive(mode.CPHA ? 0 : 1);
    expect(bench.net(PINS.SCK).level).toBe(mode.CPOL);
    bench.net(PINS.SCK).observe((level) => {
      if (level ^ mode.CPOL ^ mode.CPHA) seen.push(bench.net(PINS.SOUT).level);
      bench.driver(PINS.SIN).drive(reply[seen.length] ?? 0);
    });
    bench.push(0xfa31);
    bench.ticks(2 + 11 * 4 + 2 * mode.CPHA);
    expect(bench.status('TCF')).toEqual([0]);
    bench.ticks(1);
    expect(bench.status('TCF', 'RFDF')).toEqual([1, 1]);
    expect([seen.join(''), ...bench.pop(1)]).toEqual(
      mode.CPOL ? ['100011000101', 0x60b] : ['101000110001', 0xd06],
    );
  });

  it('queues four frames while halted, and stops at the end of a queue', () => {
    const bench = new Bench({}, { HALT: 1 });
    bench.write('SPI0_RSER', { EOQF_RE: 1 });
    bench.write('SPI0_TCR', { SPI_TCNT: 9 });
    bench.push({ CTCNT: 1 }, { EOQ: 1 }, 3, 4, 5);
    bench.write('SPI0_SR', { TFFF: 1 });
    expect([...bench.status('TXCTR', 'TFFF', 'TXRXS'), bench.read('SPI0_TXFR3')]).toEqual([4, 0, 0, 0x10004]);
    bench.modify('SPI0_MCR', { HALT: 0 });
    bench.ticks(500);
    expect(bench.status('TXCTR', 'TXNXTPTR', 'TFFF', 'EOQF', 'TXRXS')).toEqual([2, 2, 1, 1, 0]);
    expect([bench.irq('SPI0'), bench.field('SPI0_TCR', 'SPI_TCNT')]).toEqual([true, 2]);
    bench.write('SPI0_SR', { EOQF: 1 });
    bench.ticks(500);
    expect([bench.irq('SPI0'), ...bench.status('TXCTR', 'RXCTR', 'TXRXS')]).toEqual([false, 0, 4, 1]);
    bench.modify('SPI0_MCR', { CLR_RXF: 1 });
    expect(bench.status('RXCTR')).toEqual([0]);
  });

  it.each([
    [{}, [1, 2, 3, 4, 5]],
    [{ ROOE: 1 }, [1, 2, 3, 4, 6]],
    [{ DIS_RXF: 1 }, [1, 2]],
  ])('overflows once the FIFO and the shift register are full, with %j', (mcr, kept) => {
    const bench = new Bench({}, mcr).loopBack();
    for (const frame of counting(1, kept.length + 1)) {
      expect(bench.status('RFOF')).toEqual([0]);
      bench.push(frame);
      bench.ticks(50);
    }
    expect([bench.status('RFOF'), bench.pop(kept.length), bench.status('RXCTR')]).toEqual([[1], kept, [0]]);
  });

  it('runs a continuous clock, and selects for whole periods of it', () => {
    const bench = new Bench({ BR: 1 }, { CONT_SCKE: 1 }).loopBack();
    const [clock, select] = [bench.edges('SCK'), bench.edges('PCS0')];
    bench.push(0xa5, 0x3c);
    bench.ticks(200);
    expect(clock).toEqual(counting(0, 50).map((edge) => 3 + 4 * edge));
    expect([select, bench.pop(2)]).toEqual([
      [7, 71, 79, 143],
      [0xa5, 0x3c],
    ]);
  });

  it('is fed and emptied by the DMA', () => {
    const bench = new Bench().loopBack();
    const bytes = { ATTR: 0, NBYTES: 1, CITER: 20, CSR: { DREQ: 1 } };
    bench.describe(0, { ...bytes, SADDR: FROM, SOFF: 1, DADDR: bench.locate('SPI0_PUSHR').address, DOFF: 0 });
    bench.describe(1, { ...bytes, SADDR: bench.locate('SPI0_POPR').address, SOFF: 0, DOFF: 1 });
    bench.route(0, 17);
    bench.route(1, 16);
    bench.write('SPI0_RSER', { TFFF_RE: 1, TFFF_DIRS: 1, RFDF_RE: 1, RFDF_DIRS: 1 });
    bench.ticks(20 * 36 + 40);
    expect([bench.bytes(TO, 20), bench.irq('SPI0'), bench.diagnostics]).toEqual([counting(1, 20), false, []]);
  });

  it('costs four events for a frame that nothing watches, and goes on from a snapshot', () => {
    const bench = new Bench();
    bench.driver(PINS.SIN).drive(1);
    expect(countEvents(bench, () => (bench.push(1), bench.ticks(500)))).toBe(4);
    bench.pop(1);
    bench.push(1);
    bench.ticks(12);
    const saved = bench.kernel.store.save();
    for (const [level, received] of [
      [0, 0xe0],
      [1, 0xff],
    ]) {
      bench.kernel.store.restore(saved);
      bench.driver(PINS.SIN).drive(level);
      bench.ticks(50);
      expect(bench.pop(1)).toEqual([received]);
    }
  });
});

describe('DSPI slave', () => {
  it.each(MODES)('exchanges frames of 32 bits, and flags an underflow, with %j', ({ CPOL, CPHA }) => {
    const bench = new Bench({ DBR: 1, FMSZ: 15, CPOL, CPHA }, { MSTR: 0 });
    const set = (signal, level) => bench.driver(PINS[signal]).drive(level);
    const exchange = (word) =>
      counting(0, 32).reduce((seen, bit) => {
        if (CPHA) set('SCK', CPOL ^ 1);
        set('SIN', (word >>> (31 - bit)) & 1);
        const level = bench.net(PINS.SOUT).level;
        set('SCK', CPOL ^ CPHA ^ 1);
        set('SCK', CPOL);
        return 2 * seen + level;
      }, 0);
    set('PCS0', 1);
    set('SCK', CPOL);
    exchange(1);
    set('PCS0', 0);
    bench.write('SPI0_PUSHR', 0x83c0_1234);
    bench.write('SPI0_PUSHR', 0x7000_0001);
    expect([exchange(0xdead_beef), exchange(5), bench.status('TFUF')]).toEqual([
      0x83c0_1234,
      0x7000_0001,
      [0],
    ]);
    exchange(6);
    set('PCS0', 1);
    expect([bench.status('TFUF', 'RXCTR'), bench.pop(3)]).toEqual([
      [1, 3],
      [0xdead_beef, 5, 6],
    ]);
    expect(bench.net(PINS.SOUT).floating).toBe(true);
  });
});
