import { ANSWERING_IMAGE, printingImage } from '../../emulator-worker/host/testing/files';
import { button, demoImage, drop, expect, notes, openDemo, terminal, test } from './testing/page';

test('typed text reaches the firmware, and its echo comes back', async ({ page }) => {
  await openDemo(page, 'shell');
  await expect(terminal(page)).toContainText('k10>');
  await page.getByRole('tabpanel', { name: 'UART0' }).click();
  await page.keyboard.type('echo <b>there</b>\n');
  await expect(terminal(page).locator('> div').nth(2)).toHaveText('<b>there</b>');
  await page.keyboard.press('Shift+Tab');
  await expect(button(page, 'Clear')).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(terminal(page)).not.toContainText('there');
});

test('semihosting has a tab, where a bare LF starts a line and GBK is read', async ({ page }) => {
  await openDemo(page, 'blink');
  await drop(
    page,
    'gbk.bin',
    printingImage(Buffer.from('one\ntwo\n\r\xce\xc2\xb6\xc8\xd5\xfd\xb3\xa3', 'latin1')),
  );
  await expect(page.getByRole('tab', { name: 'Semihosting' })).toBeVisible();
  await expect(terminal(page).locator('> div')).toContainText([/^one/, /^two/, /^温度正常/]);
  await expect(notes(page)).toContainText('exited with status 0');
  await page.getByLabel('Encoding').selectOption('UTF-8');
  await expect(terminal(page)).toContainText('\ufffd');
});

test('bytes that are not text bring an offer of the hex view', async ({ page }) => {
  await openDemo(page, 'blink');
  await expect(terminal(page)).toContainText('Hello');
  const offer = button(page, 'Not text? Show as hex');
  await expect(offer).toBeHidden();
  await drop(page, 'frames.bin', printingImage(Buffer.from('03fc41c8fc03'.repeat(10), 'hex')));
  await offer.click();
  await expect(terminal(page)).toContainText('03 fc 41 c8 fc 03');
  await expect(button(page, 'Hex')).toHaveAttribute('aria-pressed', 'true');
  await button(page, 'Hex').click();
  await button(page, 'Tools').click();
  await expect(offer).toBeVisible();
  await button(page, 'Clear').click();
  await expect(offer).toBeHidden();
});

test('firmware that waits for semihosting input gets a tab, and what is typed there', async ({ page }) => {
  await openDemo(page, 'blink');
  await drop(page, 'answer.bin', ANSWERING_IMAGE);
  await page.getByRole('tabpanel', { name: 'Semihosting' }).click();
  await page.keyboard.type('x');
  await expect(terminal(page)).toHaveText('xy');
});

test('a flood of text leaves the terminal on its latest line', async ({ page }) => {
  await openDemo(page, 'blink');
  await drop(page, 'flood.bin', printingImage(Buffer.from(`${'123456789\n'.repeat(40_000)}the end`)));
  await expect(terminal(page)).toContainText('the end');
});

test('escapes may colour, but not link, copy, retitle or draw a reply', async ({ page }) => {
  await page.addInitScript(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message, transfer) {
      if (message.path?.includes('sendSerial')) document.documentElement.dataset.sent = 'yes';
      post.call(this, message, transfer);
    };
  });
  await openDemo(page, 'blink');
  const image = demoImage('shell');
  const banner = 'K10 shell. Type "help" for the commands.';
  image.write(
    '\x1b[6n\x1b[c\x1b]11;?\x07\x1bP$qm\x1b\\\x1b[31mred\x1b[m'.padEnd(banner.length),
    image.indexOf(banner),
    'latin1',
  );
  await drop(page, 'queries.elf', image);
  await expect(terminal(page)).toHaveText(/^red\s+k10>\s*$/);
  const colour = await terminal(page)
    .getByText('red', { exact: true })
    .evaluate((span) => getComputedStyle(span).color);
  const [red, green] = (colour.match(/\d+/g) ?? []).map(Number);
  expect(red).toBeGreaterThan(2 * green);
  await expect(page.locator('html')).not.toHaveAttribute('data-sent');
  await page.getByLabel('Terminal input').press('a');
  await expect(page.locator('html')).toHaveAttribute('data-sent');

  await drop(
    page,
    'strings.bin',
    printingImage(Buffer.from('\x1b]0;title\x07\x1b]52;c;aGk=\x07\x1b]8;;page.html\x07text\x1b]8;;\x07')),
  );
  await expect(terminal(page)).toHaveText('text');
  await expect(terminal(page).locator('[class*=underline]')).toHaveCount(0);
  await expect(page).toHaveTitle('strings.bin · K10 Board');
});
