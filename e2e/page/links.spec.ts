import { createHash } from 'node:crypto';
import { inflateRawSync } from 'node:zlib';
import { decodeLink, encodeLink } from '../../emulator-worker/formats/link/link';
import { printingImage } from '../../emulator-worker/host/testing/files';
import { fixture, FROZEN_V1_FRAGMENT, FROZEN_V2_FRAGMENT } from '../fixtures';
import {
  button,
  demoImage,
  drop,
  expect,
  expectBrightness,
  led,
  openDemo,
  pickDemo,
  running,
  scope,
  shareLink,
  terminal,
  test,
  virtualSeconds,
} from './testing/page';

test('a link brings the board to a fresh browser profile', async ({ page, playwright, launchOptions }) => {
  await openDemo(page, 'slider-pwm');
  await page.getByLabel('Part').selectOption('MK10DX256Z');
  await page.getByLabel('Crystal').selectOption({ label: '4 MHz' });
  await expect(scope(page, 'PTC1')).toContainText('500 Hz');
  await page.getByLabel('Slider on PTB0').fill('2.64');
  const link = await shareLink(page);

  expect(demoImage('slider-pwm').includes('pwm_init')).toBe(true);
  expect(inflateRawSync(Buffer.from(link.split('.').at(-1) ?? '', 'base64url')).includes('pwm_init')).toBe(
    false,
  );

  const browser = await playwright.chromium.launch(launchOptions);
  try {
    const visitor = await browser.newPage();
    const requests: string[] = [];
    visitor.context().on('request', (request) => requests.push(request.url()));
    await visitor.goto(link);
    await expect(scope(visitor, 'PTC1')).toContainText('500 Hz duty 80.0 %');
    await expect(visitor.getByLabel('Slider on PTB0')).toHaveValue('2.64');
    await expect(visitor.getByLabel('Part')).toHaveValue('MK10DX256Z');
    expect(requests.filter((url) => url.endsWith('.elf'))).toEqual([]);
  } finally {
    await browser.close();
  }
});

test('the frozen v1 link opens when it is pasted over a running page', async ({ page }) => {
  await page.goto('');
  await expect(terminal(page)).toContainText('Hello');
  await page.evaluate(() => (document.body.dataset.sameDocument = 'yes'));
  await page.goto(`#${FROZEN_V1_FRAGMENT}`);
  await expect(terminal(page)).toHaveText('Kept since v1');
  await expect(page.locator('body')).toHaveAttribute('data-same-document');
  await expect(page.getByLabel('Part')).toHaveValue('MK10DX128Z');
  await expect(page.getByLabel('Crystal')).toHaveValue('16000000');
  await expect(page.getByLabel('Slider on PTB2')).toHaveValue('0.75');
  await expect(page.getByLabel('Supply on VDD')).toHaveValue('3');
  await expect(scope(page, 'PTB3')).toContainText('50 Hz');
  await expectBrightness(led(page, 'PTC5'), 1);
});

test('a damaged link says so, on arrival and when pasted', async ({ page }) => {
  await page.goto(`#${FROZEN_V1_FRAGMENT.slice(0, -20)}`);
  await expect(page.getByRole('alert')).toContainText('The link is damaged: it was cut short');
  await pickDemo(page, 'Serial shell');
  await expect(terminal(page)).toContainText('K10 shell');
  await expect(page.getByRole('alert')).toBeHidden();
  await page.goto(`?demo=shell#${FROZEN_V1_FRAGMENT.replace(/.(.{50})$/, '*$1')}`);
  await expect(page.getByRole('alert')).toContainText('The link is damaged');
  await expect(running(page)).toContainText('shell.elf');
});

test('a link to a moment replays and pauses there, and can be made again from there', async ({ page }) => {
  await page.goto(`#${FROZEN_V2_FRAGMENT}`);
  await expect(terminal(page)).toContainText('> help');
  await expect.poll(() => virtualSeconds(page)).toBe(0.25);
  await expect(page.getByText('has paused at the link’s moment')).toBeVisible();
  await button(page, 'Share').click();
  await expect(page.getByRole('dialog')).toContainText('The link contains the firmware');
  await page.getByLabel('At this moment').check();
  await expect(page.getByLabel('Share link')).toHaveValue(/#v2\./);
  const { moment } = decodeLink((await page.getByLabel('Share link').inputValue()).split('#')[1]);
  expect(Number(moment?.picoseconds) / 1e12).toBeCloseTo(0.25, 6);
  expect(moment?.inputs.slice(0, 3).map(({ input }) => input.kind)).toEqual([
    'control',
    'serial',
    'schedule',
  ]);
});

test('a long replay shows its progress, and can be cancelled', async ({ page }) => {
  const shared = { ...decodeLink(FROZEN_V2_FRAGMENT), firmware: demoImage('blink') };
  await page.goto(`#${encodeLink({ ...shared, moment: { picoseconds: 10n ** 19n, inputs: [] } })}`);
  await expect(page.getByRole('progressbar', { name: 'Time replayed' })).toHaveAttribute('value', /[1-9]/);
  await button(page, 'Cancel').click();
  await expect(page.getByRole('region', { name: 'Replay' })).toBeHidden();
  await expect(button(page, 'Run')).toBeVisible();
  expect(await virtualSeconds(page)).toBeLessThan(1e7);
});

test('a long link comes with a warning and other ways', async ({ page }) => {
  await openDemo(page, 'blink');
  const noise = createHash('shake256', { outputLength: 8000 }).digest();
  await drop(page, 'big.bin', Buffer.concat([printingImage(Buffer.from('big')), noise]));
  await expect(running(page)).toHaveText('big.bin');
  await button(page, 'Share').click();
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText(/may cut.*\?firmware=URL/);
  await expect(button(page, 'Save project file')).toBeVisible();
});

test('the frozen link with a memory’s contents, a setting and a view opens whole', async ({ page }) => {
  await page.goto(`#${String(fixture('link-v1-with-contents.txt')).trim()}`);
  await expect(terminal(page)).toHaveText('Kept since v1');
  await expect(page.getByRole('tab', { name: 'Wiring' })).toHaveAttribute('aria-selected', 'true');
  await expect(page.getByLabel('Encoding').locator(':checked')).toHaveText('Latin-1');
  await page.getByRole('tab', { name: 'Instruments' }).click();
  await expect(page.getByLabel('Contents')).toContainText('0000 53 65 6E 74');
});
