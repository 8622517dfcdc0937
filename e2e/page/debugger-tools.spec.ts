import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Locator, Page } from '@playwright/test';
import {
  DEBUGGEE,
  debugProgram,
  dropFuture,
  dropPaths,
  dropProgram,
  enter,
  place,
  row,
  sourceLine,
  value,
} from './testing/debugger';
import {
  button,
  expect,
  expectBrightness,
  expectTimeToPass,
  led,
  notes,
  openDemo,
  packagePin,
  scope,
  shareDrawnHigh,
  terminal,
  test,
  virtualSeconds,
} from './testing/page';

const tab = (page: Page, name: string) => page.getByRole('tab', { name, exact: true });
const field = (page: Page, name: string) => page.getByRole('textbox', { name, exact: true });
const timeline = (page: Page) => page.getByRole('slider', { name: 'Timeline' });
const callStack = (page: Page) => page.getByRole('region', { name: 'Call stack' }).getByRole('listitem');
const instruction = (page: Page) =>
  page.getByRole('listbox', { name: 'Disassembly' }).locator('[aria-current]');
const numberIn = async (cell: Locator) => parseFloat((await cell.innerText()).replaceAll(',', ''));

const expectAt = (page: Page, text: string) =>
  expect(sourceLine(page, text)).toHaveAttribute('aria-current', 'true');

async function stopAt(page: Page, when: string, where: string) {
  await page.getByLabel('When to stop').selectOption({ label: when });
  await enter(page, 'Where to stop', where);
  await expect(page.getByRole('checkbox', { name: `${when} ${where}` })).toBeChecked();
}

async function remove(page: Page, title: string) {
  await button(page, `Remove ${title}`).click();
  await expect(button(page, `Remove ${title}`)).toBeHidden();
}

async function pause(page: Page) {
  await button(page, 'Pause').click();
  await expect(button(page, 'Run')).toBeVisible();
}

/** The box is ticked once the worker has answered. */
async function tick(page: Page, name: string) {
  const box = page.getByRole('checkbox', { name, exact: true });
  await box.click();
  await expect(box).toBeChecked();
}

test('dropped sources, each kind of breakpoint, the steps, and core registers', async ({ page }, info) => {
  await debugProgram(page, 'debuggee');
  await pause(page);
  await stopAt(page, 'Break at', 'spoil');
  await button(page, 'Run back').click();
  await expect(place(page)).toContainText('in spoil. Stopped at a breakpoint.');
  await expect(page.getByText('Drop this file, or its project’s folder')).toBeVisible();

  const project = info.outputPath('project');
  cpSync(DEBUGGEE, `${project}/firmware/debuggee`, { recursive: true });
  mkdirSync(`${project}/firmware/other`);
  writeFileSync(`${project}/firmware/other/main.c`, 'int namesake;\n');
  await dropPaths(page, [project]);
  await expectAt(page, '@spoil');
  await remove(page, 'spoil');

  await page.keyboard.press('Shift+F11');
  await expect(place(page)).toContainText('in main.');
  await sourceLine(page, '@call').locator('.margin').click();
  await page.keyboard.press('F5');
  await expectAt(page, '@call');
  await expect(value(page, 'Locals', 'round')).toHaveText('2001');
  await button(page, 'Step over').click();
  await expectAt(page, '@add');
  await page.keyboard.press('F5');
  await expect(value(page, 'Locals', 'round')).toHaveText('2002');
  await button(page, 'Step into').click();
  await expectAt(page, '@square');
  await expect(callStack(page)).toContainText([/^square/, /^main/]);
  await page.keyboard.press('F10');
  await expectAt(page, '@product');
  await expect(value(page, 'Locals', 'copy')).toHaveText('2002');
  await callStack(page).nth(1).click();
  await expect(value(page, 'Locals', 'round')).toHaveText('2002');
  await button(page, 'Step back').click();
  await expectAt(page, '@square');

  await tab(page, 'Core registers').click();
  await expect(field(page, 'r0')).toHaveValue('000007D2');
  const pc = await field(page, 'pc').inputValue();
  await expect(instruction(page)).toContainText(pc);
  await button(page, 'Step one instruction').click();
  await expect(instruction(page)).not.toContainText(pc);
  await button(page, 'Back one instruction').click();
  await expect(instruction(page)).toContainText(pc);
  await enter(page, 'r0', '10');
  await dropFuture(page);
  await expect(field(page, 'r0')).toHaveValue('00000010');
  await button(page, 'Step out').click();
  await expect(field(page, 'r0')).toHaveValue('00000100');

  await page.getByRole('checkbox', { name: /^Break at main.c/ }).click();
  await stopAt(page, 'Break at', `0x${pc}`);
  await page.keyboard.press('F5');
  await expect(field(page, 'r0')).toHaveValue('000007D3');
  await expect(field(page, 'pc')).toHaveValue(pc);
  await remove(page, `0x${pc}`);

  await stopAt(page, 'On write', 'ticks');
  await page.keyboard.press('F5');
  await expect(place(page)).toContainText('in SysTick_Handler. Watchpoint: ticks has just been written');
  await expect(callStack(page).nth(1)).toHaveText('Interrupted by SysTick');
  await dropPaths(page, [resolve('firmware-support/startup.c'), resolve('firmware-support/board.h')]);
  await callStack(page).filter({ hasText: 'Reset_Handler' }).click();
  await expectAt(page, 'main();');
});

