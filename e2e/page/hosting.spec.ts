import type { RequestListener } from 'node:http';
import { button, expect, notes, running, shareLink, terminal, test } from './testing/page';

/** Another static host for the built page: under `path`, with these headers. */
function mirror(source: string | undefined, path: string, headers = {}): RequestListener {
  return async ({ url = '' }, response) => {
    if (!url.startsWith(path)) return void response.writeHead(404).end();
    const file = await fetch(source + url.slice(path.length));
    const body = Buffer.from(await file.arrayBuffer());
    response
      .writeHead(file.status, { ...headers, 'Content-Type': file.headers.get('content-type') ?? '' })
      .end(body);
  };
}

test('the page works from a sub-path, and asks for nothing outside it', async ({ page, serve, baseURL }) => {
  const home = `${await serve(mirror(baseURL, '/course/week-1/'))}/course/week-1/`;
  const requests: string[] = [];
  page.context().on('request', (request) => requests.push(request.url()));
  await page.goto(`${home}?demo=shell`);
  await expect(terminal(page)).toContainText('K10 shell');
  await page.getByRole('tab', { name: 'Source' }).click();
  await expect(page.getByRole('tabpanel', { name: 'Source' })).toContainText('read_line');
  const link = await shareLink(page);
  expect(link.startsWith(`${home}#v1.`)).toBe(true);
  await page.goto(link);
  await expect(running(page)).toHaveText('shell.elf');
  await expect(terminal(page)).toContainText('K10 shell');
  expect(requests.filter((url) => !url.startsWith(home))).toEqual([]);
});

test('where WebAssembly is forbidden, the interpreter runs and the page says so', async ({
  page,
  serve,
  baseURL,
}) => {
  await page.goto(await serve(mirror(baseURL, '/', { 'Content-Security-Policy': "script-src 'self'" })));
  await expect(terminal(page)).toContainText('Hello from the Kinetis K10!');
  await expect(notes(page)).toContainText('the interpreter runs');
});

test.describe(() => {
  test.use({ serviceWorkers: 'allow' });

  test('after one visit to a sub-path, the page works with its host gone', async ({
    page,
    serve,
    baseURL,
  }) => {
    let online = true;
    const answer = mirror(baseURL, '/lab/');
    const origin = await serve((request, response) =>
      online ? answer(request, response) : response.destroy(),
    );
    const requests: string[] = [];
    page.context().on('request', (request) => requests.push(request.url()));
    await page.goto(`${origin}/lab/`);
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    online = false;
    await page.goto(`${origin}/lab/?demo=temperature-log`);
    await expect(terminal(page)).toContainText('now 21.5 C');
    expect(await shareLink(page)).toContain('/lab/#v1.');
    expect(requests.filter((url) => !url.startsWith(`${origin}/lab/`))).toEqual([]);
  });
});

test('the page can be installed, and offers a later release in each tab', async ({
  playwright,
  launchOptions,
  serve,
  baseURL,
}, testInfo) => {
  let release = 1;
  const answer = mirror(baseURL, '/lab/');
  const origin = await serve(async (request, response) => {
    if (request.url !== '/lab/sw.js') return answer(request, response);
    const script = await (await fetch(`${baseURL}sw.js`)).text();
    response.setHeader('Content-Type', 'text/javascript').end(`${script}\n// Release ${release}`);
  });
  // A private window installs nothing.
  const options = { ...launchOptions, serviceWorkers: 'allow' } as const;
  const context = await playwright.chromium.launchPersistentContext(testInfo.outputPath('profile'), options);
  try {
    const [page, other] = [context.pages()[0], await context.newPage()];
    for (const tab of [page, other]) {
      await tab.goto(`${origin}/lab/?demo=shell`);
      await expect(terminal(tab)).toContainText('K10 shell');
      await tab.waitForFunction(() => navigator.serviceWorker.controller);
    }
    const browser = await context.newCDPSession(page);
    expect(await browser.send('Page.getInstallabilityErrors')).toEqual({ installabilityErrors: [] });
    expect((await browser.send('Page.getAppManifest')).manifest.startUrl).toBe(`${origin}/lab/`);
    await expect(button(page, 'Update')).toBeHidden();

    release = 2;
    await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
    await page.getByLabel('Slider on PTB0').fill('0.33');
    for (const tab of [page, other]) {
      await Promise.all([tab.waitForEvent('load'), button(tab, 'Update').click()]);
      await expect(terminal(tab)).toContainText('K10 shell');
      await expect(button(tab, 'Update')).toBeHidden();
    }
    await expect(page.getByLabel('Slider on PTB0')).toHaveValue('0.33');
    expect(await page.evaluate(async () => (await navigator.serviceWorker.ready).waiting)).toBeNull();
  } finally {
    await context.close();
  }
});

test('the content security policy stops inline scripts, and nothing that the page needs', async ({
  page,
}) => {
  const violations: string[] = [];
  page.on(
    'console',
    (message) => message.text().includes('Content Security') && violations.push(message.text()),
  );
  await page.goto('?demo=oled');
  await button(page, 'Demos').click();
  await expect(page.getByRole('dialog')).toContainText('Blink');
  expect(violations).toEqual([]);
  await page.evaluate(() =>
    document.head.append(Object.assign(document.createElement('script'), { text: 'document.title = "ran"' })),
  );
  await expect.poll(() => violations.length).toBe(1);
  await expect(page).not.toHaveTitle('ran');
});

test('?embed=1 fits a small frame, and keeps nothing', async ({ page, serve, baseURL }) => {
  const frame = `<iframe width="760" height="440" src="${baseURL}?embed=1&demo=shell"></iframe>`;
  await page.goto(await serve((_, response) => response.setHeader('Content-Type', 'text/html').end(frame)));
  const inside = page.frameLocator('iframe');
  await expect(inside.locator('.xterm-rows')).toContainText('K10 shell');
  await expect(inside.getByRole('link', { name: 'Full page' })).toHaveAttribute(
    'href',
    `${baseURL}?demo=shell`,
  );
  await expect(inside.getByLabel('Open firmware')).toHaveCount(0);
  const state = await inside.locator('html').evaluate(async (html) => ({
    scrolls: html.scrollHeight > innerHeight || html.scrollWidth > innerWidth,
    stores: (await indexedDB.databases()).length + localStorage.length,
  }));
  expect(state).toEqual({ scrolls: false, stores: 0 });
});
