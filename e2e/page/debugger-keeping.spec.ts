// The debugger across rebuilds, reloads and other projects, and its edits in place.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { DEBUGGEE, dropFuture, dropPaths, enter, place, sourceLine, value } from './testing/debugger';
import { button, drop, expect, notes, openDemo, openTab, running, test } from './testing/page';

const MISHAPS = 'e2e/firmware/mishaps';
const source = readFileSync(`${MISHAPS}/main.c`, 'utf8');
/** The text that the second image is as if built from. */
const edited = `// one\n// two\n// three\n${source}`;
const lineOf = (mark) => source.split('\n').findIndex((line) => line.includes(`@${mark} `)) + 1;
const doubt = (page: Page) => page.getByRole('note').filter({ hasText: 'This text' });
const expectAt = (page: Page, text: string) =>
  expect(sourceLine(page, text)).toHaveAttribute('aria-current', 'true');
const rebuild = (page: Page) => drop(page, 'app.elf', readFileSync(`${MISHAPS}/mishaps-edited.elf`));

function makeProject(folder: string) {
  mkdirSync(`${folder}/build`, { recursive: true });
  cpSync(`${MISHAPS}/mishaps.elf`, `${folder}/build/app.elf`);
  writeFileSync(`${folder}/main.c`, source);
  writeFileSync(`${folder}/Makefile`, 'all:\n');
  return folder;
}

async function openWith(page: Page, paths: string[]) {
  await openDemo(page, 'blink');
  await dropPaths(page, paths);
  await expect(running(page)).toContainText('app.elf');
  await expect(sourceLine(page, '@tally')).toBeVisible();
}

async function change(page: Page, expression: string, text: string) {
  await page.getByTitle(`Change ${expression}`, { exact: true }).click();
  await enter(page, `New value of ${expression}`, text);
}

test('a reload keeps sources, breakpoints, watches and the view, and a rebuild is followed', async ({
  page,
}, info) => {
  await openWith(page, [makeProject(info.outputPath('project'))]);
  await enter(page, 'Where to stop', String(lineOf('mix')));
  await expectAt(page, '@mix');
  await enter(page, 'Add a watch', 'offset');
  await page.getByRole('checkbox', { name: 'Hex' }).check();
  await expect(value(page, 'Watches', 'offset')).toContainText('0xFE');
  await button(page, 'Reset').click();
  await expect(place(page)).toContainText('in Reset_Handler.');

  await page.reload();
  await expectAt(page, '@mix');
  await expect(value(page, 'Watches', 'offset')).toContainText('0xFE');
  await expect(doubt(page)).toBeHidden();

  await rebuild(page);
  await expect(place(page)).toContainText(`main.c:${lineOf('mix') + 3} in tally. Stopped at a breakpoint.`);
  await expect(doubt(page)).toContainText('given for an earlier build');
  await page.reload();
  await expect(place(page)).toContainText(`main.c:${lineOf('mix') + 3} in tally.`);
  await expect(doubt(page)).toContainText('given for an earlier build');
  await drop(page, 'main.c', Buffer.from(source));
  await expect(doubt(page)).toContainText('does not match the firmware’s debug data');
  await drop(page, 'main.c', Buffer.from(edited));
  await expectAt(page, '@mix');
  await expect(doubt(page)).toBeHidden();
});

test("a file that is dropped again replaces a picked folder's, and another project gets neither", async ({
  page,
}, info) => {
  const project = makeProject(info.outputPath('project'));
  await openWith(
    page,
    ['build/app.elf', 'main.c', 'Makefile'].map((name) => `${project}/${name}`),
  );
  await page.getByLabel('Add folder').setInputFiles(project);
  await enter(page, 'Where to stop', 'notify');
  await expectAt(page, '@callback');
  writeFileSync(`${project}/main.c`, edited);
  await rebuild(page);
  await expect(doubt(page)).toBeVisible();
  await dropPaths(page, [`${project}/main.c`]);
  await expectAt(page, '@callback');
  await expect(doubt(page)).toBeHidden();

  await drop(page, 'app.elf', readFileSync(`${DEBUGGEE}/debuggee.elf`));
  await expect(page.getByText('Drop this file, or its project’s folder')).toBeVisible();
  await expect(page.getByLabel('Break at notify')).toBeHidden();
});