test('a pause on a fault, mended memory, live watches, a profile, and a cancelled search', async ({
  page,
}) => {
  await debugProgram(page, 'debuggee');
  await tab(page, 'Checks').click();
  await tick(page, 'fault');
  await button(page, 'Reset').click();
  await expect(place(page)).toContainText('Stopped by the diagnostic fault');
  await tab(page, 'Interrupts').click();
  await expect(row(page, 'The NVIC', 'HardFault').getByRole('cell')).toContainText(['3', '-1', 'active']);
  await expect(row(page, 'The NVIC', 'SysTick')).toContainText('SysTick_Handler');

  // Just after the pointer is spoilt, it is pointed at free memory.
  await tab(page, 'Globals').click();
  await button(page, 'ledger').click();
  await button(page, 'Who last wrote ledger.target?').click();
  await expect(place(page)).toContainText('in spoil. Last write');
  await page.keyboard.press('F7');
  await expect(value(page, 'Globals', 'target')).toHaveText('0x30000000');
  await tab(page, 'Memory').click();
  await enter(page, 'Go to memory', 'ledger.target');
  await expect(page.getByRole('table', { name: 'Memory' })).toContainText('30000000––––––––');
  await enter(page, 'Go to memory', '&ledger.target');
  const word = page.getByRole('table', { name: 'Memory' }).getByRole('textbox').first();
  await expect(word).toHaveValue('30000000');
  await word.fill('20000000');
  await word.press('Enter');
  await dropFuture(page);
  await expect(value(page, 'Globals', 'target')).toHaveText('0x20000000');

  await tab(page, 'Profile').click();
  await button(page, 'Record a profile').click();
  await tab(page, 'Locals and watches').click();
  await enter(page, 'Add a watch', '*ledger.target / 1024');
  await button(page, 'Run').click();
  await expect(place(page)).toContainText('Running.');
  const watch = value(page, 'Watches', '*ledger.target / 1024');
  await expect.poll(() => numberIn(watch)).toBeGreaterThan(2);
  const seen = await numberIn(watch);
  await expect.poll(() => numberIn(watch)).toBeGreaterThan(seen + 200);
  await button(page, 'Stop recording').click();
  await pause(page);
  for (const name of ['main', 'square', 'SysTick_Handler'])
    expect(await numberIn(row(page, 'Cycles by function', name).getByRole('cell').first())).toBeGreaterThan(
      0,
    );
  // The Cortex-M4 enters a handler in 12 cycles.
  await expect(row(page, 'Interrupts taken', 'SysTick').getByRole('cell').nth(1)).toHaveText('12 cycles');
  await expect(page.getByText(/main stack has used at most [1-9]\d+ bytes/)).toBeVisible();

  // Nothing changes BASEPRI, so the search would look at millions of instructions.
  const [paused, stood] = [await virtualSeconds(page), await place(page).innerText()];
  await tab(page, 'Core registers').click();
  await button(page, 'Who last wrote basepri?').click();
  const progress = page.getByRole('progressbar', { name: 'Past searched' });
  await expect.poll(() => progress.evaluate((bar: HTMLProgressElement) => bar.value)).toBeGreaterThan(0);
  await button(page, 'Cancel').click();
  await expect(progress).toBeHidden();
  await expect(place(page)).toHaveText(stood);
  expect(await virtualSeconds(page)).toBe(paused);
  await expect(button(page, 'Latest')).toBeDisabled();
});

