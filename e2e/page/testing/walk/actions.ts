// The ordinary things that a person does. One that does not suit the open board does nothing.
import { existsSync, readFileSync } from 'node:fs';
import type { Locator, Page } from '@playwright/test';
import { addCardFile } from '../devices';
import { demoImage, download, drop, expect, pickDemo, reload, terminal } from '../page';
import { button, openTab, running, wiredDevices } from './locators';
import { Made } from './made';
import { storedId, type Walker } from './walker';

const DEMOS: { name: string; title: string }[] = JSON.parse(readFileSync('public/demos/index.json', 'utf8'));
/** These wait for most of their time, and so grow old in a second or two. */
const QUICK_PROGRAMS = ['shell', 'shell', 'slider-pwm', 'button', 'temperature-log', 'sd-card', 'can'];
/** No demo uses these. */
const FREE_PINS = ['PTB20', 'PTB21', 'PTB22', 'PTB23', 'PTC12', 'PTC13', 'PTC14', 'PTC15', 'PTC18', 'PTC19'];
const STEP_BUTTONS = ['Step over', 'Step into', 'Step one instruction', 'Back one instruction', 'Step back'];

const isQuick = ({ program }: Made) => QUICK_PROGRAMS.includes(program);

/** Waits until the work has put another board in the place of the open one. */
async function leave({ page }: Walker, work: () => Promise<unknown>) {
  const before = await storedId(page);
  await work();
  await expect.poll(() => storedId(page)).not.toBe(before);
}

export async function openOwnFirmware(walker: Walker) {
  const { page, random } = walker;
  const made = new Made(`${walker.newMark().toLowerCase()}.elf`, random.pick(QUICK_PROGRAMS));
  await expect(running(page)).toContainText('.elf');
  await leave(walker, () => drop(page, made.name, demoImage(made.program)));
  await expect(running(page)).toHaveText(made.name);
  const boardFile = `public/demos/${made.program}/board.yaml`;
  if (existsSync(boardFile)) {
    await drop(page, 'board.yaml', readFileSync(boardFile));
    await expect(page.getByRole('region', { name: 'Last change' })).toBeVisible();
  }
  await walker.arriveAt(made);
}

async function browseDemo(walker: Walker) {
  const { name, title } = walker.random.pick(DEMOS);
  const made = new Made(`${name}.elf`, name);
  await leave(walker, () => pickDemo(walker.page, title));
  await walker.arriveAt(made, { aged: isQuick(made) });
}

async function reopenKept(walker: Walker) {
  const { page, random } = walker;
  await button(page, 'Boards').click();
  const others = page
    .getByRole('region', { name: 'Your work' })
    .getByRole('listitem')
    .filter({ hasNot: page.getByText('open', { exact: true }) });
  await expect(page.getByRole('dialog').getByText('open', { exact: true })).toBeVisible();
  const count = await others.count();
  if (count === 0) return page.keyboard.press('Escape');
  await leave(walker, () => others.nth(random.below(count)).getByRole('button').first().click());
  await expect.poll(() => storedId(page)).toBeDefined();
  const made = walker.reopened(await storedId(page));
  await walker.arriveAt(made, { aged: isQuick(made) });
  await walker.expectWiring();
}

async function comeBack(walker: Walker) {
  const { page, made, boards } = walker;
  const id = await storedId(page);
  await reload(page);
  boards.delete(id);
  await walker.arriveAt(made.reopened(), { aged: isQuick(made) });
  await walker.expectWiring();
}

async function fillDeviceForm(walker: Walker, page: Page) {
  const mark = walker.newMark();
  await button(page, 'Board').click();
  await openTab(page, 'Wiring');
  await page
    .getByLabel('Add a device')
    .selectOption(walker.random.pick(['led', 'button', 'buzzer', 'servo']));
  await page.getByLabel('Name', { exact: true }).fill(mark);
  await page.getByRole('form').getByLabel(/^Pin/).first().selectOption(walker.random.pick(FREE_PINS));
  return mark;
}

async function wire(walker: Walker) {
  const { page } = walker;
  const mark = await fillDeviceForm(walker, page);
  if (!(await walker.change(() => button(page, 'Add').click()))) return button(page, 'Cancel').click();
  await expect(wiredDevices(page).filter({ hasText: mark })).toBeVisible();
  await walker.note('device', mark, true);
}

