import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Board } from '../../emulator-worker/board';
import { streamVcd } from '../../emulator-worker/instruments/vcd';

/** Runs the board, and returns the dump that `--vcd` would write. */
export function recordVcd(board: Board, seconds: number): string {
  let vcd = '';
  const finish = streamVcd(board, (text) => (vcd += text));
  board.run(seconds);
  finish();
  return vcd;
}

/**
 * What sigrok-cli's decoder says about a dump, one annotation for each entry. `decoder` is as for its `-P`
 * (`uart:rx=PTB17`), and `annotations` names its rows or classes (`rx-data:rx-warnings`). Coarser samples decode faster.
 */
export function decode(vcd: string, decoder: string, annotations: string, sampleNanoseconds = 10): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'k10board-'));
  try {
    const file = join(folder, 'pins.vcd');
    writeFileSync(file, vcd);
    const input = ['-i', file, '-I', `vcd:downsample=${sampleNanoseconds}`];
    const output = ['-P', decoder, '-A', `${decoder.split(':')[0]}=${annotations}`];
    const text = execFileSync('sigrok-cli', [...input, ...output], { encoding: 'utf8', maxBuffer: 2 ** 26 });
    return text.split('\n').flatMap((line) => (line ? [line.slice(line.indexOf(': ') + 2)] : []));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Bytes as the decoders print them. */
export function hexBytes(bytes: Iterable<number>): string[] {
  return Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, '0'));
}
