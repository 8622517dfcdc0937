// Looking changes nothing, and nothing that a person made is destroyed unasked.
import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { unzipSync } from 'fflate';
import { addCardFile, addDevice, card, saved, wiredDevices } from './testing/devices';
import {
  button,
  demoImage,
  download,
  drop,
  expect,
  expectTimeToPass,
  openDemo,
  openTab,
  pickDemo,
  reload,
  running,
  shareLink,
  terminal,
  test,
  virtualSeconds,
} from './testing/page';

const question = (page: Page, name: string) => page.getByRole('dialog', { name });
const undo = (page: Page) =>
  page.getByRole('region', { name: 'Last change' }).getByRole('button', { name: 'Undo' }).click();
const entries = (page: Page, list: string) => page.getByRole('region', { name: list }).locator('.name');
const slider = (page: Page) => page.getByLabel('Slider on PTB0');

async function goBack(page: Page, permille: number) {
  await button(page, 'Pause').click();
  await page.getByLabel('Timeline').fill(String(permille));
  await expect(page.getByText('in the past', { exact: true })).toBeVisible();
}

async function bootUpTo(page: Page, count: number) {
  await expect(terminal(page)).toContainText('Boot number 1.');
  for (let boot = 2; boot <= count; boot++) {
    await button(page, 'Reset').click();
    await expect(terminal(page)).toContainText(`Boot number ${boot}.`);
  }
}

async function expectWired(page: Page, id: string, count = 1) {
  await openTab(page, 'Wiring');
  await expect(page.getByLabel('Add a device')).toBeVisible();
  await expect(wiredDevices(page).filter({ hasText: new RegExp(`^${id}$`) })).toHaveCount(count);
}

test('saving and exporting in the past leave the kept board at its latest moment', async ({ page }) => {
  await openDemo(page, 'boot-counter');
  await expectTimeToPass(page);
  await bootUpTo(page, 4);
  await goBack(page, 20);
  await expect(terminal(page)).not.toContainText('Boot number 2.');
  await Promise.all([page.waitForEvent('download'), page.keyboard.press('Control+s')]);
  await button(page, 'Boards').click();
  await download(page, 'Export flash');
  await reload(page);
  await expect(terminal(page)).toContainText('Boot number 5.');
});

test('a change in the past asks, and is cancelled, made at the latest moment, or made there', async ({
  page,
}) => {
  await openDemo(page, 'slider-pwm');
  await expectTimeToPass(page);
  await addDevice(page, 'LED', 'lamp');
  await openTab(page, 'Instruments');
  await expectTimeToPass(page);
  const answer = async (name: string) => {
    await slider(page).fill('0.33');
    await question(page, 'Change the past?').getByRole('button', { name }).click();
  };
  await goBack(page, 1);
  const past = await virtualSeconds(page);
  await answer('Cancel');
  await expect(slider(page)).not.toHaveValue('0.33');
  await answer('Do it at the latest moment');
  await expect.poll(() => virtualSeconds(page)).toBeGreaterThan(past);
  await expect(slider(page)).toHaveValue('0.33');
  await expectWired(page, 'lamp');

  await openTab(page, 'Instruments');
  await button(page, 'Run').click();
  await goBack(page, 1);
  await answer('Drop what came later');
  await expect(page.getByText('recording', { exact: true })).toBeVisible();
  await expectWired(page, 'lamp', 0);
});

test('browsing demos in another tab evicts no changed board, and visits do not pile up', async ({
  page,
  context,
}) => {
  test.slow();
  await openDemo(page, 'temperature-log');
  await openTab(page, 'Wiring');
  await button(page, 'Remove eeprom').click();
  const other = await context.newPage();
  await openDemo(other, 'blink');
  const demos = JSON.parse(readFileSync('public/demos/index.json', 'utf8')).slice(0, 12);
  for (const { name, title } of [...demos.toReversed(), demos[1], demos[0]]) {
    await pickDemo(other, title);
    await expect(running(other)).toContainText(`${name}.elf`);
  }
  await button(other, 'Boards').click();
  await expect(entries(other, 'Visited').filter({ hasText: 'blink' })).toHaveCount(1);
  await reload(page);
  await expectWired(page, 'thermometer');
  await expectWired(page, 'eeprom', 0);
});

test('an edit is stored as it is made, and the store is asked to persist', async ({ page }) => {
  await page.addInitScript(() => {
    navigator.storage.persist = async () => ((sessionStorage.askedToPersist = 'yes'), true);
  });
  await page.clock.install();
  await openDemo(page, 'blink');
  await openTab(page, 'Wiring');
  await page.getByLabel('Add a device').selectOption({ label: 'LED' });
  await page.getByLabel('Name', { exact: true }).fill('lamp');
  // From here on no timer of the page fires.
  await page.clock.pauseAt((await page.evaluate(() => Date.now())) + 5000);
  await page.getByLabel('Name', { exact: true }).press('Enter');
  await expect.poll(() => page.evaluate(() => sessionStorage.askedToPersist)).toBe('yes');
  await reload(page);
  await page.clock.resume();
  await expectWired(page, 'lamp');
});

