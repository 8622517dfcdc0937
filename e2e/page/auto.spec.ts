import { program, read } from '../../emulator-worker/board/testing/programs';
import { button, drop, expect, notes, openDemo, test } from './testing/page';

const RCM_SRS0 = 0x4007_f000;

test('auto shows what it chose and why, and one click changes the mask', async ({ page }) => {
  await openDemo(page, 'blink');
  await expect(page.getByText(/^8\sMHz, because .*115200 baud/)).toBeVisible();
  await expect(page.getByText('MK10DN512Z, because nothing')).toBeVisible();

  await drop(page, 'rev2.bin', program(read(RCM_SRS0)));
  await expect(page.getByText('MK10DN512, because the firmware uses the RCM')).toBeVisible();
  await button(page, 'Use MK10DN512Z').click();
  await expect(page.getByLabel('Part')).toHaveValue('MK10DN512Z');
  await expect(notes(page)).toContainText(/wrong-silicon.*the RCM of mask rev 2/);
});
