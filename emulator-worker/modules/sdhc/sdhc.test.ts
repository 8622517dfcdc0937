import { describe, expect, it } from 'vitest';
import { checkByte, crc16, toSymbols } from '../../protocols/sd/frames';
import { MANY, PINS, R1, RCA, READ, SD_HZ, SdhcBench, WRITE } from './testing/bench';

const RAM = 0x2000_0000;
const pattern = (count) =>
  Array.from({ length: count }, (_, index) => Math.imul(index + 1, 0x9e37_79b1) >>> 0);
const poke = (bench, at, words) =>
  words.forEach((word, index) => bench.chip.fabric.bus.write(at + 4 * index, 4, word));
const peek = (bench, at, length) =>
  Array.from({ length }, (_, index) => bench.chip.fabric.bus.peek(at + 4 * index, 4));

function withDma(DMAS, blocks) {
  const bench = new SdhcBench().select();
  bench.write('MPU_CESR', 0);
  bench.modify('SDHC_PROCTL', { DMAS });
  bench.write('SDHC_BLKATTR', { BLKSIZE: 512, BLKCNT: blocks });
  return bench;
}

describe('commands', () => {
  it("have the CRCs of the SD specification's examples", () => {
    expect(checkByte([0x40, 0, 0, 0, 0])).toBe(0x95);
    expect(checkByte([0x48, 0, 0, 1, 0xaa])).toBe(0x87);
    expect(crc16(toSymbols(Array(512).fill(0xff)))).toBe(0x7fa1);
  });

  it('start with 80 clocks, after which the clock rests', () => {
    const bench = new SdhcBench();
    const edges = bench.record(PINS.clk);
    bench.modify('SDHC_SYSCTL', { INITA: 1, SDCLKFS: 4, DVS: 2 });
    expect(bench.waitFor('INITA', 'SDHC_SYSCTL', 0)).toBe(80 * 12);
    bench.run(0.01);
    expect(edges).toHaveLength(2 * (80 + 8));
    expect(1 / (edges[2].seconds - edges[0].seconds)).toBeCloseTo(SD_HZ / 12, -1);
    expect(bench.field('SDHC_PRSSTAT', 'SDOFF')).toBe(1);
  });

  it('take 48 clocks each way, and interrupt', () => {
    const bench = new SdhcBench();
    bench.write('SDHC_IRQSIGEN', { CCIEN: 1 });
    bench.issue(8, 0x1aa);
    expect([bench.field('SDHC_PRSSTAT', 'CIHB'), bench.irq('SDHC')]).toEqual([1, false]);
    expect(Math.abs(bench.waitFor('CC') - (1 + 48 + 2 + 48))).toBeLessThanOrEqual(1);
    expect([bench.read('SDHC_CMDRSP0'), bench.flags, bench.irq('SDHC')]).toEqual([0x1aa, ['CC'], true]);
    bench.write('SDHC_IRQSTAT', { CC: 1 });
    expect([bench.field('SDHC_PRSSTAT', 'CIHB'), bench.irq('SDHC')]).toEqual([0, false]);
  });

  it('time out after 64 clocks, and the next status tells why', () => {
    const bench = new SdhcBench();
    bench.issue(5);
    expect(bench.waitFor('CC')).toBe(1 + 48 + 64);
    expect(bench.flags).toEqual(['CC', 'CTOE']);
    expect(bench.command(55)).toBe((1 << 22) | 0x120);
  });

  it('fail the checks that an R3 cannot pass', () => {
    const bench = new SdhcBench();
    bench.command(55);
    expect(bench.command(41)).toBe(0x00ff_8000);
    expect(bench.flags).toEqual(['CC', 'CCE', 'CIE']);
  });

  it('put a long response into four registers, without its last byte', () => {
    const bench = new SdhcBench().identify();
    bench.command(9, RCA, { RSPTYP: 1, CCCEN: 1 });
    expect(bench.flags).toEqual(['CC']);
    expect(bench.read('SDHC_CMDRSP3')).toBe(0x0040_0e00);
    expect((bench.read('SDHC_CMDRSP1') >>> 8) & 0x3f_ffff).toBe(4096 / 512 - 1);
  });

  it('hold the data lines while the card is busy', () => {
    const bench = new SdhcBench().select();
    bench.command(32, 0);
    bench.command(33, 200);
    bench.command(38, 0, { ...R1, RSPTYP: 3 });
    expect(bench.read('SDHC_PRSSTAT') & 0x0100_0007).toBe(0b110);
    expect(bench.waitFor('CDIHB', 'SDHC_PRSSTAT', 0) + 50).toBeCloseTo(150e-6 * SD_HZ, -1);
    expect(bench.flags).toEqual(['CC']);
    expect(bench.card.contents.read().some(Boolean)).toBe(false);
  });
});

