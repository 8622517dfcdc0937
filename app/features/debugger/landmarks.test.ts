import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Board } from '../../../emulator-worker/board';
import { landmarksOf } from '../../../emulator-worker/simulation/debugging/sources';
import { decodeSource } from '../../project/source-text';
import { fitsLandmarks } from './landmarks';

const DEMOS = readdirSync('public/demos').filter((name) => existsSync(`public/demos/${name}/main.c`));
const linesOf = (path) => decodeSource(readFileSync(path));

it.each(DEMOS)(
  "the sources of %s fit its debug data, but not when moved by a line, nor another demo's",
  (name) => {
    const { debugInfo } = new Board({ firmware: readFileSync(`public/demos/${name}/${name}.elf`) });
    const main = `public/demos/${name}/main.c`;
    const own = debugInfo.files.filter((path) => existsSync(path));
    expect(own).toContain(main);
    expect(own.filter((path) => !fitsLandmarks(linesOf(path), landmarksOf(debugInfo, path)))).toEqual([]);
    const landmarks = landmarksOf(debugInfo, main);
    expect(fitsLandmarks(['', ...linesOf(main)], landmarks)).toBe(false);
    expect(
      DEMOS.filter((other) => fitsLandmarks(linesOf(`public/demos/${other}/main.c`), landmarks)),
    ).toEqual([name]);
  },
);
