import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Locator, Page } from '@playwright/test';
import { button, drop, expect, openTab, running } from './page';

export const card = (page: Page, id: string) =>
  page.getByRole('region', { name: `Device ${id}`, exact: true });
export const caption = (page: Page, id: string) => card(page, id).locator('figcaption');

export async function saved(page: Page, trigger: Locator) {
  const [download] = await Promise.all([page.waitForEvent('download'), trigger.click()]);
  return readFileSync(await download.path());
}

/** Runs the program in a folder of the project on these devices, or on the board file beside it. */
export async function runWired(page: Page, folder: string, devices?: object[]) {
  const image = `${basename(folder)}.elf`;
  if (page.url() === 'about:blank') await page.goto('');
  await expect(running(page)).toContainText('.elf');
  await drop(page, image, readFileSync(`${folder}/${image}`));
  await expect(running(page)).toContainText(image);
  const board = devices
    ? Buffer.from(JSON.stringify({ version: 1, devices }))
    : readFileSync(`${folder}/board.yaml`);
  await drop(page, 'board.yaml', board);
  await page.getByRole('tab', { name: 'Instruments', exact: true }).click();
}

/** Where the part that turns points, in degrees clockwise. */
export const turnOf = (device: Locator) =>
  device.locator('.turning').evaluate((part) => parseFloat(getComputedStyle(part).rotate));

/** A display's dots, by row: `#` where `lit` holds of the green in one. */
export async function dotsOf(display: Locator, lit: (green: number) => boolean) {
  const { width, greens } = await display.evaluate((canvas: HTMLCanvasElement) => {
    const { width, height } = canvas;
    const { data } = (canvas.getContext('2d') as CanvasRenderingContext2D).getImageData(0, 0, width, height);
    return { width, greens: [...data.filter((_, at) => at % 4 === 1)] };
  });
  const dots = greens.map((green) => (lit(green) ? '#' : '.')).join('');
  return dots.match(new RegExp(`.{${width}}`, 'g')) as string[];
}

export const wiredDevices = (page: Page) =>
  page.getByRole('list', { name: 'Wired devices' }).getByRole('listitem').locator('.name');

/** Fills in the form in Wiring, on the pins that it proposes. */
export async function addDevice(page: Page, title: string, id: string) {
  await openTab(page, 'Wiring');
  await page.getByLabel('Add a device').selectOption({ label: title });
  await page.getByLabel('Name', { exact: true }).fill(id);
  await button(page, 'Add').click();
}

export function addCardFile(page: Page, name: string, text: string | Buffer) {
  return page
    .getByLabel('Add file')
    .setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
}
