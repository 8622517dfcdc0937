import type { Page } from '@playwright/test';
import {
  button,
  expect,
  openDemo,
  openTab,
  pickDemo,
  readout,
  running,
  terminal,
  test,
  virtualSeconds,
} from './testing/page';

/** Runs until the channel's next edge, and waits for the pause. */
async function catchEdge(page: Page, channel: string, slope: string, reset = false) {
  await page.getByLabel('Trigger channel').selectOption(channel);
  await page.getByLabel('Trigger edge').selectOption(slope);
  await button(page, 'Single').click();
  if (reset) await button(page, 'Reset').click();
  await expect(page.getByRole('status', { name: 'Cursors' })).toContainText(/^A /);
  await expect(readout(page, 'Speed')).toHaveText('paused');
}

test('a rewind to an edge leads to its instruction, and the analyser stays in view there', async ({
  page,
}) => {
  await openDemo(page, 'blink');
  await openTab(page, 'Analyser');
  const lanes = page.getByRole('list', { name: 'Channels' }).getByRole('listitem');
  await expect(lanes.nth(2)).toContainText('PTA10');
  await page.getByLabel('Add a channel').selectOption('IRQ SysTick');
  await catchEdge(page, 'PTA10', 'Falling');
  const traces = page.getByLabel('Logic traces');
  const width = await traces.evaluate((canvas) => canvas.clientWidth);
  await traces.click({ position: { x: width / 10, y: 32 + 28 * 2.5 } });
  await button(page, 'Rewind to A').click();
  await button(page, 'Show the instruction').click();
  const current = page.locator('.debugger [aria-current="true"]');
  await expect(current.filter({ hasText: 'GPIOA->PCOR' })).toBeInViewport();
  await expect(current.filter({ hasText: 'str' })).toBeInViewport();
  await expect(traces).toBeInViewport({ ratio: 0.5 });

  // By keyboard, to the start of the next interrupt.
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowDown']) await traces.press(key);
  const cursors = page.getByRole('status', { name: 'Cursors' });
  await traces.press('b');
  await traces.press('ArrowRight');
  await expect(cursors).toContainText(/Δ 99\d\.\d+ µs/);
  await traces.press('Enter');
  await expect(current.filter({ hasText: 'SysTick_Handler' }).first()).toBeVisible();

  const span = page.getByTitle('Across the screen');
  for (let count = 0; count < 20; count++) await traces.press('+');
  await expect(span).toHaveText('20 ns');
  for (let count = 0; count < 33; count++) await traces.dispatchEvent('wheel', { deltaY: 200 });
  await expect(span).toHaveText('100 s');
  await button(page, 'Analyser').click();
  await expect(traces).toBeHidden();
});

test('a bus that the firmware uses gets its decoder: I2C, CAN and SPI', async ({ page }) => {
  const decoder = (kind: string) => page.getByRole('group', { name: `${kind} decoder` }).first();
  await openDemo(page, 'temperature-log');
  await openTab(page, 'Analyser');
  await catchEdge(page, 'PTB3', 'Falling');
  // 21.5 degrees is 0x1580.
  await expect(decoder('I2C')).toContainText('Address 48 read · ACK · 15 · ACK · 80 · NACK · Stop');

  await pickDemo(page, 'CAN');
  await expect(running(page)).toContainText('can.elf');
  await catchEdge(page, 'PTA13', 'Falling');
  await expect(decoder('CAN')).toContainText(/ID 100 · DLC 4 · 00 · 00 · .. · .. · CRC .{4} · ACK/);

  await pickDemo(page, 'OLED');
  await expect(running(page)).toContainText('oled.elf');
  for (let count = 0; count < 6; count++) await page.getByLabel('Logic traces').press('+');
  // D/C rises after the last commands: the charge pump, and the display, go on.
  await catchEdge(page, 'PTC8', 'Rising', true);
  await expect(decoder('SPI')).toContainText('8D · 14 · AF');
});