test('registers by field, a watchpoint on one, the clock tree, and pins in the past', async ({ page }) => {
  await openDemo(page, 'blink');
  await expectBrightness(led(page, 'PTA11'), 1);
  await pause(page);
  await button(page, 'Debugger').click();
  await tab(page, 'Clocks').click();
  const tree = page.getByRole('figure', { name: 'Clock tree' });
  await expect(page.getByText('MCG mode PEE')).toBeVisible();
  await expect(tree).toContainText(/MCGPLLCLK 100 MHz.*Core 100 MHz.*÷2Bus 50 MHz/);

  await tab(page, 'Modules').click();
  await page.getByLabel('Module', { exact: true }).selectOption('PORTA');
  await button(page, 'PORTA_PCR10').click();
  await expect(value(page, 'Registers of PORTA', 'MUX')).toHaveText('1');
  await expect(row(page, 'Registers of PORTA', 'MUX')).toContainText('bits 10–8');
  await button(page, 'Stop when PORTA_PCR10 is written').click();
  await button(page, 'Run back').click();
  await expect(place(page)).toContainText('Watchpoint: PORTA_PCR10 is about to be written with 0x00000100.');
  await expect(value(page, 'Registers of PORTA', 'MUX')).toHaveText('0');

  await button(page, 'Board').click();
  await expect(packagePin(page, 'PTA10')).toHaveAttribute('data-level', 'floating');
  await expect(terminal(page)).not.toContainText('Hello');
  // The first LED is lit for the first 250 ms.
  await button(page, 'Latest').click();
  await expect(page.getByText('recording', { exact: true })).toBeVisible();
  await timeline(page).fill(String(Math.round(125 / (await virtualSeconds(page)))));
  await expect(page.getByText('in the past')).toBeVisible();
  await expect(packagePin(page, 'PTA10')).toHaveAttribute('data-level', 'low');
  await expect(packagePin(page, 'PTA11')).toHaveAttribute('data-level', 'high');
  await expectBrightness(led(page, 'PTA10'), 1);
  await expectBrightness(led(page, 'PTA11'), 0);
  await expect(terminal(page)).toContainText('Hello');

  await button(page, 'Debugger').click();
  await timeline(page).fill('0');
  await tab(page, 'Clocks').click();
  await expect(page.getByText('MCG mode FEI')).toBeVisible();
  await expect(tree).toContainText('Core 20.972 MHz');
});

test('the timeline takes a scope and a display back', async ({ page }) => {
  await openDemo(page, 'slider-pwm');
  const trace = scope(page, 'PTC1');
  await expect(trace).toContainText('duty 50.0 %');
  await expectTimeToPass(page);
  const earlier = await virtualSeconds(page);
  await page.getByLabel('Slider on PTB0').fill('0.66');
  await expect(trace).toContainText('duty 20.0 %');
  await pause(page);
  await timeline(page).fill(String(Math.floor((900 * earlier) / (await virtualSeconds(page)))));
  await expect(trace).toContainText('duty 50.0 %');
  await expect.poll(() => shareDrawnHigh(trace)).toBeCloseTo(0.5, 1);
  await expect(page.getByLabel('Slider on PTB0')).toHaveValue('1.65');
  await button(page, 'Latest').click();
  await expect.poll(() => shareDrawnHigh(trace)).toBeCloseTo(0.2, 1);

  await openDemo(page, 'oled');
  const display = page.getByRole('img', { name: /^Display, / });
  const picture = () => display.evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  await expect.poll(() => virtualSeconds(page)).toBeGreaterThan(0.3);
  await pause(page);
  const end = await virtualSeconds(page);
  await timeline(page).fill('0');
  await expect(display).toHaveAccessibleName('Display, off');
  const dark = await picture();
  await timeline(page).fill('500');
  await expect.poll(() => virtualSeconds(page)).toBeCloseTo(end / 2, 2);
  await expect(display).toHaveAccessibleName('Display, on');
  await expect.poll(picture).not.toBe(dark);
  const halfway = await picture();
  await button(page, 'Latest').click();
  await expect.poll(picture).not.toBe(halfway);
  await timeline(page).fill('500');
  await expect.poll(picture).toBe(halfway);
});

test('the ITM tab, the check for uninitialized reads, and going to a diagnostic', async ({ page }) => {
  await openDemo(page, 'blink');
  await dropProgram(page, 'diagnostics-debug');
  await tab(page, 'ITM').click();
  await expect(terminal(page)).toContainText('hellohi!');

  // These pins pick the mistake named `uninitialized`.
  await dropProgram(page, 'diagnostics');
  for (const pin of ['PTD2', 'PTD4']) {
    await expect(packagePin(page, pin)).toHaveAccessibleName(/GPIO input/);
    await packagePin(page, pin).click();
    await expect(packagePin(page, pin)).toHaveAttribute('data-level', 'high');
  }
  await button(page, 'Debugger').click();
  await button(page, 'Power cycle').click();
  await expectTimeToPass(page);
  await expect(page.getByText('(boot_count) was read')).toBeHidden();
  await tab(page, 'Checks').click();
  await tick(page, 'Check for reads of RAM that has never been written');
  await expect(notes(page)).toContainText(/\(boot_count\) was read at main.c:\d+ in uninitialized/);

  const [line] = /main.c:\d+/.exec(await notes(page).innerText()) ?? [];
  await button(page, 'Go to the moment of uninitialized-read').click();
  await expect(place(page)).toContainText(`${line} in uninitialized.`);
  await expect(page.getByText('in the past')).toBeVisible();
  await tab(page, 'Code').click();
  await expect(instruction(page)).toContainText('ldr');
});
