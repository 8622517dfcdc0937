import type { Page } from '@playwright/test';
import { ANSWERING_IMAGE, printingImage } from '../../emulator-worker/host/testing/files';
import {
  button,
  demoImage,
  download,
  drop,
  expect,
  expectTimeToPass,
  notes,
  openDemo,
  terminal,
  test,
} from './testing/page';

function paste(page: Page, text: string) {
  return page.getByLabel('Terminal input').evaluate((input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', text);
    input.dispatchEvent(new ClipboardEvent('paste', { clipboardData }));
  }, text);
}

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

test('the shell answers each of 100 pasted lines', async ({ page }) => {
  await openDemo(page, 'shell');
  await expect(terminal(page)).toContainText('k10>');
  const texts = Array.from({ length: 100 }, (_, line) => `this is line ${line} of a long paste`);
  await paste(page, texts.map((text) => `echo ${text}\n`).join(''));
  await expect(terminal(page)).toContainText(/(line 99 of.*){2}k10>/);
  await button(page, 'Tools').click();
  expect(String((await download(page, 'Save log')).bytes).match(/^this.*/gm)).toEqual(texts);
});

test('Ctrl+C, Reset, Clear and Stop each end a long paste', async ({ page }) => {
  await openDemo(page, 'shell');
  await expect(terminal(page)).toContainText('k10>');
  const stop = button(page, 'Stop sending');
  for (const end of ['Control+c', 'Reset', 'Clear', 'Stop sending']) {
    // These would take over a minute.
    await paste(page, 'echo again\n'.repeat(8000));
    await expect(stop).toBeVisible();
    await (end === 'Control+c' ? page.getByLabel('Terminal input').press(end) : button(page, end).click());
    await expect(stop).toBeHidden();
  }
  await expectTimeToPass(page);
  await button(page, 'Clear').click();
  await expectTimeToPass(page);
  await expect(terminal(page)).toHaveText('');
});

test('a search reaches the first of 6,000 lines, and its count goes with Clear', async ({ page }) => {
  await openDemo(page, 'blink');
  const lines = Array.from({ length: 6000 }, (_, line) => `<${line}>\n`);
  await drop(page, 'lines.bin', printingImage(Buffer.from(lines.join(''))));
  await expect(terminal(page)).toContainText('<5999>');
  await button(page, 'Tools').click();
  await page.getByLabel('Search the terminal').fill('<0>');
  const matches = page.getByRole('status', { name: 'Matches' });
  await expect(matches).toHaveText('1 of 1');
  await expect(terminal(page)).toContainText('<0>');
  await button(page, 'Clear').click();
  await expect(matches).toHaveText('');
});

test('hex rows with times keep their text column in a narrow terminal', async ({ page }) => {
  await openDemo(page, 'blink');
  await drop(page, 'letters.bin', printingImage(Buffer.from('ABCDEFGHIJKLMNOP')));
  await expect(terminal(page)).toContainText('ABC');
  for (const name of ['Tools', 'Hex', 'Times']) await button(page, name).click();
  for (const width of [1280, 420]) {
    await page.setViewportSize({ width, height: 800 });
    const letters = async () => (await terminal(page).innerText()).match(/[A-P]/g)?.join('');
    await expect(terminal(page)).toContainText(/\] 41 42/);
    await expect.poll(letters).toBe('ABCDEFGHIJKLMNOP');
  }
});
