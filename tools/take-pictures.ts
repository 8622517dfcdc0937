// npm run pictures [-- NAME...]: follows the guide on the built page, and saves what it shows in docs/pictures/.
// It builds the starter project, so it needs make and arm-none-eabi-gcc.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium, type Locator, type Page } from '@playwright/test';
import { findChromium } from './find-chromium.js';
import { withPalette } from './png-palette';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PORT = process.env.K10_PORT ?? '8034';
const VIEWPORT = { width: 1280, height: 800 };

const scratch = mkdtempSync(join(tmpdir(), 'k10board-pictures-'));

function button(page: Page, name: string | RegExp): Locator {
  return page.getByRole('button', { name, exact: true });
}

async function openTab(page: Page, name: string): Promise<void> {
  await page.getByRole('tab', { name, exact: true }).click();
}

async function waitForTerminal(page: Page, text: string): Promise<void> {
  await page.locator('.xterm-rows').filter({ hasText: text }).waitFor();
}

async function save(subject: Page | Locator, name: string): Promise<void> {
  writeFileSync(join(ROOT, 'docs/pictures', `${name}.png`), withPalette(await subject.screenshot()));
  console.log(`docs/pictures/${name}.png`);
}

async function openPage(page: Page): Promise<void> {
  await page.goto('?demo=blink');
  await waitForTerminal(page, 'Hello');
}

/** Drops a file or a folder on the page. */
async function drop(page: Page, path: string): Promise<void> {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await session.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
}

/** Builds a copy of the starter project, and returns its folder. */
function buildStarter(edit = (source: string): string => source): string {
  const folder = join(mkdtempSync(join(scratch, 'starter-')), 'firmware');
  cpSync(join(ROOT, 'starter'), folder, { recursive: true });
  const main = join(folder, 'main.c');
  writeFileSync(main, edit(readFileSync(main, 'utf8')));
  execFileSync('make', { cwd: folder });
  return folder;
}

async function showMotorDemo(page: Page): Promise<void> {
  await page.setViewportSize({ width: 1440, height: 880 });
  await page.goto('?demo=motor');
  await waitForTerminal(page, 'measured');
  await page.waitForTimeout(5000);
  await save(page, 'page');
}

async function useStarter(page: Page): Promise<void> {
  const folder = buildStarter();
  await openPage(page);
  await drop(page, join(folder, 'build/app.elf'));
  await waitForTerminal(page, 'ready');
  await button(page, /^Button on PTE26/).click();
  await waitForTerminal(page, 'pressed');
  await page.waitForTimeout(1500);
  await save(page, 'starter');

  await button(page, 'Pause').click();
  await button(page, 'Save as test').click();
  await page.getByRole('status', { name: 'Trial run' }).filter({ hasText: 'It passes' }).waitFor();
  await save(page.getByRole('dialog'), 'save-as-test');
  await page.keyboard.press('Escape');

  await button(page, 'Share').click();
  await page.getByLabel('Share link').waitFor();
  await save(page.getByRole('dialog'), 'share');
  await page.keyboard.press('Escape');

  // A drop that brings sources opens the debugger.
  await drop(page, folder);
  await page.getByRole('textbox', { name: 'Add a watch' }).fill('presses');
  await page.keyboard.press('Enter');
  await button(page, 'Who last wrote presses?').click();
  await page.getByText('about to be written').waitFor();
  await page.waitForTimeout(1000);
  await save(page, 'last-write');
}

async function forgetClockGate(page: Page): Promise<void> {
  const folder = buildStarter((source) => source.replace(/.*SIM_SCGC4 \|=.*\n/, ''));
  await openPage(page);
  await drop(page, folder);
  await button(page, 'Go to the moment of clock-gate').click();
  await page.locator('[aria-current="true"]').filter({ hasText: 'UART0_BDH' }).first().waitFor();
  await page.waitForTimeout(1000);
  await save(page, 'diagnostic');
}

async function chooseDevice(page: Page, type: string): Promise<void> {
  await openTab(page, 'Wiring');
  await page.getByLabel('Add a device').selectOption(type);
}

async function addChosenDevice(page: Page, name: string): Promise<void> {
  await button(page, 'Add').click();
  await page.getByText(`${name} is wired`).waitFor();
}

async function wireThermometer(page: Page): Promise<void> {
  await page.setViewportSize({ width: 1440, height: 1200 });
  await openPage(page);
  await drop(page, join(ROOT, 'public/demos/temperature-log/temperature-log.elf'));
  await waitForTerminal(page, 'does not answer');
  await chooseDevice(page, 'lm75');
  await save(page.getByRole('form'), 'device-form');
  await addChosenDevice(page, 'lm75');
  await chooseDevice(page, '24c256');
  await addChosenDevice(page, '24c256');
  await openTab(page, 'Instruments');
  await waitForTerminal(page, 'highest');
  await page.getByRole('slider', { name: 'Temperature' }).fill('30');
  await waitForTerminal(page, 'highest 30.0');
  await save(page.getByRole('region', { name: 'Device lm75' }), 'thermometer');

  await openTab(page, 'Analyser');
  for (let step = 0; step < 6; step++) await button(page, 'Zoom in').click();
  await page.getByLabel('Trigger channel').selectOption('PTB3');
  await page.getByLabel('Trigger edge').selectOption('Falling');
  await button(page, 'Single').click();
  await button(page, 'Run').waitFor();
  await page.waitForTimeout(1000);
  await save(page.getByRole('tabpanel', { name: 'Analyser' }), 'analyser');
}

const SCENES: Record<string, (page: Page) => Promise<void>> = {
  motor: showMotorDemo,
  starter: useStarter,
  'clock-gate': forgetClockGate,
  thermometer: wireThermometer,
};

async function takePictures(names: string[]): Promise<void> {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ['--disable-gpu', '--disable-lcd-text'],
  });
  try {
    for (const name of names) {
      if (!Object.hasOwn(SCENES, name))
        throw new Error(`Unknown scene ${name}. The scenes are ${Object.keys(SCENES).join(', ')}.`);
      const page = await browser.newPage({
        baseURL: `http://127.0.0.1:${PORT}/`,
        viewport: VIEWPORT,
        colorScheme: 'light',
        serviceWorkers: 'block',
      });
      await SCENES[name](page);
      await page.close();
    }
  } finally {
    await browser.close();
  }
}

const server = spawn(process.execPath, [join(ROOT, 'dist/k10board.js'), 'serve', '--port', PORT], {
  stdio: ['ignore', 'pipe', 'inherit'],
});
try {
  // The server prints its address once it listens, and ends its output at once if it cannot.
  await once(server.stdout, 'readable');
  if (server.stdout.read() === null) throw new Error('The page could not be served.');
  await takePictures(process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SCENES));
} finally {
  server.kill();
  rmSync(scratch, { recursive: true, force: true });
}
