import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { button, expect, expectTimeToPass, terminal, test, virtualSeconds } from './testing/page';

const COMMAND = `${process.env.K10_DIST ?? 'dist'}/k10board.js`;

test("a failed scenario's link opens the page at the failure", async ({ page, baseURL }, info) => {
  const [scenario, board] = [info.outputPath('fails.yaml'), info.outputPath('board.yaml')];
  writeFileSync(board, 'version: 1\ndevices:\n  - { id: pot, type: slider, pins: { pin: PTB0 } }\n');
  writeFileSync(
    scenario,
    `firmware: ${JSON.stringify(resolve('public/demos/shell/shell.elf'))}
board: board.yaml
steps:
  - delay: 300ms
  - reset
  - set-control: { part-id: pot, control: volts, value: 3.3 }
  - delay: 50ms
  - write-serial: "adc\\r"
  - wait-serial: { text: PTB0    0 of 4095, timeout: 400ms }
`,
  );
  const args = [COMMAND, 'test', scenario, '--page-url', String(baseURL)];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect([status, /at: +(\S+) s/.exec(stdout)?.[1]]).toEqual([1, '0.750000']);

  await page.goto(/link: (\S+)/.exec(stdout)?.[1] ?? '');
  await expect(page.getByText('has paused at the link’s moment')).toBeVisible();
  await expect.poll(() => virtualSeconds(page)).toBe(0.75);
  await expect(terminal(page)).toContainText(/K10 shell.*K10 shell.*adc.*PTB0 4095 of 4095/);
  await expect(page.getByRole('slider', { name: /PTB0/ }).first()).toHaveValue('3.3');
  await button(page, 'Run').click();
  await expectTimeToPass(page);
});