test('another program of the same name is kept beside the first, and both can be named', async ({ page }) => {
  await openDemo(page, 'blink');
  await drop(page, 'firmware.elf', demoImage('shell'));
  await expect(terminal(page)).toContainText('K10 shell');
  await addDevice(page, 'LED', 'lamp');
  await drop(page, 'firmware.elf', demoImage('slider-pwm'));
  await expect(terminal(page)).toContainText('duty');
  await button(page, 'Boards').click();
  await expect(entries(page, 'Your work')).toHaveText(['firmware.elf (2)', 'firmware.elf']);
  await button(page, 'Rename firmware.elf').click();
  await page.keyboard.type('<b>Shell</b>\n');
  await page.getByRole('button', { name: /^<b>Shell<\/b>/ }).click();
  await expect(terminal(page)).toContainText('K10 shell');
  await expectWired(page, 'lamp');
});

test('whatever takes a card’s files can be undone', async ({ page }) => {
  await openDemo(page, 'sd-card');
  await expect(terminal(page)).toContainText(/This is visit 1\..*bytes/);
  await button(page, 'Eject').click();
  await addCardFile(page, 'MINE.TXT', 'first');
  const mine = button(page, 'Save MINE.TXT');
  await expect(mine).toBeVisible();
  const notes = { name: 'notes.txt', mimeType: 'text/plain', buffer: Buffer.from('No image') };
  for (const destroy of [
    () => drop(page, 'board.yaml', Buffer.from('version: 1\ndevices: []\n')),
    () => page.getByLabel('Load image').setInputFiles(notes),
    () => button(page, 'Format').click(),
    () => button(page, 'Remove MINE.TXT').click(),
    async () => {
      await openTab(page, 'Wiring');
      await button(page, 'Remove card').click();
      await openTab(page, 'Instruments');
    },
  ]) {
    await destroy();
    await expect(mine).toBeHidden();
    await undo(page);
    await expect(mine).toBeVisible();
  }
  await addCardFile(page, 'mine.txt', 'second');
  await undo(page);
  await expect.poll(async () => String(await saved(page, mine))).toBe('first');
});