async function unwire(walker: Walker) {
  const { page, random, made } = walker;
  const mark = random.pick(made.marks('device'));
  if (!mark || (await walker.inThePast())) return;
  await walker.showBoard('Wiring');
  await button(page, `Remove ${mark}`).click();
  await expect(button(page, `Remove ${mark}`)).toBeHidden();
  const regrets = random.oneIn(2);
  if (regrets) await button(page, `Undo: ${mark} is removed`).click();
  await expect(button(page, `Remove ${mark}`)).toHaveCount(Number(regrets));
  await walker.note('device', mark, regrets);
}

async function putFileOnCard(walker: Walker) {
  const { page } = walker;
  if (walker.made.program !== 'sd-card' || (await walker.inThePast())) return;
  const mark = walker.newMark();
  await walker.showBoard('Instruments');
  await addCardFile(page, `${mark}.TXT`, 'Some text');
  await expect(button(page, `Save ${mark}.TXT`)).toBeVisible();
  await walker.note('file', mark, true);
}

/** The shell must answer. Other firmware only gets a key. */
async function type(walker: Walker) {
  const { page } = walker;
  await walker.showBoard();
  const screen = page.getByRole('tabpanel', { name: /^UART/ });
  if (!(await screen.locator('.xterm').isVisible())) return;
  const pressEnter = () => screen.click().then(() => page.keyboard.press('Enter'));
  if (!(await walker.change(pressEnter)) || walker.made.program !== 'shell') return;
  if (await button(page, 'Run').isVisible()) await button(page, 'Run').click();
  const word = walker.newMark();
  await screen.click();
  await page.keyboard.type(`echo ${word}\n`);
  await expect(
    terminal(page)
      .locator('> div')
      .filter({ hasText: new RegExp(`^${word}`) }),
  ).toBeVisible();
}

async function dragAlong({ page, random }: Walker, control: Locator) {
  await control.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await control.evaluate((element) =>
    element.getBoundingClientRect().toJSON(),
  );
  const somewhere = () => x + (width * (1 + random.below(98))) / 100;
  await page.mouse.move(somewhere(), y + height / 2);
  await page.mouse.down();
  await page.mouse.move(somewhere(), y + height / 2, { steps: 4 });
  await page.mouse.up();
}

async function dragSlider(walker: Walker) {
  await walker.showBoard('Instruments');
  const slider = walker.page.getByLabel(/^Slider on/).first();
  if (!(await slider.isVisible())) return;
  if (!(await walker.inThePast())) return dragAlong(walker, slider);
  await walker.change(async () => slider.press(Number(await slider.inputValue()) > 1 ? 'Home' : 'End'));
}

async function pressButton(walker: Walker) {
  await walker.showBoard();
  const first = walker.page.getByRole('button', { name: /^Button on/ }).first();
  if (await first.isVisible()) await walker.change(() => first.press('Space'));
}

/** A journey of many seconds takes a while. */
async function expectArrival(walker: Walker) {
  const moment = walker.page.locator('.timeline .moment');
  await expect(button(walker.page, 'Run')).toBeVisible();
  await expect(async () => {
    const before = await moment.innerText();
    await walker.settle();
    await walker.page.waitForTimeout(100);
    await walker.settle();
    expect(await moment.innerText()).toBe(before);
  }).toPass({ timeout: 60_000, intervals: [0] });
}

async function scrub(walker: Walker) {
  await dragAlong(walker, walker.page.getByLabel('Timeline'));
  await expectArrival(walker);
}

async function returnToLatest(walker: Walker) {
  if (!(await walker.inThePast())) return;
  await walker.pause();
  await walker.settle();
  if (await walker.inThePast()) await button(walker.page, 'Latest').click();
  await expect(walker.page.getByText('recording', { exact: true })).toBeVisible();
  await walker.expectWiring();
}

async function step(walker: Walker) {
  const { page, random } = walker;
  await walker.pause();
  await button(page, 'Debugger').click();
  for (let count = random.below(4); count >= 0; count--) {
    await button(page, random.pick(STEP_BUTTONS)).click();
    await walker.settle();
    await expect(page.locator('dialog.searching')).toBeHidden({ timeout: 60_000 });
    // A step over a call that waits for input goes on until it is paused.
    await walker.pause();
  }
  await expectArrival(walker);
}

