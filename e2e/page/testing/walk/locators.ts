// As in testing/page.ts, but by CSS: a search by role takes several times as long, and a walk makes thousands.
import type { Page } from '@playwright/test';

export const button = (page: Page, name: string) =>
  page.locator(`button:is([aria-label="${name}"], :not([aria-label]):text-is("${name}")):visible`);
export const running = (page: Page) => page.locator('[aria-label=Running]');
export const readout = (page: Page, name: string) => page.locator(`[aria-label="${name}"] strong`);
export const wiredDevices = (page: Page) => page.locator('[aria-label="Wired devices"] .name');
export const openTab = (page: Page, name: string) => page.locator(`[role=tab]:text-is("${name}")`).click();

export async function virtualSeconds(page: Page) {
  return parseFloat((await readout(page, 'Virtual time').textContent()) ?? '');
}