describe('the buffer port', () => {
  it.each([1, 4])('writes and reads a block on %i lines', (width) => {
    const bench = new SdhcBench().select(width);
    const blockClocks = 4096 / width + 18;
    bench.command(24, 1000, WRITE);
    bench.run(0.001);
    expect([bench.flags, bench.field('SDHC_PRSSTAT', 'SDOFF')]).toEqual([['CC', 'BWR'], 1]);
    bench.writeWords(pattern(128));
    expect(bench.waitFor('TC')).toBeCloseTo(2 + blockClocks + 150e-6 * SD_HZ, -1);
    expect(bench.cardWords(1000, 128)).toEqual(pattern(128));
    bench.command(17, 1000, READ);
    expect(bench.waitFor('DLA', 'SDHC_PRSSTAT', 0) + 50).toBeCloseTo(100e-6 * SD_HZ + 2 + blockClocks, -1);
    expect(bench.flags).toEqual(['CC', 'BRR']);
    expect(bench.readWords(128)).toEqual(pattern(128));
    expect(bench.flags).toEqual(['CC', 'TC', 'BRR']);
    expect(bench.diagnostics).toEqual([]);
  });

  it('moves many blocks, stops the clock for slow firmware, and sends CMD12 itself', () => {
    const bench = new SdhcBench('standard').select();
    for (const [index, type] of [
      [25, WRITE],
      [18, READ],
    ] as const) {
      bench.write('SDHC_BLKATTR', { BLKSIZE: 512, BLKCNT: 3 });
      bench.command(index, 512 * 2000, { ...type, ...MANY });
      bench.run(0.005);
      if (type === WRITE) bench.writeWords(pattern(384));
      else expect(bench.readWords(384)).toEqual(pattern(384));
      bench.waitFor('TC');
      expect((bench.read('SDHC_CMDRSP3') >> 9) & 0xf).toBe(type === WRITE ? 6 : 5);
      expect(bench.field('SDHC_BLKATTR', 'BLKCNT')).toBe(0);
      expect(bench.command(13, RCA)).toBe(0x900);
    }
    expect(bench.cardWords(2000, 385)).toEqual([...pattern(384), 0]);
    expect(bench.diagnostics).toEqual([]);
  });

  it('stops at block gaps, goes on, and aborts', () => {
    const bench = new SdhcBench().select();
    bench.card.contents.write(new Uint8Array(Uint32Array.from(pattern(256)).buffer));
    bench.modify('SDHC_PROCTL', { SABGREQ: 1 });
    bench.command(18, 0, { ...READ, MSBSEL: 1 });
    expect(bench.readWords(128)).toEqual(pattern(128));
    bench.run(0.002);
    expect(bench.flags).toEqual(['CC', 'TC', 'BGE', 'BRR']);
    bench.modify('SDHC_PROCTL', { SABGREQ: 0, CREQ: 1 });
    expect(bench.readWords(128)).toEqual(pattern(256).slice(128));
    bench.command(12, 0, { ...R1, RSPTYP: 3, CMDTYP: 3 });
    bench.waitFor('TC');
    expect(bench.command(13, RCA)).toBe(0x900);
    expect(bench.diagnostics).toEqual([]);
  });

  it.each([16, 32])('lets a block in %i words at a time, as RDWML asks', (RDWML) => {
    const bench = new SdhcBench().select();
    bench.card.contents.write(new Uint8Array(Uint32Array.from(pattern(128)).buffer));
    bench.modify('SDHC_WML', { RDWML });
    bench.command(17, 0, READ);
    const words = [];
    const gaps = Array.from({ length: 128 / RDWML }, () => {
      const clocks = bench.waitFor('BRR');
      for (let word = 0; word < RDWML; word++) words.push(bench.read('SDHC_DATPORT'));
      bench.write('SDHC_IRQSTAT', { BRR: 1 });
      expect(bench.field('SDHC_PRSSTAT', 'BREN')).toBe(0);
      return clocks;
    });
    // A word is eight clocks on four lines. The last burst waits for the CRC and the end bit.
    expect(gaps.slice(1)).toEqual([...Array(gaps.length - 2).fill(8 * RDWML), 8 * RDWML + 17]);
    expect([words, bench.flags]).toEqual([pattern(128), ['CC', 'TC']]);
  });

  it.each([1, 16, 48, 128])(
    'sends a block %i words at a time, as WRWML asks, and stops the clock between',
    (WRWML) => {
      const bench = new SdhcBench().select();
      bench.modify('SDHC_WML', { WRWML });
      bench.command(24, 1000, WRITE);
      const [clock, words, rises] = [bench.record(PINS.clk), pattern(128), []];
      while (words.length > WRWML) {
        bench.writeWords(words.splice(0, WRWML - 1));
        bench.run(10e-6);
        expect(clock).toEqual([]);
        bench.writeWords(words.splice(0, 1));
        bench.run(50e-6);
        rises.push(clock.splice(0).filter(({ level }) => level).length);
      }
      // A word is eight clocks on four lines. The first burst follows two of turnaround and the start bit.
      expect(rises.map((count, burst) => count - (burst ? 0 : 3))).toEqual(rises.map(() => 8 * WRWML));
      bench.writeWords(words);
      bench.waitFor('TC');
      expect([bench.cardWords(1000, 128), bench.diagnostics]).toEqual([pattern(128), []]);
    },
  );

  it('raises BWR only when the buffer has room for WRWML words', () => {
    const bench = new SdhcBench().select();
    bench.modify('SDHC_WML', { WRWML: 32 });
    bench.write('SDHC_BLKATTR', { BLKSIZE: 512, BLKCNT: 2 });
    bench.command(25, 1000, { ...WRITE, ...MANY });
    const words = pattern(256);
    const waits = Array.from({ length: 8 }, () => {
      const clocks = bench.waitFor('BWR');
      for (const word of words.splice(0, 32)) bench.write('SDHC_DATPORT', word);
      bench.write('SDHC_IRQSTAT', { BWR: 1 });
      return clocks;
    });
    // One burst goes out at once, and four fill the buffer. Each that leaves makes room for one more.
    expect(waits).toEqual([0, 0, 0, 0, 0, expect.closeTo(3 + 8 * 32, -0.5), 8 * 32, 8 * 32]);
    bench.waitFor('TC');
    expect([bench.flags, bench.cardWords(1000, 256)]).toEqual([['CC', 'TC'], pattern(256)]);
  });

  it('lets the lines go when a block is aborted half way', () => {
    const bench = new SdhcBench().select();
    bench.command(25, 1000, { ...WRITE, MSBSEL: 1 });
    bench.writeWords(Array(16).fill(0));
    bench.run(50e-6);
    expect(bench.field('SDHC_PRSSTAT', 'DLSL')).toBe(0xf0);
    bench.command(12, 0, { ...R1, RSPTYP: 3, CMDTYP: 3 });
    bench.waitFor('TC');
    expect([bench.field('SDHC_PRSSTAT', 'DLSL'), bench.card.view().blocksWritten]).toEqual([0xff, 0]);
  });

  it('keeps BRR up while words are left, and orders bytes by EMODE', () => {
    const bench = new SdhcBench().select();
    bench.modify('SDHC_PROCTL', { EMODE: 0 });
    bench.write('SDHC_BLKATTR', { BLKSIZE: 8 });
    bench.command(55, RCA);
    bench.command(51, 0, READ);
    for (const word of [0x0205_0000, 0]) {
      bench.waitFor('BRR');
      bench.write('SDHC_IRQSTAT', { BRR: 1 });
      expect(bench.read('SDHC_DATPORT')).toBe(word);
    }
    expect(bench.flags).toEqual(['CC', 'TC']);
  });

  it('runs the same from a snapshot taken within a block', () => {
    const bench = new SdhcBench().select();
    bench.command(24, 900, WRITE);
    bench.writeWords(pattern(128));
    bench.run(40e-6);
    const saved = bench.kernel.store.save();
    const finish = () => [bench.waitFor('TC'), bench.flags, bench.cardWords(900, 128)];
    const first = finish();
    bench.kernel.store.restore(saved);
    expect(bench.cardWords(900, 1)).toEqual([0]);
    expect(finish()).toEqual(first);
  });
});

