import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { button, expect, openDemo, terminal, test, virtualSeconds } from './testing/page';

const COMMAND = `${process.env.K10_DIST ?? 'dist'}/k10board.js`;

/** Saves the run as a test, unpacks that, and returns the scenario's path. */
async function saveAsTest(page, info, demo) {
  await button(page, 'Save as test').click();
  await expect(page.getByRole('status', { name: 'Trial run' })).toContainText('It passes');
  const download = page.waitForEvent('download');
  await button(page, 'Save with its files').click();
  const files = unzipSync(readFileSync(await (await download).path()));
  for (const [name, bytes] of Object.entries(files)) writeFileSync(info.outputPath(name), bytes);
  return info.outputPath(`${demo}.scenario.yaml`);
}

const run = (path) => spawnSync(process.execPath, [COMMAND, 'test', path], { encoding: 'utf8' });

test('a saved test runs to the moment shown, and checks PWM', async ({ page }, info) => {
  await openDemo(page, 'pwm-fade');
  await expect.poll(() => virtualSeconds(page)).toBeGreaterThan(1);
  await button(page, 'Pause').click();
  await expect(button(page, 'Run')).toBeVisible();
  const shown = await virtualSeconds(page);
  const path = await saveAsTest(page, info, 'pwm-fade');
  const { status, stdout } = run(path);
  expect(status).toBe(0);
  expect(Math.abs(Number(/([\d.]+) s virtual/.exec(stdout)[1]) - shown)).toBeLessThan(0.002);
  copyFileSync('public/demos/blink/blink.elf', info.outputPath('pwm-fade.elf'));
  expect(run(path)).toMatchObject({ status: 1, stdout: expect.stringContaining('expect-pwm') });
});

test('what a person does is saved as a scenario that the command passes', async ({ page }, info) => {
  await openDemo(page, 'shell');
  await expect(terminal(page)).toContainText('k10>');
  await page.getByRole('slider', { name: /PTB0/ }).first().fill('3.3');
  await page.locator('.xterm').click();
  await page.keyboard.type('adc\n');
  await expect(terminal(page)).toContainText('PTB1');
  await button(page, 'Reset').click();
  await expect(terminal(page)).toContainText(/PTB1.*K10 shell/);

  const path = await saveAsTest(page, info, 'shell');
  const text = readFileSync(path, 'utf8');
  expect(text).toMatch(/set-control.*write-serial.*wait-serial: PTB0 4095 of 4095.*- reset.*K10 shell/s);
  expect(run(path)).toMatchObject({ status: 0 });
  writeFileSync(path, text.replace('value: 3.3', 'value: 1'));
  expect(run(path)).toMatchObject({ status: 1 });
});
