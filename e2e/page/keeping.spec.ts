import { rmSync, writeFileSync } from 'node:fs';
import { crc32, deflateRawSync, gunzipSync } from 'node:zlib';
import type { Page } from '@playwright/test';
import { unzipSync, zipSync } from 'fflate';
import { PROGRAMMING_IMAGE } from '../../emulator-worker/host/testing/files';
import { fixture, FROZEN_V1_FRAGMENT } from '../fixtures';
import {
  button,
  demoImage,
  download,
  drop,
  expect,
  notes,
  openDemo,
  openTab,
  pickDemo,
  running,
  terminal,
  test,
} from './testing/page';
import { kept } from './testing/store';

const slider = (page: Page) => page.getByLabel('Slider on PTB0');
const splitter = (page: Page) => page.getByRole('separator', { name: 'Width of the board' });

async function slideAndKeep(page: Page, volts: string) {
  await slider(page).fill(volts);
  await expect.poll(() => kept(page, 'project.json')).toContain(`"volts": ${volts}`);
}

async function openOwnWork(page: Page) {
  await openDemo(page, 'blink');
  await drop(page, 'mine.elf', demoImage('shell'));
  await expect(terminal(page)).toContainText('K10 shell');
  await slideAndKeep(page, '0.33');
}

test('the frozen store opens, the EEPROM counts on through a reload, and a project file takes it all', async ({
  page,
  browser,
  baseURL,
}) => {
  const {
    localStorage: items,
    records,
    gzippedFiles,
  } = JSON.parse(fixture('browser-store-v1.json').toString());
  const files = Object.entries<string>(gzippedFiles).map(
    ([key, data]) => [key, gunzipSync(Buffer.from(data, 'base64')).toString('latin1')] as const,
  );
  await page.goto('demos/index.json');
  await page.evaluate(
    ({ items, records, files }) =>
      new Promise((resolve) => {
        Object.assign(localStorage, items);
        const opening = indexedDB.open('k10board', 1);
        opening.onsuccess = () => resolve(null);
        opening.onupgradeneeded = () => {
          const store = opening.result.createObjectStore('boards');
          for (const [key, record] of Object.entries(records)) store.put(record, key);
          store.put({ version: 2, id: 'x', name: 'later.elf', own: true, savedAt: 0, files: [] }, 'board/x');
          for (const [key, text] of files)
            store.put(
              Uint8Array.from(text, (one) => one.charCodeAt(0)),
              key,
            );
        };
      }),
    { items, records, files },
  );
  await page.goto('');
  await expect(terminal(page)).toContainText('Boot number 3.');
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await splitter(page).press('ArrowRight');
  await slideAndKeep(page, '1.25');
  await page.reload();
  await expect(terminal(page)).toContainText('Boot number 4.');
  await expect(splitter(page)).toHaveAttribute('aria-valuenow', '43');

  await button(page, 'Boards').click();
  await page.getByRole('button', { name: /^later.elf/ }).click();
  await expect(page.getByRole('alert')).toContainText('It was kept with version 2');
  await button(page, 'Boards').click();
  const flash = await download(page, 'Export flash');
  expect([flash.name, flash.bytes.length]).toEqual(['counter-flash.bin', 128 * 1024]);
  await button(page, 'Boards').click();
  const project = await download(page, 'Save project file');
  const other = await browser.newPage({ baseURL, serviceWorkers: 'block' });
  await openDemo(other, 'blink');
  await drop(other, project.name, project.bytes);
  await expect(terminal(other)).toContainText('Boot number 5.');
  await expect(slider(other)).toHaveValue('1.25');
  await expect(splitter(other)).toHaveAttribute('aria-valuenow', '43');
  await other.close();
});

test('what the firmware programmed into flash is there after a reload, and in the export', async ({
  page,
}) => {
  await openDemo(page, 'blink');
  await drop(page, 'marker.bin', PROGRAMMING_IMAGE);
  await expect(notes(page)).toContainText('exited with status 0');
  await page.getByLabel('Encoding').selectOption('Latin-1');
  await expect(terminal(page)).toHaveText(/^ÿ\s*$/);
  await button(page, 'Boards').click();
  expect((await download(page, 'Export flash')).bytes.readUInt32LE(0x4_0000)).toBe(0xc9);
  await page.reload();
  await expect(terminal(page)).toHaveText(/^É\s*$/);
});

