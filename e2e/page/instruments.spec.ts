import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import {
  button,
  download,
  drop,
  expect,
  openDemo,
  openTab,
  readout,
  terminal,
  test,
  virtualSeconds,
} from './testing/page';

const saved = async (page: Page, name: string) => (await download(page, name)).bytes.toString('latin1');

test('the analyser triggers, decodes, measures, exports, and travels to an edge', async ({ page }) => {
  await openDemo(page, 'shell');
  await expect(terminal(page)).toContainText('k10>');
  await openTab(page, 'Analyser');
  await page.getByLabel('Add a channel').selectOption('IRQ SysTick');
  await expect(page.getByRole('list', { name: 'Channels' })).toContainText('SysTick');
  await page.getByLabel('Trigger channel').selectOption('PTB17');
  await page.getByLabel('Trigger edge').selectOption('Falling');
  for (let count = 0; count < 5; count++) await button(page, 'Zoom in').click();
  await button(page, 'Single').click();
  await page.getByLabel('Terminal input').press('U');
  await expect(readout(page, 'Speed')).toHaveText('paused');
  await expect(page.getByRole('group', { name: 'UART decoder 1' })).toContainText("55 'U'");
  // U has an edge after each of its bits, which are 8.68 µs long.
  const dump = await saved(page, 'Save VCD');
  const code = /(\S+) PTB17/.exec(dump)?.[1];
  expect(dump.match(new RegExp(`^[01]${code}$`, 'gm'))).toHaveLength(11);

  const traces = page.getByLabel('Logic traces');
  const cursors = page.getByRole('status', { name: 'Cursors' });
  const width = await traces.evaluate((canvas) => canvas.clientWidth);
  await traces.click({ position: { x: width / 10 + 2, y: 32 + 28 * 1.5 } });
  await traces.press('Enter');
  await traces.press('b');
  await traces.press('ArrowRight');
  await expect(cursors).toContainText('Δ 8.68 µs');
  const edge = Number(/B ([\d. ]+) s/.exec(await cursors.innerText())?.[1].replaceAll(' ', ''));
  await expect.poll(() => virtualSeconds(page)).toBeCloseTo(edge, 2);
  // The echo had yet to come then.
  await expect(terminal(page)).toHaveText(/k10>\s*$/);
});

test('the scope measures dead time, filters and holds, at any pace', async ({ page }) => {
  await openDemo(page, 'three-phase');
  await openTab(page, 'Scope');
  const scope = page.getByRole('tabpanel', { name: 'Scope' });
  await expect(scope).toContainText('Dead time: PTC1/PTC2 1 µs, PTC3/PTC4 1 µs, PTD4/PTD5 1 µs');
  await page.getByLabel('Time base').selectOption('50 µs/div');
  await page.getByLabel('Trigger slope').selectOption('Falling');
  await expect(scope).toContainText('Triggered, 50 µs/div');
  await button(page, 'Hold').click();
  await expect(scope).toContainText('Held');
  const figures = page.getByRole('row', { name: /PTC1/ }).locator('.figure');
  const read = async () => (await figures.allTextContents()).map(parseFloat);
  await page.getByLabel('RC filter on channel 1').selectOption('200 µs');
  await expect.poll(async () => (await read())[2]).toBeGreaterThan(0);
  const [kilohertz, duty, min, mean, max] = await read();
  expect(kilohertz).toBeCloseTo(10, 1);
  expect(Math.abs(mean - 0.033 * duty)).toBeLessThan(0.1);
  expect(max - min).toBeLessThan(0.5);

  await page.getByLabel('Pace').selectOption('1/1,000');
  await expect(readout(page, 'Speed')).toHaveText(/^(0\.001\d|\de-[34])×$/);
  expect(await read()).toEqual([kilohertz, duty, min, mean, max]);
});

