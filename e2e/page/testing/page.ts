import { readFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { test as base, expect, type Locator, type Page } from '@playwright/test';

export { expect };

export const test = base.extend<{ serve: (listener: RequestListener) => Promise<string> }>({
  /** Fails a test during which the page throws. */
  page: async ({ page }, use) => {
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    await use(page);
    expect(errors).toEqual([]);
  },
  /** Starts a server on the loopback address, and gives its origin. */
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  serve: async ({}, use) => {
    const server = createServer();
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    await use(async (listener) => {
      server.on('request', listener);
      return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    });
    server.closeAllConnections();
    server.close();
  },
});

export function demoImage(name: string) {
  return readFileSync(`public/demos/${name}/${name}.elf`);
}

export const running = (page: Page) => page.getByRole('status', { name: 'Running' });
export const terminal = (page: Page) => page.locator('.xterm-rows');
export const notes = (page: Page) => page.getByRole('region', { name: 'Notes and diagnostics' });
export const led = (page: Page, pin: string) => page.getByRole('img', { name: `LED on ${pin}`, exact: true });
export const scope = (page: Page, pin: string) =>
  page.getByRole('figure', { name: `Scope on ${pin}`, exact: true });
export const readout = (page: Page, name: string) =>
  page.getByRole('group', { name, exact: true }).locator('strong');
export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
export const packagePin = (page: Page, name: string) =>
  page.getByRole('button', { name: new RegExp(`^Pin \\d+, ${name}:`) });

export const openTab = (page: Page, name: string) => page.getByRole('tab', { name, exact: true }).click();

/** Presses a button that saves a file. */
export async function download(page: Page, name: string) {
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

export async function openDemo(page: Page, name: string) {
  await page.goto(`?demo=${name}`);
  await expect(running(page)).toContainText(`${name}.elf`);
}

/** As a person does who stays while the page asks for that. */
export async function reload(page: Page) {
  await expect
    .poll(() => page.evaluate(() => dispatchEvent(new Event('beforeunload', { cancelable: true }))))
    .toBe(true);
  await page.reload();
}

export async function pickDemo(page: Page, title: string) {
  await button(page, 'Demos').click();
  await page.getByRole('dialog').getByRole('button', { name: title }).first().click();
}

export async function virtualSeconds(page: Page) {
  return parseFloat((await readout(page, 'Virtual time').textContent()) ?? '');
}

export async function expectTimeToPass(page: Page) {
  const start = await virtualSeconds(page);
  await expect.poll(() => virtualSeconds(page)).toBeGreaterThan(start + 0.05);
}

export async function drop(page: Page, name: string, bytes: Uint8Array, target = page.locator('body')) {
  const dataTransfer = await page.evaluateHandle(
    ([name, base64]) => {
      const transfer = new DataTransfer();
      transfer.items.add(
        new File([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))], name),
      );
      return transfer;
    },
    [name, Buffer.from(bytes).toString('base64')],
  );
  await target.dispatchEvent('dragenter', { dataTransfer });
  await expect(page.getByText('Drop to run')).toBeVisible();
  await target.dispatchEvent('drop', { dataTransfer });
}

export async function shareLink(page: Page) {
  await button(page, 'Share').click();
  const link = await page.getByLabel('Share link').inputValue();
  await page.keyboard.press('Escape');
  return link;
}

/** Waits until the LED has shown a brightness in this range, in any frame. */
export async function expectBrightness(light: Locator, least: number, most = least) {
  await light.evaluate(
    (element, [least, most]) =>
      new Promise<void>((resolve) => {
        const look = () => {
          const brightness = parseFloat(element.getAttribute('data-brightness') ?? '');
          if (brightness >= least && brightness <= most) resolve();
          else requestAnimationFrame(look);
        };
        look();
      }),
    [least, most],
  );
}

/** The share of a scope's columns in which its trace is drawn above 2.5 V. */
export function shareDrawnHigh(figure: Locator) {
  return figure.locator('canvas').evaluate((canvas: HTMLCanvasElement) => {
    const { width, height } = canvas;
    const [left, top, rows] = [30, 8, Math.round(height / 3) - 8];
    const { data } = (canvas.getContext('2d') as CanvasRenderingContext2D).getImageData(
      left,
      top,
      width - left,
      rows,
    );
    const columns = new Set<number>();
    for (let pixel = 0; pixel < data.length / 4; pixel++)
      if (data[4 * pixel + 3] > 128) columns.add(pixel % (width - left));
    return columns.size / (width - left);
  });
}
