import { describe, expect, it } from 'vitest';
import { countEvents } from '../../chip/testing/events';
import { counting, FROM } from '../dma/testing/bench';
import { I2cBench, SCL, SDA, TARGET } from './testing/bench';

const SENDING = { MST: 1, TX: 1 };

describe('I2C master', () => {
  it('tells of a line that something holds low', () => {
    const bench = new I2cBench();
    bench.driver(SDA).drive(0);
    bench.control(SENDING);
    bench.run(0.1);
    expect(bench.diagnostics).toMatchObject([
      {
        code: 'i2c-no-answer',
        message: expect.stringContaining('I2C0_SDA on PTB3 never rises, as something holds it low'),
      },
    ]);
  });

  it.each([
    [0x00, 20, 7, 6, 11],
    [0x12, 64, 13, 26, 33],
    [0x1f, 240, 33, 118, 121],
    [0x3f, 3840, 513, 1918, 1921],
    [0x47, 80, 20, 32, 42],
    [0x8b, 160, 36, 64, 84],
  ])('keeps the divider and hold times of F = %i', (F, divider, sdaHold, startHold, stopHold) => {
    const bench = new I2cBench(F);
    const [scl, sda] = [bench.edges(SCL), bench.edges(SDA)];
    bench.control(SENDING);
    bench.write('I2C0_D', 0xff);
    bench.control();
    bench.ticks(12 * divider);
    expect(scl).toEqual(counting(0, 20).map((edge) => startHold + (edge * divider) / 2));
    expect(sda).toEqual([0, startHold + sdaHold, scl[18] + sdaHold, scl[19] + stopHold]);
    expect(bench.status('TCF', 'RXAK', 'BUSY', 'ARBL')).toEqual([1, 1, 0, 0]);
  });

  it.each([0, 5])('writes, then reads after a repeated start, with a filter of %i', (FLT) => {
    const bench = new I2cBench();
    bench.write('I2C0_FLT', FLT);
    bench.control(SENDING);
    expect([bench.send(TARGET << 1), bench.send(0x5a), ...bench.status('BUSY')]).toEqual([true, true, 1]);
    bench.control({ ...SENDING, RSTA: 1 });
    expect(bench.send((TARGET << 1) | 1)).toBe(true);
    const bytes = [0, 0, 1].map((TXAK) => {
      bench.control({ MST: 1, TXAK });
      const byte = bench.read('I2C0_D');
      expect(bench.status('TCF')).toEqual([0]);
      expect(bench.awaitInterrupt()).toBe(9 * 64);
      return byte;
    });
    bench.control();
    expect([bytes[1], bytes[2], bench.read('I2C0_D'), bench.written]).toEqual([0xa0, 0xa1, 0xa2, [0x5a]]);
    bench.ticks(80);
    expect([bench.status('BUSY', 'ARBL'), bench.diagnostics]).toEqual([[0, 0], []]);
    expect(countEvents(bench, () => bench.run(0.01))).toBe(0);
  });

  it.each([0, 200])(
    'keeps TCF set when the last byte is read %i ticks after the stop is asked for',
    (ticks) => {
      const bench = new I2cBench();
      bench.control(SENDING);
      bench.send((TARGET << 1) | 1);
      bench.control({ MST: 1, TXAK: 1 });
      bench.read('I2C0_D');
      bench.awaitInterrupt();
      bench.control();
      bench.ticks(ticks);
      expect([bench.read('I2C0_D'), bench.status('TCF')]).toEqual([0xa0, [1]]);
      bench.ticks(200);
      expect(bench.status('TCF', 'BUSY')).toEqual([1, 0]);
    },
  );

  it('waits while SCL is stretched, and follows a faster clock down', () => {
    const bench = new I2cBench();
    const scl = bench.edges(SCL);
    bench.control(SENDING);
    bench.write('I2C0_D', TARGET << 1);
    for (const [ticks, level] of [
      [31, 0],
      [170, null],
      [10, 0],
      [2, null],
    ]) {
      bench.ticks(ticks);
      bench.driver(SCL).drive(level);
    }
    bench.awaitInterrupt();
    expect([scl.slice(0, 5), bench.status('RXAK')]).toEqual([[26, 200, 210, 242, 274], [0]]);
  });

  it('loses to a lower address, and answers it as a slave', () => {
    const bench = new I2cBench();
    bench.write('I2C0_A1', { AD: 0x21 });
    bench.control(SENDING);
    bench.write('I2C0_D', 0x80);
    bench.ticks(30);
    bench.host.setScl(0);
    expect(bench.host.send(0x21 << 1)).toBe(true);
    expect([bench.status('ARBL', 'IAAS', 'BUSY'), bench.field('I2C0_C1', 'MST')]).toEqual([[1, 1, 1], 0]);
  });

  it.each([[SENDING], [{ RSTA: 1 }]])('loses at once with %j on a busy bus', (fields) => {
    const bench = new I2cBench();
    bench.host.start();
    bench.control(fields);
    expect([bench.status('ARBL'), bench.irq('I2C0'), bench.field('I2C0_C1', 'MST')]).toEqual([[1], true, 0]);
    bench.write('I2C0_S', { ARBL: 1, IICIF: 1 });
    expect([bench.status('ARBL'), bench.irq('I2C0'), bench.host.send(TARGET << 1)]).toEqual([
      [0],
      false,
      true,
    ]);
  });

  it('starts again straight after its own stop', () => {
    const bench = new I2cBench();
    for (const byte of [1, 2]) {
      bench.control(SENDING);
      expect([bench.send(TARGET << 1), bench.send(byte)]).toEqual([true, true]);
      bench.control();
    }
    expect([bench.written, bench.status('ARBL')]).toEqual([[1, 2], [0]]);
  });

  it('is fed by the DMA, and goes on from a snapshot', () => {
    const bench = new I2cBench();
    const DADDR = bench.locate('I2C0_D').address;
    bench.describe(0, {
      ATTR: 0,
      NBYTES: 1,
      CITER: 6,
      SADDR: FROM,
      SOFF: 1,
      DADDR,
      DOFF: 0,
      CSR: { DREQ: 1 },
    });
    bench.route(0, 22);
    bench.control({ ...SENDING, DMAEN: 1 });
    bench.write('I2C0_D', TARGET << 1);
    bench.ticks(300);
    const saved = bench.kernel.store.save();
    for (let pass = 0; pass < 2; pass++) {
      bench.kernel.store.restore(saved);
      bench.ticks(7 * 9 * 64);
      expect([bench.written.splice(0), bench.irq('I2C0')]).toEqual([counting(1, 6), false]);
    }
  });
});
