import { describe, expect, it } from 'vitest';
import { counting } from '../dma/testing/bench';
import { MANY, R1, READ, SdhcBench, WRITE } from './testing/bench';

const WORDS = counting(0x1000, 128);

describe('SDHC under the habits of drivers', () => {
  it('completes a command whose response is expected wrongly, with CC beside the error', () => {
    const bench = new SdhcBench();
    bench.command(0, 0, { RSPTYP: 2 });
    expect(bench.flags.sort()).toEqual(['CC', 'CTOE']);
    bench.command(8, 0x1aa);
    bench.command(55);
    // An R3 has ones in place of its index and its CRC.
    bench.command(41, 0x4030_0000, R1);
    expect(bench.flags.sort()).toEqual(['CC', 'CCE', 'CIE']);
  });

  it('ends single blocks that get a needless auto CMD12, and drops DLA before the buffer is read', () => {
    const bench = new SdhcBench().select();
    bench.write('SDHC_WML', { RDWML: 1, WRWML: 1 });
    bench.write('SDHC_BLKATTR', { BLKSIZE: 512, BLKCNT: 1 });
    bench.command(24, 9, { ...WRITE, ...MANY });
    bench.writeWords(WORDS);
    bench.waitFor('TC');
    bench.write('SDHC_BLKATTR', { BLKSIZE: 512, BLKCNT: 1 });
    bench.command(17, 9, { ...READ, ...MANY });
    bench.waitFor('DLA', 'SDHC_PRSSTAT', 0);
    expect(bench.flags).not.toContain('TC');
    expect(bench.readWords(128)).toEqual(WORDS);
    expect(bench.flags).toContain('TC');
  });

  it('brings BRR back for each word when it is cleared before the word is read', () => {
    const bench = new SdhcBench().select();
    bench.write('SDHC_WML', { RDWML: 64 });
    bench.command(17, 9, READ);
    bench.waitFor('BRR');
    bench.write('SDHC_WML', { RDWML: 1 });
    let words = 0;
    for (; bench.field('SDHC_IRQSTAT', 'BRR'); words++) {
      bench.write('SDHC_IRQSTAT', { BRR: 1 });
      bench.read('SDHC_DATPORT');
    }
    expect(words).toBe(64);
    bench.readWords(64);
    expect(bench.flags).toContain('TC');
  });
});
