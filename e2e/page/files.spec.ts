import { truncateSync, writeFileSync } from 'node:fs';
import { printingImage } from '../../emulator-worker/host/testing/files';
import {
  button,
  demoImage,
  drop,
  expect,
  expectTimeToPass,
  notes,
  openDemo,
  pickDemo,
  running,
  terminal,
  test,
  virtualSeconds,
} from './testing/page';

const OVER_THE_LIMIT = 64 * 2 ** 20 + 1;

test('a dropped file runs, and so does a picked one', async ({ page }) => {
  await openDemo(page, 'blink');
  await drop(page, 'mine.out', demoImage('shell'));
  await expect(terminal(page)).toContainText('K10 shell');
  await expect(terminal(page)).not.toContainText('Hello');
  await expect(page).not.toHaveURL(/demo=/);
  await page.locator('input[type=file]').setInputFiles('public/demos/button/button.elf');
  await expect(terminal(page)).toContainText('Press the button');
});

test('a rebuilt file keeps the sliders, and another file does not', async ({ page }) => {
  await openDemo(page, 'blink');
  await drop(page, 'app.elf', demoImage('shell'));
  await expect(terminal(page)).toContainText('K10 shell');
  await page.getByLabel('Slider on PTB0').fill('0.33');
  await drop(page, 'app.elf', demoImage('slider-pwm'));
  await expect(terminal(page)).toContainText('duty  10 %');
  await drop(page, 'other.elf', demoImage('slider-pwm'));
  await expect(terminal(page)).toContainText('duty  50 %');
});

test('a load note is listed, and the list folds until another comes', async ({ page }) => {
  await openDemo(page, 'blink');
  const image = Buffer.from(printingImage(Buffer.from('from an offset')));
  image.writeUInt32LE(0x4009, 4);
  const record = Buffer.from([image.length, 0x40, 0, 0, ...image]);
  const checksum = Buffer.of(-record.reduce((sum, byte) => sum + byte));
  await drop(
    page,
    'offset.hex',
    Buffer.from(`:${record.toString('hex')}${checksum.toString('hex')}\n:00000001FF\n`),
  );
  await expect(terminal(page)).toContainText('from an offset');
  const note = notes(page).getByText('The image is linked at an offset in flash');
  await expect(notes(page)).toContainText('exited with status 0');
  await expect(note).toBeVisible();
  await notes(page)
    .getByRole('button', { name: /^\d notes/ })
    .click();
  await expect(note).toBeHidden();
  await page.getByLabel('Timeline').fill('0');
  await expect(notes(page)).not.toContainText('exited');
  await expect(note).toBeHidden();
  await button(page, 'Latest').click();
  await expect(note).toBeVisible();
});

test('a bad file shows its cause, and the running firmware stays', async ({ page }, testInfo) => {
  await openDemo(page, 'blink');
  await expectTimeToPass(page);
  const start = await virtualSeconds(page);
  const files: [string, Uint8Array, RegExp][] = [
    ['empty.bin', Buffer.alloc(0), /is empty/],
    ['main.c', Buffer.from('#include <stdio.h>\nint main(void) { return 0; }\n'), /source/],
    ['cut.elf', demoImage('shell').subarray(0, 300), /truncated/],
    [
      'sum.hex',
      Buffer.from(':0400000000100020CC\n:0400040009000000FF\n:00000001FF\n'),
      /line 2.*checksum|checksum.*line 2/i,
    ],
    ['<img src=x>.elf', Buffer.from(demoImage('shell')).fill(62, 18, 19), /x86/],
  ];
  for (const [name, bytes, cause] of files) {
    await drop(page, name, bytes);
    await expect(page.getByRole('alert')).toContainText(`Cannot open ${name}.`);
    await expect(page.getByRole('alert')).toContainText(cause);
  }
  const huge = testInfo.outputPath('huge.bin');
  writeFileSync(huge, '');
  truncateSync(huge, OVER_THE_LIMIT);
  await page.getByLabel('Open firmware').setInputFiles(huge);
  await expect(page.getByRole('alert')).toContainText('the limit for firmware is 64 MiB');

  await expect(running(page)).toContainText('blink.elf');
  await expect(terminal(page)).toContainText('Hello');
  expect(await virtualSeconds(page)).toBeGreaterThan(start);
  await page.getByRole('button', { name: 'Dismiss' }).click();
  await expect(page.getByRole('alert')).toBeHidden();
});

test('?firmware= opens a hosted file, or says why not', async ({ page, serve }) => {
  const origin = await serve(({ url }, response) => {
    if (url !== '/private.elf') response.setHeader('Access-Control-Allow-Origin', '*');
    if (url === '/missing.elf') response.writeHead(404).end();
    else if (url === '/declared.elf')
      response.writeHead(200, { 'Content-Length': OVER_THE_LIMIT }).write('x');
    else if (url === '/endless.elf') response.write(Buffer.alloc(OVER_THE_LIMIT));
    else response.end(demoImage('shell'));
  });
  await page.goto(`?firmware=${origin}/hosted.elf`);
  await expect(terminal(page)).toContainText('K10 shell');
  await expect(running(page)).toHaveText('hosted.elf');

  for (const [address, cause] of [
    [`${origin}/missing.elf`, 'HTTP status 404'],
    [`${origin}/private.elf`, 'CORS'],
    [`${origin}/declared.elf`, '64 MiB'],
    [`${origin}/endless.elf`, '64 MiB'],
    ['data:,text', 'must begin with https://'],
    ['', 'not an address'],
  ]) {
    await page.goto(`?firmware=${address}`);
    await expect(page.getByRole('alert')).toContainText(cause);
  }
});

test('an unknown demo gets the list, and the gallery opens another', async ({ page }) => {
  await page.goto('?demo=nonesuch');
  await expect(page.getByRole('alert')).toContainText('The demos are blink, shell');
  await pickDemo(page, 'Serial shell');
  await expect(terminal(page)).toContainText('K10 shell');
  await expect(page).toHaveURL(/\?demo=shell$/);
});

test('a demo may name its part', async ({ page }) => {
  const json = [{ name: 'blink', title: 'Blink', description: '', part: 'MK10DX256Z' }];
  await page.route('**/demos/index.json', (route) => route.fulfill({ json }));
  await openDemo(page, 'blink');
  await expect(page.getByLabel('Part')).toHaveValue('MK10DX256Z');
});
