import { printingImage } from '../../emulator-worker/host/testing/files';
import { place } from './testing/debugger';
import { button, drop, expect, openDemo, readout, terminal, test } from './testing/page';

test('function keys work from the terminal, rest under a dialog, and leave with the debugger', async ({
  page,
}) => {
  await openDemo(page, 'shell');
  await button(page, 'Debugger').click();
  await expect(place(page)).toContainText('Running');
  await page.getByLabel('Terminal input').press('F8');
  await expect(readout(page, 'Speed')).toHaveText('paused');

  const offers = page.getByRole('dialog').getByRole('option', { name: 'Step over' });
  await button(page, 'Commands').click();
  await expect(offers).toHaveText('Step over F10');
  await page.keyboard.press('F8');
  await page.keyboard.press('Escape');
  // The reset is answered after any run that the key had asked for.
  await button(page, 'Reset').click();
  await expect(readout(page, 'Last reset')).toContainText('#2');
  await expect(readout(page, 'Speed')).toHaveText('paused');

  await button(page, 'Board').click();
  await button(page, 'Commands').click();
  await expect(page.getByRole('option', { name: 'Power cycle' })).toBeVisible();
  await expect(offers).toHaveCount(0);
});

test('a search counts thousands of matches, also over the end of a row, and Enter walks round them', async ({
  page,
}) => {
  await openDemo(page, 'blink');
  await drop(page, 'words.bin', printingImage(Buffer.from(`${'Needles'.repeat(1500)}\nend`)));
  await expect(terminal(page)).toContainText('end');
  await button(page, 'Tools').click();
  const [search, matches] = [page.getByLabel('Search the terminal'), page.getByLabel('Matches')];
  await search.fill('needles');
  await expect(matches).toHaveText('1500 of 1500');
  for (const [key, number] of [
    ['Shift+Enter', 1],
    ['Shift+Enter', 2],
    ['Enter', 1],
    ['Enter', 1500],
  ] as const) {
    await search.press(key);
    await expect(matches).toHaveText(`${number} of 1500`);
  }
  for (let number = 1499; number > 1470; number--) {
    await search.press('Enter');
    await expect(matches).toHaveText(`${number} of 1500`);
  }
  await search.fill('haystack');
  await expect(matches).toHaveText('No match');
});
