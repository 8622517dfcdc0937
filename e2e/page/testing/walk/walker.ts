// One person at one tab: what they have made, the moves that their actions share, and what must hold after each.
import type { Page } from '@playwright/test';
import { Random } from '../../../conformance/sequences/random';
import { expect } from '../page';
import { storedFiles } from '../store';
import { button, openTab, readout, running, virtualSeconds, wiredDevices } from './locators';
import { Made, type Thing } from './made';

const ANSWERS = ['Cancel', 'Do it at the latest moment', 'Drop what came later'];
const HERTZ: Record<string, number> = { k: 1e3, M: 1e6 };

/** Undefined until the open board is in the store. */
export const storedId = (page: Page): Promise<string> => page.evaluate(() => history.state?.board);

export class Walker {
  readonly random: Random;
  /** By their ids in the store. */
  readonly boards = new Map<string, Made>();
  made = new Made('', '');
  private marks = 0;

  constructor(
    readonly page: Page,
    seed: number,
  ) {
    this.random = new Random(seed);
  }

  newMark() {
    return `W${String(++this.marks).padStart(4, '0')}X`;
  }

  /** For a board that has just been opened. It gets to an age of 2^32 cycles, unless it is only looked at. */
  async arriveAt(made: Made, { aged = true } = {}) {
    const { page } = this;
    await expect(running(page).locator('strong')).toHaveText(made.name);
    await expect.poll(() => storedId(page)).toBeDefined();
    this.made = made;
    this.boards.set(await storedId(page), made);
    if (!aged) return;
    await page.getByLabel('Pace', { exact: true }).selectOption('Unlimited');
    const cycles = async () => {
      const [figure, unit] = (await readout(page, 'Core clock').innerText()).split(' ');
      return Number(figure) * HERTZ[unit?.[0]] * (await virtualSeconds(page));
    };
    await expect.poll(cycles, { timeout: 120_000, intervals: [100] }).toBeGreaterThan(2 ** 32);
    await page.getByLabel('Pace', { exact: true }).selectOption('Real time');
  }

  reopened(id: string) {
    const made = this.boards.get(id);
    if (!made) throw new Error(`The store has a board ${id} that nobody made.`);
    return made.reopened();
  }

  async pause() {
    // The board may pause by itself at any time, and the button then changes its name.
    await expect(async () => {
      if (await button(this.page, 'Pause').isVisible())
        await button(this.page, 'Pause').click({ timeout: 5000 });
      await expect(button(this.page, 'Run')).toBeVisible({ timeout: 5000 });
    }).toPass({ timeout: 40_000 });
  }

  inThePast() {
    return this.page.locator('[data-past=true]').isVisible();
  }

  /** Ends when the page has shown a frame that the worker made after all that was asked of it so far. */
  async settle() {
    await this.page.workers()[0].evaluate(() => new Promise((resolve) => setTimeout(resolve)));
    await this.page.evaluate(async () => {
      for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    });
  }

  async showBoard(tab?: string) {
    await button(this.page, 'Board').click();
    if (tab) await openTab(this.page, tab);
  }

  /** Makes a change. In the past the page must ask first, and gets any answer. False if that was Cancel. */
  async change(perform: () => Promise<unknown>) {
    const { page } = this;
    if (await this.inThePast()) {
      await this.pause();
      await this.settle();
    }
    const past = await this.inThePast();
    const seconds = await virtualSeconds(page);
    await perform();
    if (!past) return true;
    const answer = this.random.pick(ANSWERS);
    await page
      .getByRole('dialog', { name: 'Change the past?' })
      .getByRole('button', { name: answer })
      .click();
    if (answer === 'Cancel') return false;
    if (answer === 'Drop what came later') this.made.dropFutureFrom(seconds);
    await expect(page.getByText('recording', { exact: true })).toBeVisible();
    return true;
  }

  async note(kind: Thing['kind'], mark: string, present: boolean) {
    await this.settle();
    this.made.note({ kind, mark, present, seconds: await virtualSeconds(this.page) });
  }

  async expectWiring(page = this.page, made = this.made) {
    await button(page, 'Board').click();
    await openTab(page, 'Wiring');
    await expect(page.getByLabel('Add a device')).toBeVisible();
    for (const present of [true, false])
      for (const mark of made.marks('device', present))
        await expect(wiredDevices(page).filter({ hasText: mark })).toHaveCount(Number(present));
  }

  async checkAll() {
    await this.settle();
    await this.expectAnswer();
    await expect(this.page.locator('[role=alert]')).toHaveText([]);
    await expect(this.page.locator('dialog[open]')).toHaveText([]);
    await expect.poll(() => this.storeFaults()).toEqual([]);
  }

  /** A board that says that it runs must get on. */
  private async expectAnswer() {
    const { page } = this;
    const before = await virtualSeconds(page);
    const answers = async () =>
      (await button(page, 'Run').isVisible()) || (await virtualSeconds(page)) !== before;
    await expect.poll(answers, { message: 'The clock stands still', intervals: [20, 100] }).toBe(true);
  }

  private async storeFaults() {
    const boards = [...this.boards].filter(([, { things }]) => things.length > 0);
    const files = Object.entries(await storedFiles(this.page, /\/(project\.json|memories\/card\.bin)$/));
    return boards.flatMap(([id, made]) => {
      const own = files.filter(([key]) => key.startsWith(`file/${id}/`));
      return made.faultsIn(own.map(([, text]) => text).join());
    });
  }
}