test('the scope takes any pin, triggers at a level, and overlays its channels', async ({ page }) => {
  await openDemo(page, 'dac-wave');
  await openTab(page, 'Scope');
  const scope = page.getByRole('tabpanel', { name: 'Scope' });
  await expect(scope).toContainText('Triggered');
  await page.getByLabel('Add a scope channel').selectOption('PTB0');
  await page.getByLabel('Trigger source').selectOption('PTB0');
  await expect(page.getByRole('row', { name: /PTB0/ }).locator('.figure').last()).toHaveText('1.650 V');
  await expect(scope).toContainText('Free run');

  /** How far down the screen the first channel's yellow trace is, just after the trigger. */
  const depth = () =>
    page.getByLabel('Oscilloscope traces').evaluate((canvas: HTMLCanvasElement) => {
      const { width, height } = canvas;
      const context = canvas.getContext('2d') as CanvasRenderingContext2D;
      const { data } = context.getImageData(34 + (width - 34) / 10 + 3, 0, 1, height);
      return data.findLastIndex((red, at) => at % 4 === 0 && red > 230 && data[at + 2] < 140) / data.length;
    });
  await page.getByLabel('Trigger source').selectOption('DAC0_OUT');
  await page.getByLabel('Trigger level').selectOption('0.5 V');
  await expect(scope).toContainText('Triggered');
  // The screen spans -0.5 to 3.8 V, and the sine's first step above 0.5 V is 0.65 V.
  await expect.poll(depth).toBeCloseTo((3.8 - 0.65) / 4.3 / 2, 1);
  await button(page, 'Overlay').click();
  await expect.poll(depth).toBeCloseTo((3.8 - 0.65) / 4.3, 1);
  await page.getByLabel('Trigger level').selectOption('3 V');
  await expect.poll(depth).toBeCloseTo((3.8 - 3.02) / 4.3, 1);
});

test('the pin table finds a function, and the MAPBGA shows its ball', async ({ page }) => {
  await openDemo(page, 'blink');
  await page.getByLabel('Pace').selectOption('Unlimited');
  await openTab(page, 'Pins');
  await page.getByLabel('Search the pins').fill('i2c1 sda');
  await expect(page.getByRole('table', { name: 'Pins' }).getByRole('rowheader')).toHaveText([
    'PTE0',
    'PTC11',
  ]);
  await button(page, 'PTE0').click();
  await button(page, 'MAPBGA').click();
  await page.getByRole('button', { name: /^Ball D3, PTE0/ }).press('ArrowLeft');
  await expect(page.getByRole('button', { name: /^Ball D2, PTE1/ })).toBeFocused();
  await expect(page.getByRole('combobox', { name: 'Pin', exact: true })).toHaveValue('2');
  await expect.poll(async () => parseFloat(await readout(page, 'Speed').innerText())).toBeGreaterThan(1.2);
});

test('a rev 2 part shows its own pin functions', async ({ page }) => {
  await openDemo(page, 'blink');
  await openTab(page, 'Pins');
  const found = page.getByRole('table', { name: 'Pins' }).getByRole('rowheader');
  await page.getByLabel('Search the pins').fill('CMP0_IN4');
  await expect(found).toHaveText(['PTC10']);
  await openTab(page, 'Wiring');
  await page.getByLabel('Part', { exact: true }).selectOption('MK10DN512');
  await expect(page.getByLabel('Part', { exact: true })).toHaveValue('MK10DN512');
  await page.getByLabel('Add a device').selectOption('speaker');
  await expect(page.getByLabel('Pin BCLK')).toContainText('PTC3 · I2S0_TX_BCLK');
  await openTab(page, 'Pins');
  await page.getByLabel('Search the pins').fill('CMP0_IN4');
  await expect(found).toHaveText(['DAC1_OUT']);
  await openTab(page, 'Instruments');
  await expect(page.getByLabel('Add a signal generator')).toContainText('DAC1_OUT · CMP0_IN4');
});

/** A port that keeps what it is sent in `sent`, and answers the first bytes with a command. */
function mockSerialPort() {
  let input: ReadableStreamDefaultController;
  const { dataset } = document.documentElement;
  const port = {
    open: async ({ baudRate }) => void (dataset.baud = baudRate),
    close: async () => void (dataset.baud = 'closed'),
    readable: new ReadableStream({ start: (controller) => void (input = controller) }),
    writable: new WritableStream({
      write(bytes) {
        if (!dataset.sent) input.enqueue(new TextEncoder().encode('echo from afar\r'));
        dataset.sent = (dataset.sent ?? '') + new TextDecoder().decode(bytes);
      },
    }),
  };
  Object.defineProperty(navigator, 'serial', { value: { requestPort: async () => port } });
}

