import type { Page } from '@playwright/test';
import { card, saved } from './testing/devices';
import {
  button,
  drop,
  expect,
  expectBrightness,
  led,
  openDemo,
  running,
  shareLink,
  terminal,
  test,
} from './testing/page';

const tab = (page: Page, name: string) => page.getByRole('tab', { name, exact: true });
const wired = (page: Page) => page.getByRole('list', { name: 'Wired devices' }).getByRole('listitem');

test('a device added in the panel answers the firmware, and travels in files and links', async ({ page }) => {
  await openDemo(page, 'temperature-log');
  await expect(terminal(page)).toContainText('21.5 C');
  // The firmware's mark, 0x4C54, with its low byte first.
  await expect(card(page, 'eeprom').getByLabel('Contents')).toContainText('0000 54 4C');
  await tab(page, 'Wiring').click();
  await button(page, 'Remove thermometer').click();
  await expect(terminal(page)).toContainText('The LM75 does not answer.');

  await page.getByLabel('Add a device').selectOption({ label: 'LM75 thermometer' });
  await expect(page.getByLabel('Pin SCL').locator(':checked')).toHaveText(
    /^PTB2 · I2C0_SCL \(in use: eeprom/,
  );
  // The chip has six pins for an I2C clock.
  const offered = page.getByLabel('Pin SCL').locator('option');
  const first = (await offered.allTextContents())
    .slice(0, 6)
    .map((text) => /^(\w+) · I2C\d_SCL/.exec(text)?.[1]);
  expect(first).toEqual(['PTB0', 'PTB2', 'PTC10', 'PTD8', 'PTE1', 'PTE19']);
  await page.getByLabel('Name', { exact: true }).fill('probe');
  await page.getByLabel('Temperature (°C)').fill('300');
  await button(page, 'Add').click();
  await expect(page.getByRole('alert')).toContainText('from -55 to 125');
  await page.getByLabel('Temperature (°C)').fill('33');
  await button(page, 'Add').click();
  await expect(terminal(page)).toContainText('33.0 C');
  await tab(page, 'Instruments').click();
  await card(page, 'probe').getByRole('slider', { name: 'Temperature' }).fill('-7.5');
  await expect(terminal(page)).toContainText('-7.5 C');

  await tab(page, 'Wiring').click();
  const file = await saved(page, button(page, 'Save YAML'));
  expect(String(file)).toContain('pins: { scl: PTB2, sda: PTB3 }\n    temperature: -7.5\n');
  await button(page, 'Remove probe').click();
  await drop(page, 'bad.yaml', Buffer.from('version: 1\ndevices:\n  - id: a\n    type: lm57\n'));
  await expect(page.getByRole('alert')).toContainText(
    'Line 4: Unknown device type "lm57". The nearest is lm75.',
  );
  await expect(wired(page)).toHaveText([/^eeprom/]);
  await drop(page, 'BOARD.YAML', Buffer.from(`\ufeff${String(file).replaceAll('\n', '\r\n')}`, 'utf16le'));
  await expect(wired(page)).toHaveText([/^probe/, /^eeprom/]);
  expect(await saved(page, button(page, 'Save YAML'))).toEqual(file);

  const link = await shareLink(page);
  await page.goto('about:blank');
  await page.goto(link);
  await expect(running(page)).toContainText('temperature-log.elf');
  await tab(page, 'Instruments').click();
  await expect(card(page, 'probe')).toContainText('-7.5 °C');
  await expect(terminal(page)).toContainText('-7.5 C');
});

test('the OLED demo opens with its display in view, and the picture moves', async ({ page }) => {
  await openDemo(page, 'oled');
  const display = card(page, 'display').getByRole('img', { name: 'Display, on' });
  await expect(display).toBeInViewport({ ratio: 1 });
  const litPixels = () =>
    display.evaluate((canvas: HTMLCanvasElement) => {
      const { data } = (canvas.getContext('2d') as CanvasRenderingContext2D).getImageData(0, 0, 128, 64);
      return data.filter((value, at) => at % 4 === 2 && value > 0).length;
    });
  const border = 2 * 128 + 2 * 62;
  await expect.poll(litPixels).toBeGreaterThan(border);
  const first = await litPixels();
  await expect.poll(litPixels).not.toBe(first);
});

test('the CAN monitor lists, sends and acknowledges frames', async ({ page }) => {
  await openDemo(page, 'can');
  const monitor = card(page, 'can');
  await expect(monitor.getByRole('row', { name: 'chip 100 00 00 00 01 ok' })).toBeAttached();
  await expect(monitor).toContainText('500 kbit/s');
  await monitor.getByLabel('Frame to send').fill('800#01');
  await button(page, 'Send').click();
  await expect(monitor.getByRole('alert')).toContainText('at most 7FF');
  await monitor.getByLabel('Frame to send').fill('200#01');
  await button(page, 'Send').click();
  await expect(terminal(page)).toContainText('Received 200#01');
  await expectBrightness(led(page, 'PTA10'), 1);
  await monitor.getByLabel('Acknowledge').uncheck();
  await expect(monitor).toContainText('no ack');
});

test('files go both ways between the page and the SD card demo', async ({ page }) => {
  await openDemo(page, 'sd-card');
  await expect(terminal(page)).toContainText('This is visit 1.');
  await button(page, 'Eject').click();
  await expect(terminal(page)).toContainText('Put a card in.');
  await page
    .getByLabel('Add file')
    .setInputFiles({ name: 'NOTES.TXT', mimeType: 'text/plain', buffer: Buffer.alloc(1234) });
  await expect(button(page, 'Save NOTES.TXT')).toBeVisible();
  await button(page, 'Insert').click();
  await expect(terminal(page)).toContainText(/This is visit 2\..*NOTES\s+TXT\s+1234 bytes/);
  expect(parseInt(String(await saved(page, button(page, 'Save VISITS.TXT'))))).toBe(2);
  await button(page, 'Remove NOTES.TXT').click();
  await expect(page.getByLabel('Files on the card').getByRole('listitem')).toHaveText([/^VISITS\.TXT/]);
});

test('a second thermometer gets a free address, and a clash is refused', async ({ page }) => {
  await openDemo(page, 'temperature-log');
  await expect(terminal(page)).toContainText('21.5 C');
  await tab(page, 'Wiring').click();
  await page.getByLabel('Add a device').selectOption({ label: 'LM75 thermometer' });
  const address = page.getByLabel('Address', { exact: true });
  await expect(address.locator(':checked')).toHaveText('0x49');
  await page.getByLabel('Pin SDA').selectOption('PTB2');
  await button(page, 'Add').click();
  await expect(page.getByRole('alert')).toContainText('SCL and SDA cannot share PTB2.');
  await page.getByLabel('Pin SDA').selectOption('PTB3');
  await button(page, 'Add').click();
  await button(page, 'Edit lm75').click();
  await expect(address.locator(':checked')).toHaveText('0x49');
  await address.selectOption({ label: '0x48' });
  await button(page, 'Apply').click();
  await expect(page.getByRole('alert')).toContainText('thermometer has the address 0x48 on this bus.');
});

test('an Edit form closes when its device goes', async ({ page }) => {
  await openDemo(page, 'blink');
  await tab(page, 'Wiring').click();
  await button(page, 'Edit button1').click();
  await drop(page, 'bare.yaml', Buffer.from('version: 1\n'));
  await expect(page.getByText('button1 is no longer wired.')).toBeVisible();
  await expect(page.getByRole('form')).toBeHidden();
});

test('Undo and Redo step through the edits, and the controls follow', async ({ page }) => {
  await openDemo(page, 'temperature-log');
  await tab(page, 'Wiring').click();
  const step = (name: string) => page.locator('.wiring').getByRole('button', { name });
  await expect(step('Undo')).toBeDisabled();
  await button(page, 'Edit thermometer').click();
  await page.getByRole('form').getByLabel('Temperature').fill('30');
  await button(page, 'Apply').click();
  await expect(page.getByText('thermometer is wired.')).toBeVisible();
  await button(page, 'Remove thermometer').click();
  await expect(page.getByText('thermometer is removed')).toHaveCount(1);
  for (const [name, degrees] of [
    ['Undo', '30'],
    ['Undo', '21.5'],
    ['Redo', '30'],
  ]) {
    await step(name).click();
    await tab(page, 'Instruments').click();
    await expect(page.getByRole('slider', { name: 'Temperature' })).toHaveValue(degrees);
    await tab(page, 'Wiring').click();
  }
});

test('a new servo has the range of Arduino’s library', async ({ page }) => {
  await openDemo(page, 'blink');
  await tab(page, 'Wiring').click();
  await page.getByLabel('Add a device').selectOption('servo');
  await button(page, 'Add').click();
  await button(page, 'Edit servo').click();
  await expect(page.getByLabel('Min pulse')).toHaveValue('0.544');
  await expect(page.getByLabel('Max pulse')).toHaveValue('2.4');
});
