import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { button, drop, expect, openDemo, running } from './page';

export const DEBUGGEE = 'e2e/firmware/debuggee';

export const place = (page: Page) => page.getByRole('status', { name: 'Where the board stands' });
export const sourceLine = (page: Page, text: string) =>
  page.getByRole('listbox', { name: 'Source' }).getByRole('option').filter({ hasText: text });
export const row = (page: Page, table: string, name: string) =>
  page
    .getByRole('table', { name: table })
    .getByRole('row')
    .filter({ has: page.getByRole('rowheader', { name, exact: true }) });
export const value = (page: Page, table: string, name: string) => row(page, table, name).locator('.value');

/** Runs one of the programs in e2e/firmware. */
export async function dropProgram(page: Page, name: string) {
  await drop(page, `${name}.elf`, readFileSync(`e2e/firmware/${name}/${name}.elf`));
  await expect(running(page)).toContainText(`${name}.elf`);
}

export async function debugProgram(page: Page, name: string) {
  await openDemo(page, 'blink');
  await dropProgram(page, name);
  await button(page, 'Debugger').click();
}

export async function enter(page: Page, label: string, text: string) {
  const field = page.getByRole('textbox', { name: label, exact: true });
  await field.fill(text);
  await field.press('Enter');
}

/** A script cannot make a folder to drop, but the browser can. */
export async function dropPaths(page: Page, files: string[]) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await session.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
}

/** Answers the question that a change in the past brings up. */
export const dropFuture = (page: Page) => page.getByRole('button', { name: /^Drop/ }).click();