test('a decoder goes on any pin, the view pans by dragging, and the cursors stay in view', async ({
  page,
}) => {
  await openDemo(page, 'blink');
  await openTab(page, 'Analyser');
  await button(page, 'Remove UART decoder 1').click();
  await page.getByLabel('Add a decoder').selectOption('UART on any pins');
  const decoder = page.getByRole('group', { name: 'UART decoder 1' });
  await decoder.getByLabel('Line').selectOption('PTB17');
  await decoder.getByLabel('bit/s').fill('115200');
  await catchEdge(page, 'PTB17', 'Falling', true);
  await expect(decoder).toContainText("48 'H' · 65 'e' · 6C 'l'");

  for (let pin = 0; pin < 10; pin++) await page.getByLabel('Add a channel').selectOption(`PTC${pin}`);
  const cursors = page.getByRole('status', { name: 'Cursors' });
  await expect(cursors).toBeInViewport();
  const traces = page.getByLabel('Logic traces');
  const width = await traces.evaluate((canvas) => canvas.clientWidth);
  // The trigger and cursor A are at a tenth of the screen's 10 ms, and the ruler has no edges to snap to.
  const apart = async () => parseFloat((await cursors.innerText()).split('Δ')[1]);
  const middle = { position: { x: width / 2, y: 10 } };
  await traces.click({ ...middle, modifiers: ['Shift'] });
  await expect.poll(apart).toBeCloseTo(4, 1);
  await traces.dragTo(traces, { sourcePosition: middle.position, targetPosition: { x: width / 10, y: 10 } });
  await expect(decoder).not.toContainText("48 'H' · 65 'e'");
  await traces.click({ ...middle, modifiers: ['Shift'] });
  await expect.poll(apart).toBeCloseTo(8, 1);
});

test('a click on an edge only measures, and a rewind leaves the view where it is', async ({ page }) => {
  await openDemo(page, 'temperature-log');
  await openTab(page, 'Analyser');
  await expect.poll(() => virtualSeconds(page)).toBeGreaterThan(4);
  await catchEdge(page, 'PTB3', 'Falling');
  for (let count = 0; count < 3; count++) await button(page, 'Zoom in').click();
  const [traces, words] = [page.getByLabel('Logic traces'), page.getByRole('group', { name: 'I2C decoder' })];
  const cursors = page.getByRole('status', { name: 'Cursors' });
  const [edge, paused] = [await cursors.innerText(), await readout(page, 'Virtual time').innerText()];
  const lanes = await page.getByRole('list', { name: 'Channels' }).getByRole('listitem').allInnerTexts();
  const x = (await traces.evaluate((canvas) => canvas.clientWidth)) / 10;
  const position = { x, y: 32 + 28 * (lanes.findIndex((text) => text.includes('PTB3')) + 0.5) };
  await traces.press('Escape');
  await traces.click({ position });
  await expect(cursors).toHaveText(edge);
  await openTab(page, 'Pins');
  await openTab(page, 'Analyser');
  await expect(words).toContainText('Start · Address 48');
  await expect(readout(page, 'Virtual time')).toHaveText(paused);
  await expect(button(page, 'Show the instruction')).toBeHidden();

  await button(page, 'Rewind to A').click();
  await expect(button(page, 'Show the instruction')).toBeVisible();
  await expect(readout(page, 'Virtual time')).not.toHaveText(paused);
  await traces.press('Escape');
  await traces.click({ position });
  await expect(cursors).toHaveText(edge);
});

test('a held view stays held through a change of tab, and lists every byte in it', async ({ page }) => {
  await openDemo(page, 'shell');
  await expect(terminal(page)).toContainText('k10>');
  await openTab(page, 'Analyser');
  await button(page, 'Live').click();
  await openTab(page, 'Pins');
  await openTab(page, 'Analyser');
  await expect(button(page, 'Held')).toBeVisible();

  // The greeting comes some 6 ms after the reset, and lasts 4 ms.
  await button(page, 'Zoom out').click();
  await catchEdge(page, 'PTB17', 'Falling', true);
  const words = page.getByRole('group', { name: 'UART decoder 1' }).getByLabel('Decoded words');
  await expect(words).toContainText(/4B 'K' · .* · 3E '>' · 20 ' '$/);
  await words.hover();
  await page.mouse.wheel(0, 500);
  const hidden = () =>
    words.evaluate(
      (box) => box.scrollHeight - box.scrollTop - box.clientHeight + box.scrollWidth - box.clientWidth,
    );
  await expect.poll(hidden).toBeLessThan(1);
});

test('no label of the ruler is cut, at any zoom', async ({ page }) => {
  await page.addInitScript(() => {
    const { fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
      const { dataset, clientWidth, ariaLabel } = this.canvas;
      if (ariaLabel === 'Logic traces' && y < 32) {
        dataset.labels = String(Number(dataset.labels ?? 0) + 1);
        if (x < 0 || x + this.measureText(text).width > clientWidth) dataset.cut = text;
      }
      fillText.call(this, text, x, y);
    };
  });
  await openDemo(page, 'blink');
  await openTab(page, 'Analyser');
  const traces = page.getByLabel('Logic traces');
  for (let zoom = 0; zoom < 6; zoom++) {
    const labels = async () => Number(await traces.getAttribute('data-labels'));
    const before = await labels();
    await expect.poll(labels).toBeGreaterThan(before + 50);
    await button(page, 'Zoom in').click();
  }
  await expect(traces).not.toHaveAttribute('data-cut');
});
