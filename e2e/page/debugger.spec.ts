import { readFileSync } from 'node:fs';
import { DEBUGGEE, debugProgram, enter, place, sourceLine, value } from './testing/debugger';
import { button, drop, expect, notes, openDemo, terminal, test } from './testing/page';

test('a hard fault leads back to the write that caused it, and a breakpoint shows a local', async ({
  page,
}) => {
  await debugProgram(page, 'debuggee');
  const source = readFileSync(`${DEBUGGEE}/main.c`, 'utf8');
  await drop(page, 'MAIN.C', Buffer.from(`\ufeff${source.replaceAll('\n', '\r\n')}`, 'utf16le'));

  await button(page, 'Go to the moment of fault').click();
  await expect(sourceLine(page, '@use')).toHaveAttribute('aria-current', 'true');
  await enter(page, 'Add a watch', 'ledger.target');
  await expect(value(page, 'Watches', 'ledger.target')).toHaveText('0x30000000');
  await button(page, 'Who last wrote ledger.target?').click();
  await expect(sourceLine(page, '@spoil')).toHaveAttribute('aria-current', 'true');
  await expect(place(page)).toContainText('about to be written with 0x30000000');
  await expect(value(page, 'Watches', 'ledger.target')).toContainText('<sink>');
  await expect(notes(page)).toContainText('Still to come');

  // The pointer is spoilt in round 2000.
  await sourceLine(page, '@product').locator('.margin').click();
  await button(page, 'Run').click();
  await expect(place(page)).toContainText('in square. Stopped at a breakpoint.');
  await expect(value(page, 'Locals', 'copy')).toHaveText('2001');
  await button(page, 'Run back').click();
  await expect(value(page, 'Locals', 'copy')).toHaveText('2000');
  await page.keyboard.press('Shift+F11');
  await expect(place(page)).toContainText('in main.');
});

test('the timeline takes the terminal back and forth, and a demo shows its support files', async ({
  page,
}) => {
  await openDemo(page, 'button');
  await expect(terminal(page)).toContainText('Press the button');
  await page.getByRole('slider', { name: 'Timeline' }).fill('0');
  await expect(page.getByText('in the past')).toBeVisible();
  await expect(terminal(page)).not.toContainText('Press the button');

  await button(page, 'Debugger').click();
  await enter(page, 'Where to stop', 'uart_init');
  await expect(page.getByLabel('Break at uart_init')).toBeChecked();
  await page.keyboard.press('F5');
  await expect(place(page)).toContainText('uart.c');
  await expect(sourceLine(page, 'void uart_init(')).toBeVisible();

  await button(page, 'Latest').click();
  await expect(terminal(page)).toContainText('Press the button');
});
