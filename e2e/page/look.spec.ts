import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import { AxeBuilder } from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { decodeLink, encodeLink } from '../../emulator-worker/formats/link/link';
import { printingImage, SPINNING_IMAGE } from '../../emulator-worker/host/testing/files';
import { FROZEN_V1_FRAGMENT } from '../fixtures';
import {
  button,
  download,
  drop,
  expect,
  notes,
  openTab,
  packagePin,
  virtualSeconds,
  openDemo,
  readout,
  running,
  terminal,
  test,
} from './testing/page';

async function expectAccessible(page: Page, view: string, within = 'html') {
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    await expect(page.locator('html')).toHaveAttribute('data-theme', colorScheme);
    const axe = new AxeBuilder({ page })
      .options({ resultTypes: ['violations'] })
      .include(within)
      .setLegacyMode();
    const { violations } = await axe.analyze();
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    const found = serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`));
    expect.soft(found, `${view}, ${colorScheme}`).toEqual([]);
  }
}

test.describe('axe finds nothing serious, light or dark', () => {
  test.beforeEach(async ({ page }) => {
    test.slow();
    await openDemo(page, 'slider-pwm');
    await expect(terminal(page)).toContainText('duty');
    await button(page, 'Pause').click();
  });

  test('in the board and its views', async ({ page }) => {
    await button(page, 'Tools').click();
    await button(page, 'Plot').click();
    await expectAccessible(page, 'the board');
    for (const tab of (await page.getByRole('tablist', { name: 'Views' }).getByRole('tab').all()).slice(1)) {
      await tab.click();
      await expect(page.locator('#side-view > :not([hidden])').first()).toBeVisible();
      await expectAccessible(page, await tab.innerText(), '#side-view');
    }
  });

  test('in the dialogs and the debugger', async ({ page }) => {
    for (const name of ['Demos', 'Boards', 'Share', 'Commands']) {
      await button(page, name).click();
      await expect(page.getByRole('dialog')).toBeVisible();
      await expectAccessible(page, name, 'dialog');
      await page.keyboard.press('Escape');
      await expect(button(page, name)).toBeFocused();
    }
    await button(page, 'Debugger').click();
    await button(page, 'Analyser').click();
    await expect(button(page, 'Step over')).toBeVisible();
    await expect(page.getByLabel('Logic traces')).toBeVisible();
    await expectAccessible(page, 'the debugger', 'main');
  });
});

test('axe finds nothing serious in notes, errors, devices, forms, the MAPBGA and the embedded view', async ({
  page,
}) => {
  test.slow();
  await openDemo(page, 'sd-card');
  await expect(terminal(page)).toContainText('bytes');
  await button(page, 'Pause').click();
  await expectAccessible(page, 'a device', '#side-view');
  await openTab(page, 'Wiring');
  await page.getByLabel('Add a device').selectOption({ label: 'LM75 thermometer' });
  await expect(button(page, 'Add')).toBeVisible();
  await expectAccessible(page, 'a form', '#side-view');
  await button(page, 'Save as test').click();
  await expect(page.getByRole('dialog')).toBeVisible();
  await expectAccessible(page, 'the recorder', 'dialog');
  await page.keyboard.press('Escape');

  await drop(page, 'spin.bin', SPINNING_IMAGE);
  await expect(notes(page)).toContainText('watchdog-reset', { timeout: 60_000 });
  await button(page, 'Pause').click();
  await drop(page, 'empty.bin', new Uint8Array());
  await expect(page.getByRole('alert')).toBeVisible();
  await openTab(page, 'Pins');
  await page.getByLabel('Search the pins').fill('no such pin');
  await button(page, 'MAPBGA').click();
  await expectAccessible(page, 'the MAPBGA, a diagnostic and an error');

  await page.goto('?embed=1&demo=shell');
  await expect(terminal(page)).toContainText('k10>');
  await expectAccessible(page, 'the embedded view');
});

test('the palette, the shortcuts and the splitters', async ({ page }) => {
  await openDemo(page, 'blink');
  await page.keyboard.press('Alt+p');
  await expect(readout(page, 'Speed')).toHaveText('paused');
  await page.keyboard.press('Alt+r');
  await expect(readout(page, 'Last reset')).toContainText('#2');
  await page.keyboard.press('Alt+Shift+Digit4');
  await expect(page.getByLabel('Search the pins')).toBeVisible();
  await page.keyboard.press('Alt+t');
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await page.keyboard.press('Control+k');
  await page.keyboard.type('pwm demo');
  await expect(page.getByRole('dialog').getByRole('option')).toHaveText([
    'Demo: PWM fade',
    'Demo: Slider to PWM',
  ]);
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expect(running(page)).toContainText('slider-pwm.elf');

  await page.getByRole('separator', { name: 'Width of the board' }).hover();
  await page.mouse.down();
  await page.mouse.move(400, 400);
  await page.mouse.up();
  const board = page.getByRole('region', { name: 'Board', exact: true });
  expect(Math.abs((await board.evaluate((panel) => panel.getBoundingClientRect().right)) - 400)).toBeLessThan(
    16,
  );
  const height = () => page.locator('.terminal-panel').evaluate(({ clientHeight }) => clientHeight);
  const before = await height();
  await page.getByRole('separator', { name: 'Height of the terminal' }).press('ArrowUp');
  expect(await height()).toBeGreaterThan(before + 10);
});

test('each demo has a picture of its own and a line, and the views and dialogs fit a phone', async ({
  page,
}) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await openDemo(page, 'blink');
  await button(page, 'Tools').click();
  const views = page.getByRole('tablist', { name: 'Views' });
  expect(await views.evaluate((tabs) => tabs.scrollWidth - tabs.clientWidth)).toBe(0);
  for (const name of ['Scope', 'Pins', 'Wiring', 'Source', 'Analyser']) {
    await openTab(page, name);
    await expect(page.locator('#side-view > :not([hidden])').first()).toBeVisible();
    expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBe(390);
  }
  await button(page, 'Debugger').click();
  await expect(button(page, 'Step over')).toBeVisible();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  for (const name of ['Boards', 'Share', 'Commands', 'Demos']) {
    await page.keyboard.press('Escape');
    await button(page, name).click();
    const overflow = await page.getByRole('dialog').evaluate((box) => box.scrollWidth - box.clientWidth);
    expect(overflow, name).toBe(0);
  }
  const demos: { description: string }[] = JSON.parse(readFileSync('public/demos/index.json', 'utf8'));
  const cards = page.getByRole('dialog').getByRole('listitem');
  await expect(cards).toContainText(demos.map(({ description }) => description));
  const pictures = await cards.locator('svg').evaluateAll((all) => all.map(({ innerHTML }) => innerHTML));
  expect(new Set(pictures).size).toBe(demos.length);
});

test('a slow download shows progress, empty panels say what would fill them, and names stay text', async ({
  page,
  serve,
}) => {
  let finish: (() => void) | undefined;
  const origin = await serve((_, response) => {
    response.setHeader('Access-Control-Allow-Origin', '*').write(SPINNING_IMAGE.subarray(0, 8));
    finish = () => void response.end(SPINNING_IMAGE.subarray(8));
  });
  await page.goto(`?firmware=${origin}/idle.bin`);
  await expect.poll(() => finish).toBeDefined();
  await expect(page.getByRole('progressbar', { name: 'Opening' })).toBeVisible();
  finish?.();
  await expect(running(page)).toHaveText('idle.bin');
  await expect(page.getByRole('progressbar')).toBeHidden();
  await expect(page.getByRole('region', { name: 'Terminal' })).toContainText('A terminal appears here');
  for (const name of ['Instruments', 'Analyser', 'Scope']) {
    await openTab(page, name);
    await expect(page.getByText(/appears? here/).and(page.locator('#side-view :visible')), name).toHaveCount(
      1,
    );
  }

  const name = '<img src=x>../a\n$end.elf';
  const { setup } = decodeLink(FROZEN_V1_FRAGMENT);
  await page.goto(
    `#${encodeLink({ firmware: printingImage(Buffer.from('<b>bold</b>')), setup: { ...setup, name } })}`,
  );
  await expect(running(page)).toHaveText(name);
  await expect(terminal(page)).toContainText('<b>bold</b>');
  await button(page, 'Boards').click();
  await expect(page.getByRole('region', { name: 'Visited' })).toContainText(name);
  await expect(page.locator('img[src=x], b')).toHaveCount(0);
  const project = await download(page, 'Save project file');
  expect(project.name).toMatch(/^[^/<\n]+\.k10board$/);
  expect(JSON.parse(Buffer.from(unzipSync(project.bytes)['project.json']).toString()).name).toBe(name);
});