test('a file that is dropped on a card goes onto it, and from there into links', async ({ page }) => {
  await openDemo(page, 'sd-card');
  await expect(terminal(page)).toContainText(/This is visit 1\..*bytes/);
  await drop(page, 'SIX.TXT', Buffer.from('123456'), card(page, 'card'));
  await expect(button(page, 'Save SIX.TXT')).toBeVisible();
  await expect(page.getByRole('alert')).toBeHidden();
  const fromStart = await shareLink(page);
  await button(page, 'Share').click();
  await expect(page.getByRole('dialog')).toContainText(/It also holds .* the contents of card/);
  await page.getByLabel('At this moment').check();
  await expect(page.getByLabel('Share link')).toHaveValue(/#v2\./);
  const atMoment = await page.getByLabel('Share link').inputValue();
  await page.keyboard.press('Escape');

  await addCardFile(page, 'NOISE.BIN', Buffer.from(crypto.getRandomValues(new Uint8Array(60_000))));
  await expect(button(page, 'Save NOISE.BIN')).toBeVisible();
  await button(page, 'Share').click();
  await expect(page.getByRole('dialog')).toContainText('The link leaves out the contents of card');

  for (const link of [fromStart, atMoment]) {
    await page.goto('about:blank');
    await page.goto(link);
    expect(String(await saved(page, button(page, 'Save SIX.TXT')))).toBe('123456');
  }
  await button(page, 'Boards').click();
  await expect(entries(page, 'Your work')).toHaveText(['sd-card.elf']);
});

test('a link holds the instruments’ settings and the open view', async ({ page, browser }) => {
  await openDemo(page, 'slider-pwm');
  await page.getByLabel('Encoding').selectOption('Latin-1');
  await openTab(page, 'Scope');
  await page.getByLabel('Time base').selectOption('1 ms/div');
  await openTab(page, 'Analyser');
  await page.getByLabel('Add a channel').selectOption('PTE0');
  const reader = await browser.newPage({ serviceWorkers: 'block' });
  await reader.goto(await shareLink(page));
  await expect(button(reader, 'Remove PTE0')).toBeVisible();
  await expect(reader.getByLabel('Encoding').locator(':checked')).toHaveText('Latin-1');
  await openTab(reader, 'Scope');
  await expect(reader.getByLabel('Time base').locator(':checked')).toHaveText('1 ms/div');
  await reader.close();
});

test('a part with other memories asks before it erases the EEPROM, and that can be undone', async ({
  page,
}) => {
  await openDemo(page, 'boot-counter');
  await bootUpTo(page, 2);
  const answer = async (name: string) => {
    await page.getByLabel('Part').selectOption('MK10DX128Z');
    await question(page, 'Erase the chip?').getByRole('button', { name }).click();
  };
  const part = await page.getByLabel('Part').inputValue();
  await answer('Cancel');
  await expect(page.getByLabel('Part')).toHaveValue(part);
  await answer('Erase and change the part');
  await expect(terminal(page)).not.toContainText('Boot number 2.');
  await undo(page);
  await expect(terminal(page)).toContainText('Boot number 3.');
});

test('a board that another tab has open is not removed, and the dialog says so', async ({
  page,
  context,
}) => {
  await openDemo(page, 'blink');
  await drop(page, 'mine.elf', demoImage('shell'));
  await addDevice(page, 'LED', 'lamp');
  const other = await context.newPage();
  await other.setViewportSize({ width: 360, height: 640 });
  await openDemo(other, 'button');
  await button(other, 'Boards').click();
  await expect(other.getByRole('button', { name: /^mine.elf/ })).toContainText('open in another tab');
  await button(other, 'Remove mine.elf').click();
  await button(other, 'Remove for good').click();
  const message = other.getByRole('dialog').getByRole('alert');
  await expect(message).toContainText('Another tab has mine.elf open');
  await expect(message).toBeInViewport({ ratio: 1 });
  await reload(page);
  await expectWired(page, 'lamp');
});

test('hosted firmware keeps its wiring while its host is down, and after', async ({ page, serve }) => {
  let status = 200;
  const origin = await serve((_, response) =>
    response.writeHead(status, { 'Access-Control-Allow-Origin': '*' }).end(demoImage('shell')),
  );
  await page.goto(`?firmware=${origin}/hosted.elf`);
  await addDevice(page, 'LED', 'lamp');
  await expectWired(page, 'lamp');
  for (status of [503, 200]) {
    await reload(page);
    await expect(terminal(page)).toContainText('K10 shell');
    await expectWired(page, 'lamp');
    await expect(page.getByText('so the kept copy runs')).toHaveCount(status === 503 ? 1 : 0);
  }
});

test('a device that is removed from a link’s board stays removed', async ({ page }) => {
  await openDemo(page, 'temperature-log');
  await expect(terminal(page)).toContainText('21.5 C');
  await button(page, 'Share').click();
  await page.getByLabel('At this moment').check();
  await expect(page.getByLabel('Share link')).toHaveValue(/#v2\./);
  await page.goto(await page.getByLabel('Share link').inputValue());
  await reload(page);
  await expect(page.getByText('has paused at the link’s moment')).toBeVisible();
  await button(page, 'Run').click();
  await openTab(page, 'Wiring');
  await button(page, 'Remove eeprom').click();
  await expectWired(page, 'eeprom', 0);
  await reload(page);
  await expectWired(page, 'thermometer');
  await expectWired(page, 'eeprom', 0);
});

test('an LED that is removed from a driven pin is not put back by the board', async ({ page }) => {
  await openDemo(page, 'button');
  await openTab(page, 'Wiring');
  const light = page.getByRole('img', { name: 'LED on PTA10', exact: true });
  await expect(light).toBeVisible();
  await button(page, 'Remove led1').click();
  await expectTimeToPass(page);
  await expect(light).toBeHidden();
  await reload(page);
  await expect(terminal(page)).toContainText('Press the button');
  await expectTimeToPass(page);
  await expect(light).toBeHidden();
});

test('a button that is clicked in a pause is pressed when the board runs', async ({ page }) => {
  await openDemo(page, 'button');
  await expect(terminal(page)).toContainText('Press the button');
  await expectTimeToPass(page);
  await button(page, 'Pause').click();
  await button(page, 'Button on PTE26').click();
  await button(page, 'Run').click();
  await expect(terminal(page)).toContainText('PTE26 pressed (1)');
});

test('a project that is saved from a demo has its source', async ({ page }) => {
  await openDemo(page, 'shell');
  await button(page, 'Boards').click();
  const project = await download(page, 'Save project file');
  const sources = Object.entries(unzipSync(project.bytes)).filter(([name]) => name.endsWith('main.c'));
  expect(sources.map(([, bytes]) => String(Buffer.from(bytes)))).toEqual([
    readFileSync('public/demos/shell/main.c', 'utf8'),
  ]);
  await pickDemo(page, 'Blink');
  await expect(running(page)).toContainText('blink.elf');
  await drop(page, project.name, project.bytes);
  await expect(running(page)).toHaveText('shell.elf');
  await openTab(page, 'Source');
  await expect(page.getByRole('tabpanel', { name: 'Source' })).toContainText('K10 shell');
});

test('text that YAML drops from a board file draws a remark', async ({ page }) => {
  await openDemo(page, 'blink');
  const text = 'version: 1\ndevices:\n  - type: led\n    pins: { pin: PTC5 }\n    id: lamp #2\n';
  await drop(page, 'board.yaml', Buffer.from(text));
  await expect(page.getByRole('alert')).toContainText(/board.yaml is open, but check it.*#2/);
  await expectWired(page, 'lamp');
});