test('the terminal sends a file, searches, stamps, shows hex, saves, echoes and bridges', async ({
  page,
}) => {
  await openDemo(page, 'shell');
  await page.evaluate(mockSerialPort);
  await expect(terminal(page)).toContainText('k10>');
  await button(page, 'Tools').click();
  const send = (buffer: Buffer) =>
    page.getByLabel('Send file').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer });
  await send(Buffer.from('echo needle\r'));
  await expect(terminal(page)).toContainText(/needle\s*needle\s*k10>/);
  await page.getByLabel('Search the terminal').fill('NEEDLE');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('status', { name: 'Matches' })).toHaveText('1 of 2');
  await button(page, 'Times').click();
  await expect(terminal(page)).toContainText(/\[\s+\d+\.\d{6}\] needle/);
  await button(page, 'Times').click();
  await button(page, 'Hex').click();
  await expect(terminal(page)).toContainText('000000  4b 31 30 20');
  await button(page, 'Hex').click();

  await button(page, 'Echo').click();
  await page.getByLabel('Terminal input').press('#');
  await expect(terminal(page)).toContainText('k10> ##');
  expect(await saved(page, 'Save log')).toMatch(/^K10 shell.*\r\nneedle\r\nk10> #$/s);

  await button(page, 'Bridge').click();
  await expect(page.locator('html')).toHaveAttribute('data-baud', '115200');
  await page.getByLabel('Terminal input').press('Enter');
  await expect(page.locator('html')).toHaveAttribute('data-sent', /\nfrom afar\r\n/);
  await button(page, 'Bridged').click();
  await expect(page.locator('html')).toHaveAttribute('data-baud', 'closed');

  await button(page, 'Pause').click();
  await button(page, 'Clear').click();
  await page.getByLabel('Enter sends').selectOption('CR LF');
  await button(page, 'Hex').click();
  await page.getByLabel('Terminal input').press('Enter');
  await expect(terminal(page)).toContainText('000000  0d 0a ');
  for (const [encoding, key, bytes] of [
    ['UTF-8', 'é', '0a c3 a9 '],
    ['Latin-1', 'é', 'a9 e9 '],
    ['GBK', '温', 'e9 ce c2 '],
  ]) {
    await page.getByLabel('Encoding').selectOption({ label: encoding });
    await page.getByLabel('Terminal input').focus();
    await page.keyboard.insertText(key);
    await expect(terminal(page)).toContainText(bytes);
  }
  await send(Buffer.alloc(256 * 1024 + 1));
  await expect(page.getByRole('alert')).toContainText('At most 256 KiB');
});

/** A port whose first streams each give a part of a command, and then fail as Web Serial's do. */
function mockNoisyPort() {
  const errors = ['FramingError', 'ParityError', 'BreakError', 'BufferOverrunError'];
  const parts = ['ec', 'ho ', 'still', ' here', '\r'];
  const nextStream = () => {
    const [part, error] = [parts.shift(), errors.shift()];
    let given = false;
    return new ReadableStream(
      {
        pull(controller) {
          const fail = (name: string, next: ReadableStream | null) => {
            port.readable = next;
            controller.error(new DOMException('The device has been lost.', name));
          };
          if (!given) controller.enqueue(new TextEncoder().encode(part));
          else if (error) fail(error, nextStream());
          else addEventListener('unplug', () => fail('NetworkError', null));
          given = true;
        },
      },
      { highWaterMark: 0 },
    );
  };
  const port = {
    open: async () => {},
    close: async () => {},
    readable: nextStream() as ReadableStream | null,
    writable: new WritableStream(),
  };
  Object.defineProperty(navigator, 'serial', { value: { requestPort: async () => port } });
}

test('the bridge outlives errors on the line, and ends when its port is lost', async ({ page }) => {
  await openDemo(page, 'shell');
  await page.evaluate(mockNoisyPort);
  await expect(terminal(page)).toContainText('k10>');
  await button(page, 'Tools').click();
  await button(page, 'Bridge').click();
  await expect(terminal(page)).toContainText(/echo still here\s*still here/);
  await expect(page.getByRole('status', { name: 'Line errors' })).toHaveText('Line errors: 4, last overrun');
  await expect(button(page, 'Bridged')).toBeVisible();
  await page.evaluate(() => dispatchEvent(new Event('unplug')));
  await expect(page.getByRole('alert')).toContainText('The device has been lost.');
  await expect(button(page, 'Bridge')).toBeVisible();
});

test('the plotter draws the numbers that are printed', async ({ page }) => {
  await openDemo(page, 'blink');
  await drop(page, 'busy-pins.elf', readFileSync('e2e/firmware/busy-pins/busy-pins.elf'));
  await expect(terminal(page)).toContainText('ramp=');
  await button(page, 'Tools').click();
  await button(page, 'Plot').click();
  await expect(page.getByRole('figure', { name: 'Plotter' })).toHaveText(/^line \d+ramp \d+square [28]0$/);
});