test('Tab reaches every control and leaves the terminal, and a level is told without colour', async ({
  page,
}) => {
  await openDemo(page, 'shell');
  await expect(terminal(page)).toContainText('k10>');
  const unreached = () =>
    page
      .locator(
        ':is(button, select, input, [role=button], [role=separator]):enabled:visible, svg [role=button]',
      )
      .evaluateAll((all) =>
        all
          // One member of a group stands for it, and the arrow keys reach the others.
          .filter((one) => !one.closest('[role=tablist], svg [role=group]') && !('reached' in one))
          .map((one) => one.outerHTML.slice(0, 120)),
      );
  await page.evaluate(() =>
    addEventListener('focusin', ({ target }) => Object.assign(target ?? {}, { reached: true })),
  );
  const input = page.getByLabel('Terminal input');
  for (let presses = 0; presses < 100 && !(await input.evaluate((one) => 'reached' in one)); presses++)
    await page.keyboard.press('Tab');
  expect(await unreached()).toEqual([]);
  await page.keyboard.press('Shift+Tab');
  await expect(button(page, 'Clear')).toBeFocused();

  const marker = packagePin(page, 'PTB16').locator('.marker');
  await expect(marker).not.toHaveCSS('fill', 'rgba(0, 0, 0, 0)');
  await packagePin(page, 'PTB16').click();
  await expect(marker).toHaveCSS('fill', 'rgba(0, 0, 0, 0)');
  await expect(page.getByText('low, 0.00 V')).toBeVisible();
});

