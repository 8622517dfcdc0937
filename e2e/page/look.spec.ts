import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { AxeBuilder } from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { button, expect, virtualSeconds, openDemo, readout, running, terminal, test } from './testing/page';

/** Only contrast can differ in the dark theme. */
async function expectAccessible(page: Page, view: string, within = 'html') {
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    await expect(page.locator('html')).toHaveAttribute('data-theme', colorScheme);
    const axe = new AxeBuilder({ page })
      .options({ resultTypes: ['violations'] })
      .include(within)
      .setLegacyMode();
    const { violations } = await (colorScheme === 'dark' ? axe.withRules('color-contrast') : axe).analyze();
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
    await expect(button(page, 'Step over')).toBeVisible();
    await expectAccessible(page, 'the debugger', 'main');
  });
});

test('the palette, the shortcuts and the splitters', async ({ page }) => {
  await openDemo(page, 'blink');
  await page.keyboard.press('Alt+p');
  await expect(readout(page, 'Speed')).toHaveText('paused');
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

test('each demo has a picture of its own and a line, and the dialogs fit a phone', async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await openDemo(page, 'blink');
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