describe('errors', () => {
  it('finds a bit that is disturbed within a block, either way', () => {
    for (const [index, type] of [
      [17, READ],
      [24, WRITE],
    ] as const) {
      const bench = new SdhcBench().select();
      bench.command(index, 3000, type);
      if (type === WRITE) bench.writeWords(Array(128).fill(0));
      bench.run(type === WRITE ? 50e-6 : 150e-6);
      bench.driver(PINS.d2).drive(1);
      bench.run(1 / SD_HZ);
      bench.driver(PINS.d2).drive(null);
      bench.waitFor('DCE');
      expect([bench.flags.includes('TC'), bench.card.view().blocksWritten]).toEqual([false, 0]);
      bench.modify('SDHC_SYSCTL', { RSTD: 1 });
      expect(bench.read('SDHC_PRSSTAT') & 0xf07).toBe(0);
    }
  });

  it('times out on a block past the end', () => {
    const bench = new SdhcBench().select();
    expect(bench.command(17, 8192, READ) >>> 31).toBe(1);
    expect(bench.waitFor('DTOE')).toBe(2 ** 13);
  });

  it('senses the card through DAT3', () => {
    const bench = new SdhcBench();
    bench.mux(PINS.d3, 'SDHC0_D3', { PE: 1 });
    bench.write('SDHC_IRQSTATEN', ~0);
    bench.modify('SDHC_PROCTL', { D3CD: 1 });
    expect([bench.field('SDHC_PRSSTAT', 'CINS'), bench.flags]).toEqual([1, ['CINS']]);
    bench.select().command(17, 0, READ);
    bench.readWords(128);
    expect(bench.flags).not.toContain('CRM');
    bench.card.setControl('inserted', false);
    expect([bench.field('SDHC_PRSSTAT', 'CINS'), bench.flags.includes('CRM')]).toEqual([0, true]);
    bench.command(13, RCA);
    expect(bench.flags).toEqual(['CC', 'CTOE']);
  });

  it('can be forced, and RSTA clears them', () => {
    const bench = new SdhcBench();
    bench.write('SDHC_FEVT', { DCE: 1, AC12CE: 1 });
    expect([bench.flags, bench.read('SDHC_AC12ERR')]).toEqual([['DCE', 'AC12E'], 8]);
    bench.write('SDHC_SYSCTL', { RSTA: 1 });
    expect([bench.flags, bench.read('SDHC_SYSCTL'), bench.read('SDHC_BLKATTR')]).toEqual([
      [],
      0x8008,
      0x1_0000,
    ]);
  });
});