test('the first demo runs and shows its text on less than 350 kB, gzipped', async ({
  page,
  serve,
  baseURL,
}) => {
  let bytes = 0;
  const origin = await serve(async ({ url = '' }, response) => {
    const file = await fetch(baseURL + url.slice(1));
    const body = Buffer.from(await file.arrayBuffer());
    bytes += gzipSync(body).length;
    // What would pass the budget never arrives.
    if (bytes < 350_000)
      response.writeHead(file.status, { 'Content-Type': file.headers.get('content-type') ?? '' }).end(body);
  });
  await page.goto(origin, { waitUntil: 'commit' });
  await expect.poll(() => virtualSeconds(page)).toBeGreaterThan(0.1);
  await expect(page.getByRole('tabpanel', { name: 'UART0' })).toContainText('Hello from the Kinetis K10!');
});

test('with large text, nothing in the toolbar overlaps or is cut', async ({
  playwright,
  launchOptions,
  baseURL,
}) => {
  const args = [...(launchOptions.args ?? []), '--blink-settings=minimumFontSize=20'];
  const browser = await playwright.chromium.launch({ ...launchOptions, args });
  const page = await browser.newPage({ baseURL, serviceWorkers: 'block' });
  await openDemo(page, 'blink');
  await expect.poll(() => virtualSeconds(page)).toBeGreaterThan(0.1);
  const parts = page
    .getByRole('region', { name: /Run control|View and time/ })
    .locator('button, span, strong');
  const cut = await parts.evaluateAll((all) =>
    all
      .filter((one) => one.scrollWidth > one.clientWidth + 1 || one.scrollHeight > one.clientHeight + 2)
      .map((one) => one.textContent),
  );
  await browser.close();
  expect(cut).toEqual([]);
});