test('a dropped folder follows the edits by itself', async ({ page }, info) => {
  const project = makeProject(info.outputPath('project'));
  await openWith(page, [project]);
  writeFileSync(`${project}/main.c`, edited);
  await rebuild(page);
  await expect(sourceLine(page, '// three')).toBeAttached();
  await expect(doubt(page)).toBeHidden();
});

test('a variable is edited in place, and only Go to leads to the null call that follows', async ({
  page,
}, info) => {
  await openWith(page, [makeProject(info.outputPath('project'))]);
  await openTab(page, 'Globals');
  await change(page, 'mishap', 'NULL_CALL');
  await notes(page).getByText('HardFault at').click();
  await expect(page.getByText('recording', { exact: true })).toBeVisible();
  await button(page, 'Go to the moment of fault').click();
  await expectAt(page, '@callback');
  await expect(page.getByRole('region', { name: 'Call stack' }).getByRole('listitem')).toContainText([
    /^notify/,
    /^main/,
  ]);

  // The pointer is in a register by now, so the change is made a line earlier.
  await button(page, 'Step back').click();
  await expectAt(page, '@notify');
  await change(page, 'callback', 'idle');
  await dropFuture(page);
  await expect(value(page, 'Globals', 'callback')).toContainText('<idle>');
  await button(page, 'Step over').click();
  await expectAt(page, '@receive');
  await page.keyboard.press('F9');
  await expect(page.getByRole('checkbox', { name: `Break at main.c:${lineOf('receive')}` })).toBeChecked();
});

test('a register and a field are edited in place, and Modules and Memory keep their place', async ({
  page,
}) => {
  await openDemo(page, 'shell');
  await button(page, 'Debugger').click();
  await openTab(page, 'Modules');
  await page.getByLabel('Module', { exact: true }).selectOption('UART1');
  await change(page, 'UART1_C2', '4');
  await expect(page.getByText('The clock of UART1 is off')).toBeVisible();
  await expect(notes(page)).toBeHidden();

  await page.getByLabel('Module', { exact: true }).selectOption('UART0');
  await button(page, 'UART0_C2').click();
  await change(page, 'UART0_C2', '0x0C');
  await change(page, 'UART0_C2.TE', '0');
  await expect(value(page, 'Registers of UART0', 'UART0_C2')).toHaveText('0x04');
  const divisor = await value(page, 'Registers of UART0', 'UART0_BDL').innerText();

  await openTab(page, 'Memory');
  await enter(page, 'Go to memory', 'UART0_C2');
  await enter(page, '0x4006A003', '08');
  await openTab(page, 'Modules');
  await expect(value(page, 'Registers of UART0', 'TE')).toHaveText('1');
  await expect(value(page, 'Registers of UART0', 'UART0_BDL')).toHaveText(divisor);
  await openTab(page, 'Memory');
  await expect(page.getByRole('textbox', { name: '0x4006A003' })).toHaveValue('08');
});

test('Ctrl+Z in a field undoes the typing, not an edit of the board', async ({ page }) => {
  await openDemo(page, 'temperature-log');
  await openTab(page, 'Wiring');
  await button(page, 'Remove thermometer').click();
  await expect(button(page, 'Undo')).toBeVisible();
  await button(page, 'Debugger').click();
  const field = page.getByRole('textbox', { name: 'Add a watch' });
  await field.pressSequentially('abc');
  await page.keyboard.press('Control+Z');
  await expect(field).not.toHaveValue('abc');
  await expect(button(page, 'Undo')).toBeVisible();
});
