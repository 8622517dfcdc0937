import { caption, runWired } from './testing/devices';
import { button, expect, test } from './testing/page';

test('a servo says when its pulse is past its range', async ({ page }) => {
  await runWired(page, 'e2e/firmware/controls');
  await page.getByRole('tab', { name: 'Wiring' }).click();
  await button(page, 'Edit arm').click();
  await page.getByLabel('Max pulse').fill('1.6');
  await button(page, 'Apply').click();
  await page.getByRole('tab', { name: 'Instruments' }).click();
  await button(page, 'Turn right').click({ clickCount: 4 });
  await expect(caption(page, 'arm')).toHaveText(/^180°, pulse 1\.70* ms, past its maxPulse$/);
});