test('the instruments’ settings travel in a project, last through a reload, and are checked', async ({
  page,
}) => {
  const frozen = JSON.parse(fixture('instruments-v1.json').toString());
  const files = unzipSync(fixture('project-v1.k10board'));
  const dropWith = (settings: object) =>
    drop(
      page,
      'a.k10board',
      zipSync({ ...files, 'instruments.json': Buffer.from(JSON.stringify(settings)) }),
    );
  const chosen = (label: string) => page.getByLabel(label, { exact: true }).locator(':checked');
  const lanes = page.getByRole('list', { name: 'Channels' }).getByRole('listitem');
  await openDemo(page, 'blink');
  await dropWith(frozen);
  await expect(terminal(page)).toContainText(/\d\] Boot number 3/);
  await openTab(page, 'Scope');
  await expect(chosen('RC filter on channel 1')).toHaveText('200 µs');
  await page.getByLabel('Time base').selectOption('1 ms/div');
  await openTab(page, 'Analyser');
  await button(page, 'Remove IRQ SysTick').click();
  await expect.poll(() => kept(page, 'instruments.json')).toMatch(/"channels": \[\s*"PTB17"\s*\]/);

  await page.reload();
  await expect(lanes).toHaveText([/^PTB17/, '1 UART']);
  await expect(chosen('Format')).toHaveText('8O1');
  await expect(chosen('Trigger edge')).toHaveText('Falling');
  await page.getByLabel('Add a channel').selectOption('PTE0');
  await button(page, 'Boards').click();
  const saved = unzipSync((await download(page, 'Save project file')).bytes)['instruments.json'];
  expect(JSON.parse(Buffer.from(saved).toString())).toEqual({
    ...frozen,
    analyser: { ...frozen.analyser, channels: ['PTB17', 'PTE0'] },
    scope: { ...frozen.scope, base: 1e9 },
  });

  await dropWith({ ...frozen, analyser: { ...frozen.analyser, channels: ['PTZ9'] } });
  await expect(page.getByRole('alert')).toContainText(/analyser's settings were left out.*no valid channels/);
  await dropWith({ ...frozen, version: 2 });
  await expect(page.getByRole('alert')).toContainText('version 2; this release reads version 1');
  await expect(terminal(page)).toContainText(/^Boot number 3/);
  await drop(page, 'cut.k10board', fixture('project-v1.k10board').subarray(0, 900));
  await expect(page.getByRole('alert')).toContainText('The project is damaged: it was cut short');
  await expect(running(page)).toHaveText('counter.elf');
});

test('a dropped file is kept at once, with no wait for a timer', async ({ page }) => {
  await page.clock.install();
  await openDemo(page, 'blink');
  await page.clock.pauseAt((await page.evaluate(() => Date.now())) + 5000);
  await expect.poll(() => kept(page, 'project.json')).toContain('blink.elf');
  await drop(page, 'mine.elf', demoImage('shell'));
  await expect.poll(() => kept(page, 'project.json')).toContain('mine.elf');
});

test('what the firmware wrote to its card is there after a reload', async ({ page }) => {
  await openDemo(page, 'sd-card');
  await expect(terminal(page)).toContainText(/This is visit 1\..*bytes/);
  await page.getByLabel('Supply on VDD').fill('3.2');
  await expect.poll(() => kept(page, 'project.json')).toContain('"volts": 3.2');
  await page.reload();
  await expect(terminal(page)).toContainText('This is visit 2.');
});

test('a link, a demo and a second tab leave the own work as it was', async ({ page, context }) => {
  await openOwnWork(page);
  await page.goto(`#${FROZEN_V1_FRAGMENT}`);
  await expect(running(page)).toHaveText('kept.elf');
  await page.goBack();
  await expect(running(page)).toHaveText('mine.elf');
  const tooBig = deflateRawSync(Buffer.alloc(4 * 2 ** 20 + 1)).toString('base64url');
  await page.goto(`#v1.${crc32(tooBig).toString(16).padStart(8, '0')}.${tooBig}`);
  await expect(page.getByRole('alert')).toContainText('the limit for its content is 4 MiB');
  await pickDemo(page, 'Slider to PWM');
  await expect(running(page)).toContainText('slider-pwm.elf');
  await button(page, 'Boards').click();
  await page
    .getByRole('region', { name: 'Your work' })
    .getByRole('button', { name: /^mine.elf/ })
    .click();
  await expect(running(page)).toHaveText('mine.elf');

  const second = await context.newPage();
  await second.goto('');
  await expect(slider(second)).toHaveValue('0.33');
  await slideAndKeep(second, '2.22');
  await Promise.all([page.reload(), second.reload()]);
  await expect(slider(page)).toHaveValue('0.33');
  await expect(slider(second)).toHaveValue('2.22');
});

