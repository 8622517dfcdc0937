// The built page in Chromium: its size, its frame rate under load, and its memory over time.
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { type Browser, chromium, type Page } from '@playwright/test';
import playwrightConfig from '../../playwright.config';

const MAX_KILOBYTES = 350;
const FRAMES_PER_SECOND = 60;
const FRAME_SECONDS = 20;
const MAX_GROWTH = 1.1;
const SAMPLES = 12;
/** The history holds ever more snapshots until it has its limit, which is not to be taken for a leak. */
const WARM_UP_SECONDS = 30;

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const VIEWPORT = playwrightConfig.use?.viewport;
const FIRMWARE = 'busy-pins.elf';
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

interface Fetch {
  file: string;
  at: number;
}

/** Serves the built page and the firmware, and notes each file that is asked for. */
async function serve(fetched: Fetch[]): Promise<{ origin: string; close(): void }> {
  const folder = join(process.env.K10_DIST ?? join(ROOT, 'dist'), 'page');
  const server = createServer((request, response) => {
    const name = new URL(request.url ?? '/', 'http://127.0.0.1').pathname.slice(1) || 'index.html';
    const file = join(name === FIRMWARE ? join(ROOT, 'e2e/firmware/busy-pins') : folder, name);
    if (extname(file) === '' || !existsSync(file)) return void response.writeHead(404).end();
    fetched.push({ file, at: Date.now() });
    response.writeHead(200, { 'content-type': TYPES[extname(file)] ?? 'application/octet-stream' });
    response.end(readFileSync(file));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close(),
  };
}

async function virtualSeconds(page: Page): Promise<number> {
  const text = await page.getByRole('group', { name: 'Virtual time' }).locator('strong').textContent();
  return parseFloat(text ?? '');
}

/** Bytes in use after a collection, array buffers included. */
async function memoryOf(browser: Browser, type: 'page' | 'worker'): Promise<number> {
  const session = await browser.newBrowserCDPSession();
  const { targetInfos } = await session.send('Target.getTargets');
  const target = targetInfos.find((info) => info.type === type);
  if (!target) throw new Error(`The browser has no ${type}.`);
  const { sessionId } = await session.send('Target.attachToTarget', { targetId: target.targetId });
  const call = (id: number, method: string): Promise<Record<string, number>> =>
    new Promise((resolve, reject) => {
      session.on('Target.receivedMessageFromTarget', ({ message }) => {
        const reply = JSON.parse(message);
        if (reply.id !== id) return;
        if (reply.error) reject(new Error(reply.error.message));
        else resolve(reply.result);
      });
      session
        .send('Target.sendMessageToTarget', { sessionId, message: JSON.stringify({ id, method }) })
        .catch(reject);
    });
  await call(1, 'HeapProfiler.collectGarbage');
  const { usedSize, backingStorageSize = 0 } = await call(2, 'Runtime.getHeapUsage');
  await session.detach();
  return usedSize + backingStorageSize;
}

/** For each second, the page's frames, and those of them in which the analyser is drawn anew. */
function frameRates(page: Page, milliseconds: number): Promise<{ page: number; analyser: number }> {
  return page.evaluate(`new Promise((resolve) => {
    const context = document.querySelector('[aria-label="Logic traces"]').getContext('2d');
    const start = performance.now();
    let [frames, drawings] = [0, 0];
    context.clearRect = (...area) => (drawings++, CanvasRenderingContext2D.prototype.clearRect.apply(context, area));
    requestAnimationFrame(function count() {
      frames++;
      const seconds = (performance.now() - start) / 1000;
      if (seconds < ${milliseconds / 1000}) requestAnimationFrame(count);
      else resolve({ page: frames / seconds, analyser: drawings / seconds });
    });
  })`);
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** `shownAt` gives the time of the animation frame that first paints the demo's text. */
const WATCH_FOR_TEXT = `window.shownAt = new Promise((resolve, reject) => {
  setTimeout(() => reject(new Error('The first demo shows no text.')), 60000);
  requestAnimationFrame(function look() {
    if (document.querySelector('#terminal')?.innerText.includes('Hello')) resolve(Date.now());
    else requestAnimationFrame(look);
  });
})`;

/** A first visit, service worker and all. A file counts as soon as it is asked for. */
async function measureSize(browser: Browser, origin: string, fetched: Fetch[]): Promise<string[]> {
  const page = await browser.newPage({ viewport: VIEWPORT });
  await page.addInitScript(WATCH_FOR_TEXT);
  await page.goto(origin);
  const shownAt = await page.evaluate<number>('window.shownAt');
  await page.close();
  const files = new Set(fetched.filter(({ at }) => at <= shownAt).map(({ file }) => file));
  const kilobytes = [...files].reduce((sum, file) => sum + gzipSync(readFileSync(file)).length / 1000, 0);
  const figure = `${kilobytes.toFixed(1)} kB gzipped`;
  console.log(`\nFetched until the first demo shows its text: ${figure} (target: under ${MAX_KILOBYTES})`);
  return kilobytes < MAX_KILOBYTES ? [] : [`The page fetches ${figure} until its first demo shows its text.`];
}

async function measureLoad(browser: Browser, origin: string, seconds: number): Promise<string[]> {
  // The service worker would fetch the whole page meanwhile.
  const page = await browser.newPage({ viewport: VIEWPORT, serviceWorkers: 'block' });
  await page.goto(`${origin}/?firmware=${FIRMWARE}`);
  await page.getByRole('tab', { name: 'Analyser' }).click();
  await page.getByRole('list', { name: 'Channels' }).getByText('PTC1', { exact: true }).waitFor();
  await page.locator('.xterm-rows', { hasText: 'ramp=' }).waitFor();
  await page.waitForTimeout(1000 * WARM_UP_SECONDS);
  // The frames are counted first, because each reading of memory forces a collection that stalls the page.
  const start = { virtual: await virtualSeconds(page), wall: performance.now() };
  const rates = await frameRates(page, 1000 * FRAME_SECONDS);
  const speed = (1000 * ((await virtualSeconds(page)) - start.virtual)) / (performance.now() - start.wall);
  const memory = { page: [] as number[], worker: [] as number[] };
  for (let sample = 0; sample < SAMPLES; sample++) {
    await page.waitForTimeout((1000 * seconds) / SAMPLES);
    for (const type of ['page', 'worker'] as const) memory[type].push(await memoryOf(browser, type));
  }
  console.log(`With 1 MHz on the analyser and 1 Mbaud, the board runs at ${speed.toFixed(2)} of real time`);
  const missed: string[] = [];
  for (const [part, rate] of Object.entries(rates)) {
    console.log(`Frames a second of the ${part}: ${rate.toFixed(1)} (target: ${FRAMES_PER_SECOND})`);
    if (Math.round(rate) < FRAMES_PER_SECOND)
      missed.push(`The ${part} draws ${rate.toFixed(1)} frames a second.`);
  }
  for (const [type, samples] of Object.entries(memory)) {
    const [first, last] = [samples.slice(0, SAMPLES / 4), samples.slice(-SAMPLES / 4)].map(
      (part) => mean(part) / 1e6,
    );
    const change = `${first.toFixed(1)} to ${last.toFixed(1)} MB over ${seconds} s`;
    console.log(`Memory of the ${type}: ${change} (target: at most ${MAX_GROWTH} times)`);
    if (last > first * MAX_GROWTH) missed.push(`The ${type}'s memory grew from ${change}.`);
  }
  return missed;
}

/** Prints its figures, and returns the targets that were missed. `--long` runs the load for ten minutes. */
export async function benchPage(): Promise<string[]> {
  const fetched: Fetch[] = [];
  const server = await serve(fetched);
  const browser = await chromium.launch(playwrightConfig.use?.launchOptions);
  try {
    const size = await measureSize(browser, server.origin, fetched);
    return [
      ...size,
      ...(await measureLoad(browser, server.origin, process.argv.includes('--long') ? 600 : 60)),
    ];
  } finally {
    await browser.close();
    server.close();
  }
}
