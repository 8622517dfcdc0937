import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { program, read } from '../../emulator-worker/board/testing/programs';
import { k10board, scratchFolder } from './command';

const RCM_SRS0 = 0x4007_f000;
const scratch = scratchFolder();

test.each([
  [[], 'MK10DN512', [], /taken to be the MK10DN512, because the firmware uses the RCM/],
  [['--part', 'MK10DN512Z'], 'MK10DN512Z', ['wrong-silicon', 'fault'], /wrong-silicon .* mask rev 2/],
])('an image for rev 2, with %j, runs on the %s', (options, part, codes, said) => {
  const [image, report] = [scratch('rev2.bin'), scratch('report.json')];
  writeFileSync(image, program(read(RCM_SRS0)));
  expect(k10board(['run', image, '--for', '1ms', '--report', report, ...options]).stderr).toMatch(said);
  const written = JSON.parse(readFileSync(report, 'utf8'));
  expect([written.part, written.diagnostics.slice(0, 2).map(({ code }) => code)]).toEqual([part, codes]);
});