test('a store that fills up in the middle of a write says so, and keeps the last good copy', async ({
  page,
}) => {
  await openOwnWork(page);
  await page.evaluate(() => {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (value, key) {
      if (String(key).startsWith('board/')) throw new DOMException('', 'QuotaExceededError');
      return put.call(this, value, key);
    };
  });
  await slider(page).fill('3');
  await expect(page.getByRole('alert')).toContainText('storage for this site is full');
  await page.reload();
  await expect(slider(page)).toHaveValue('0.33');
});

test('a worker that dies is announced, and a restart loses nothing', async ({ page }) => {
  await openOwnWork(page);
  await openTab(page, 'Wiring');
  await page.getByLabel('Add a device').selectOption({ label: 'LM75 thermometer' });
  await page.getByLabel('Name', { exact: true }).fill('probe');
  await button(page, 'Add').click();
  await expect.poll(() => kept(page, 'project.json')).toContain('probe');
  await page.workers()[0].evaluate(() => {
    setTimeout(() => {
      setTimeout(close);
      throw new Error('out of order');
    });
  });
  await expect(page.getByRole('alert')).toContainText(/The emulator has stopped.*out of order/);
  await Promise.all([page.waitForEvent('load'), button(page, 'Restart').click()]);
  await expect(terminal(page)).toContainText('K10 shell');
  await expect(button(page, 'Remove probe')).toBeVisible();
  await expect(slider(page)).toHaveValue('0.33');
});

test('with the store blocked the page runs and says so, and a restart saves a project file', async ({
  page,
}) => {
  await page.clock.install();
  await page.addInitScript(() => {
    indexedDB.open = () => {
      throw new DOMException('', 'SecurityError');
    };
  });
  await page.goto('');
  await expect(terminal(page)).toContainText('Hello');
  await expect(page.getByRole('alert')).toContainText('storage for this site is blocked');
  await page.workers()[0].evaluate(() => void setTimeout(close));
  await expect(async () => {
    await page.clock.fastForward(11_000);
    await expect(page.getByText('It has not answered for 10 s.')).toBeVisible({ timeout: 200 });
  }).toPass();
  const { name, bytes } = await download(page, 'Restart');
  expect([name, bytes.includes('flash.bin')]).toEqual(['blink.k10board', true]);
});

test('a file from the disk, dropped or picked, runs again when it is rebuilt', async ({ page }, testInfo) => {
  const path = testInfo.outputPath('app.elf');
  writeFileSync(path, demoImage('shell'));
  await openDemo(page, 'blink');
  // A drag that comes from the browser itself carries a handle to the file.
  const browser = await page.context().newCDPSession(page);
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await browser.send('Input.dispatchDragEvent', { type, x: 200, y: 300, data });
  await expect(terminal(page)).toContainText('K10 shell');
  await slider(page).fill('0.33');
  writeFileSync(path, demoImage('slider-pwm').subarray(0, 300));
  await expect(page.getByRole('alert')).toContainText('truncated');
  rmSync(path);
  writeFileSync(path, demoImage('slider-pwm'));
  await expect(terminal(page)).toContainText('duty  10 %');
  await expect(page.getByRole('alert')).toBeHidden();
  await button(page, 'Stop watching').click();
  await expect(button(page, 'Stop watching')).toBeHidden();

  // No test can work the system's picker, so it is made to give a file of the origin's own.
  const build = (demo: string) =>
    page.evaluate(async (demo) => {
      const folder = await navigator.storage.getDirectory();
      const handle = await folder.getFileHandle('picked.elf', { create: true });
      await (await fetch(`demos/${demo}/${demo}.elf`)).body?.pipeTo(await handle.createWritable());
      window.showOpenFilePicker = async () => [handle];
    }, demo);
  await build('shell');
  await button(page, 'Boards').click();
  await button(page, 'Open and watch a file').click();
  await expect(terminal(page)).toContainText('K10 shell');
  await build('blink');
  await expect(terminal(page)).toContainText('Hello');
});

test('a part of the page that does not load is announced, and a restart loses nothing', async ({ page }) => {
  await openOwnWork(page);
  await page.route('**/PinTable-*.js', (route) => route.abort());
  await openTab(page, 'Pins');
  await expect(page.getByRole('alert')).toContainText('A part of the page has failed.');
  await Promise.all([page.waitForEvent('load'), button(page, 'Restart').click()]);
  await expect(running(page)).toHaveText('mine.elf');
  await expect(slider(page)).toHaveValue('0.33');
});