async function lookAround(walker: Walker) {
  const { page, random } = walker;
  const tab = random.pick(['Analyser', 'Analyser', 'Scope', 'Pins', 'Instruments']);
  await walker.showBoard(tab);
  if (tab !== 'Analyser') return;
  await button(page, random.pick(['Zoom in', 'Zoom out'])).click();
  const past = await walker.inThePast();
  const traces = page.getByLabel('Logic traces');
  if (await traces.isVisible()) await traces.click({ position: { x: 20 + random.below(300), y: 45 } });
  await walker.settle();
  if (!past) expect(await walker.inThePast()).toBe(false);
}

/** In a tab that is closed again. */
async function inOtherTab({ page }: Walker, address: string, work: (other: Page) => Promise<void>) {
  const other = await page.context().newPage();
  const errors: Error[] = [];
  other.on('pageerror', (error) => errors.push(error));
  await other.goto(address);
  await work(other);
  await expect(other.getByRole('alert')).toHaveText([]);
  await other.close();
  expect(errors).toEqual([]);
}

async function share(walker: Walker) {
  const { page, random, made } = walker;
  const atMoment = random.oneIn(3);
  await button(page, 'Share').click();
  if (atMoment) await page.getByLabel('At this moment').check();
  await expect(page.getByLabel('Share link')).toHaveValue(atMoment ? /#v2\./ : /#v1\./);
  const link = await page.getByLabel('Share link').inputValue();
  await page.keyboard.press('Escape');
  const showsAll = !atMoment || !(await walker.inThePast());
  await inOtherTab(walker, link, async (reader) => {
    await expect(running(reader)).toHaveText(made.name);
    if (atMoment)
      await expect(reader.getByText('has paused at the link’s moment')).toBeVisible({ timeout: 120_000 });
    if (showsAll) await walker.expectWiring(reader);
  });
}

async function saveProject(walker: Walker) {
  const { page, random, made } = walker;
  await button(page, 'Boards').click();
  const { name, bytes } = await download(page, 'Save project file');
  if (!random.oneIn(2)) return;
  await leave(walker, () => drop(page, name, bytes));
  await walker.arriveAt(made.reopened(), { aged: isQuick(made) });
  await walker.expectWiring();
}

/** The bare address opens the latest work. If the first tab has that open, a change goes to a copy. */
function wireInSecondTab(walker: Walker) {
  const { boards } = walker;
  return inOtherTab(walker, '', async (other) => {
    await expect.poll(() => storedId(other)).toBeDefined();
    const opened = await storedId(other);
    const made = walker.reopened(opened);
    await walker.expectWiring(other, made);
    const mark = await fillDeviceForm(walker, other);
    await button(other, 'Add').click();
    await expect(wiredDevices(other).filter({ hasText: mark })).toBeVisible();
    if (opened === (await storedId(walker.page))) {
      await expect(other.getByText('your changes are kept in a copy')).toBeVisible();
      await expect.poll(() => storedId(other)).not.toBe(opened);
    }
    made.note({ kind: 'device', mark, present: true, seconds: -1 });
    boards.set(await storedId(other), made);
  });
}

async function runOrPause(walker: Walker) {
  if (await button(walker.page, 'Run').isVisible()) await button(walker.page, 'Run').click();
  else await walker.pause();
}

export const ACTIONS: Record<string, { weight: number; perform(walker: Walker): Promise<unknown> }> = {
  'open firmware': { weight: 1, perform: openOwnFirmware },
  'browse a demo': { weight: 1, perform: browseDemo },
  'reopen a kept board': { weight: 1, perform: reopenKept },
  reload: { weight: 1, perform: comeBack },
  'wire and reload': { weight: 1, perform: (walker) => wire(walker).then(() => comeBack(walker)) },
  wire: { weight: 5, perform: wire },
  unwire: { weight: 3, perform: unwire },
  'put a file on the card': { weight: 3, perform: putFileOnCard },
  type: { weight: 5, perform: type },
  'drag a slider': { weight: 4, perform: dragSlider },
  'press a button': { weight: 3, perform: pressButton },
  'run or pause': { weight: 6, perform: runOrPause },
  reset: {
    weight: 2,
    perform: (walker) =>
      walker.change(() => button(walker.page, walker.random.pick(['Reset', 'Power cycle'])).click()),
  },
  scrub: { weight: 4, perform: scrub },
  'return to the latest': { weight: 2, perform: returnToLatest },
  step: { weight: 3, perform: step },
  'look around': { weight: 4, perform: lookAround },
  share: { weight: 1, perform: share },
  'save the project': { weight: 1, perform: saveProject },
  'wire in a second tab': { weight: 1, perform: wireInSecondTab },
};