describe('DMA', () => {
  it('is shut out by the MPU after reset', () => {
    const bench = new SdhcBench().select();
    bench.write('SDHC_DSADDR', RAM);
    bench.command(17, 0, { ...READ, DMAEN: 1 });
    bench.waitFor('DMAE');
    expect(bench.flags).toEqual(['CC', 'DMAE']);
  });

  it.each([16, 32])('stores a block as it comes, %i words at a time', (RDWML) => {
    const bench = withDma(0, 1);
    poke(bench, RAM, pattern(128));
    bench.write('SDHC_DSADDR', RAM);
    bench.command(24, 700, { ...WRITE, DMAEN: 1 });
    bench.waitFor('TC');
    bench.modify('SDHC_WML', { RDWML });
    bench.command(17, 700, { ...READ, DMAEN: 1 });
    const stored = (words) => bench.waitFor('DSADDR', 'SDHC_DSADDR', (RAM + 512 + 4 * words) / 4);
    stored(RDWML);
    expect(peek(bench, RAM + 512, RDWML + 1)).toEqual([...pattern(RDWML), 0]);
    // Eight clocks for each word, on four lines.
    expect([stored(2 * RDWML), bench.flags]).toEqual([8 * RDWML, ['CC']]);
    bench.waitFor('TC');
    expect(peek(bench, RAM + 512, 128)).toEqual(pattern(128));
  });

  it('moves blocks from one address on', () => {
    const bench = withDma(0, 2);
    poke(bench, RAM, pattern(256));
    bench.write('SDHC_DSADDR', RAM);
    bench.command(25, 700, { ...WRITE, ...MANY, DMAEN: 1 });
    bench.waitFor('TC');
    expect([bench.flags, bench.read('SDHC_DSADDR')]).toEqual([['CC', 'TC', 'DINT'], RAM + 1024]);
    bench.command(17, 701, { ...READ, DMAEN: 1 });
    bench.waitFor('TC');
    expect(peek(bench, RAM + 1024, 128)).toEqual(pattern(256).slice(128));
  });

  it.each([
    [
      'ADMA2',
      2,
      [(100 << 16) | 0x21, RAM + 0x2000, 0x31, RAM + 0x1000],
      [0x01, 0, (924 << 16) | 0x23, RAM + 0x3000],
    ],
    ['ADMA1', 1, [(100 << 12) | 0x11, RAM + 0x2021, RAM + 0x1031], [(924 << 12) | 0x11, RAM + 0x3023]],
  ])('scatters by a linked %s table', (_, DMAS, first, second) => {
    const bench = withDma(DMAS, 2);
    bench.card.contents.write(new Uint8Array(Uint32Array.from(pattern(256)).buffer));
    poke(bench, RAM, first);
    poke(bench, RAM + 0x1000, second);
    bench.write('SDHC_ADSADDR', RAM);
    bench.command(18, 0, { ...READ, ...MANY, DMAEN: 1 });
    bench.waitFor('TC');
    expect([...peek(bench, RAM + 0x2000, 25), ...peek(bench, RAM + 0x3000, 231)]).toEqual(pattern(256));
    expect(bench.flags).toEqual(['CC', 'TC', 'DINT']);
  });

  it.each([
    ['an invalid descriptor', [0x20, RAM], 0b1001],
    ['a table that is too short', [(256 << 16) | 0x23, RAM + 64], 0b0111],
    ['a circle of links', [0x31, RAM], 0b1001],
  ])('stops at %s', (_, table, status) => {
    const bench = withDma(2, 1);
    poke(bench, RAM, table);
    bench.write('SDHC_ADSADDR', RAM);
    bench.command(17, 0, { ...READ, DMAEN: 1 });
    bench.waitFor('DMAE');
    expect(bench.read('SDHC_ADMAES')).toBe(status);
  });
});
