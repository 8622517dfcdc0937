import { readFileSync } from 'node:fs';
import { Board } from '../../emulator-worker/board';
import { readBoardFile } from '../../emulator-worker/formats/board-file/read';
import { momentLink } from '../../emulator-worker/formats/link/link';
import { button, demoImage, expect, openTab, readout, scope, terminal, test } from './testing/page';

const AGE_SECONDS = 3 * 86_400;

/** To a board that has been held in reset for days, which takes no time to run. */
function linkToOld(demo: string, baseUrl: string, boardFile?: string) {
  const wiring = boardFile ? { wiring: readBoardFile(readFileSync(boardFile)) } : {};
  const board = new Board({ firmware: demoImage(demo), ...wiring });
  board.setPin('RESET_b', 0);
  board.run(AGE_SECONDS);
  board.setPin('RESET_b', 'z');
  board.run(0.05);
  return momentLink(board, baseUrl);
}

test('after days, the analyser triggers, decodes and rewinds', async ({ page, baseURL }) => {
  await page.goto(linkToOld('temperature-log', String(baseURL), 'public/demos/temperature-log/board.yaml'));
  await expect(readout(page, 'Speed')).toHaveText('paused');
  await button(page, 'Run').click();
  await expect(terminal(page)).toContainText('21.5 C');
  await openTab(page, 'Analyser');
  await page.getByLabel('Trigger channel').selectOption('PTB3');
  await page.getByLabel('Trigger edge').selectOption('Falling');
  await button(page, 'Single').click();
  await expect(page.getByRole('status', { name: 'Cursors' })).toContainText(/^A 2592\d\d\./);
  await expect(page.getByRole('group', { name: 'I2C decoder' })).toContainText('Start · Address 48');
  await button(page, 'Rewind to A').click();
  await expect(button(page, 'Show the instruction')).toBeVisible();
  await expect(page.getByRole('group', { name: 'I2C decoder' })).toContainText('Start · Address 48');
});

test('after days, both scopes measure', async ({ page, baseURL }) => {
  await page.goto(linkToOld('slider-pwm', String(baseURL)));
  await expect(readout(page, 'Speed')).toHaveText('paused');
  await button(page, 'Run').click();
  await page.getByLabel('Slider on PTB0').fill('0.66');
  await expect(scope(page, 'PTC1').locator('.scope-foot')).toContainText(/^1 kHz duty 20\.0 %/);
  await openTab(page, 'Scope');
  await expect(page.getByRole('row').filter({ hasText: '1 kHz' })).toContainText('20.0 %');
});
