// Each drawing and its controls, with firmware at the other end of its pins.
import type { Locator, Page } from '@playwright/test';
import { caption, card, dotsOf, runWired, saved, turnOf } from './testing/devices';
import { button, expect, openDemo, terminal, test } from './testing/page';

/** A share of full light, as a screen with a gamma of 2.2 shows it. */
const rgb = (...shares: number[]) =>
  `rgb(${shares.map((share) => Math.round(255 * share ** (1 / 2.2))).join(', ')})`;

/** For each digit, the letters of the segments that are drawn lit. */
const litSegments = (display: Locator) =>
  display
    .locator('svg > g')
    .evaluateAll((digits) =>
      digits.map((digit) =>
        [...digit.children]
          .map((segment, at) => (getComputedStyle(segment).opacity === '1' ? 'abcdefg.'[at] : ''))
          .join(''),
      ),
    );

async function expectArmAt(page: Page, id: string, degrees: number) {
  await expect.poll(() => turnOf(card(page, id))).toBeCloseTo(degrees - 90, -0.6);
}

test('a switch, a wire, a knob and a bouncing key move a lamp, digits and a servo', async ({ page }) => {
  await runWired(page, 'e2e/firmware/controls');
  const light = card(page, 'lamp').locator('.light');
  await expect(caption(page, 'lamp')).toHaveText('R 100 % G 25 % B 0 %');
  await expect(light).toHaveCSS('color', rgb(1, 0.25, 0));
  await expect(caption(page, 'link')).toHaveText(/^3\.30* V$/);
  await page.getByLabel('Closed').check();
  await expect(caption(page, 'mode')).toHaveText('closed');
  await expect(caption(page, 'link')).toHaveText(/^0(\.0+)? V$/);
  await expect(light).toHaveCSS('color', rgb(0, 0.5, 1));
  await card(page, 'mode').locator('.grip').click();
  await expect(light).toHaveCSS('color', rgb(1, 0.25, 0));

  await expect.poll(() => litSegments(card(page, 'number'))).toEqual(['bc', 'abcdef']);
  await button(page, 'Turn right').click({ clickCount: 3 });
  await button(page, 'Turn left').click();
  await expect(caption(page, 'number')).toHaveText('shows 12');
  await expect.poll(() => litSegments(card(page, 'number'))).toEqual(['bc', 'abdeg']);
  await expect(caption(page, 'knob')).toHaveText('detent 2');
  expect(await turnOf(card(page, 'knob'))).toBe((2 * 360) / 20);
  await expect(caption(page, 'arm')).toHaveText(/^108°, pulse 1\.60* ms$/);
  await expectArmAt(page, 'arm', (180 * 12) / 20);
  await button(page, 'Press').focus();
  await page.keyboard.down('Space');
  await expect(caption(page, 'knob')).toHaveText('detent 2, pressed');
  await expectArmAt(page, 'arm', 90);
  await page.keyboard.up('Space');
  await expect(caption(page, 'knob')).toHaveText('detent 2');

  // One edge, and two for each of one to five bounces.
  await button(page, 'Button on PTE1').focus();
  await page.keyboard.down('Space');
  await expect(terminal(page)).toContainText(/down after (3|5|7|9|11) edges/);
  await page.keyboard.up('Space');
  await expect(terminal(page)).toContainText(/up after (3|5|7|9|11) edges/);
});

test('a strip, an SPI display and a flash show what they got, and a tilt reaches the firmware', async ({
  page,
}) => {
  await runWired(page, 'e2e/firmware/buses');
  const leds = card(page, 'strip')
    .getByRole('img', { name: '#FF0000 #00FF00 #0000FF #408020' })
    .locator('span');
  await expect(leds.first()).toHaveCSS('color', rgb(1, 0, 0));
  await expect(leds.last()).toHaveCSS('color', rgb(0x40 / 255, 0x80 / 255, 0x20 / 255));
  const ramp = [1, 2, 4, 8].map((run) => ('.'.repeat(run) + '#'.repeat(run)).repeat(64 / run));
  const display = card(page, 'display').getByRole('img', { name: 'Display, on' });
  await expect.poll(async () => (await dotsOf(display, (green) => green > 0)).slice(0, 4)).toEqual(ramp);
  await expect(caption(page, 'card')).toHaveText('read 1, wrote 1');

  const flash = card(page, 'flash');
  await flash.getByLabel('Address, in hex').fill('0x12340');
  await expect(flash.getByLabel('Contents')).toContainText('012340 42 79 20 77 61 79 20 6F By way o');
  await flash.getByLabel('Next bytes').click();
  await expect(flash.getByLabel('Contents')).toContainText(/^012380\s+(FF ){8}/);
  await flash.getByLabel('Address, in hex').fill('400000');
  await expect(flash).toContainText('Give 0 to 3FFFFF, in hex.');
  const image = await saved(page, flash.getByRole('button', { name: 'Save image' }));
  expect([image.length, image.indexOf('By way of a card')]).toEqual([4 * 2 ** 20, 0x1_2340]);
  await flash
    .getByLabel('Load image')
    .setInputFiles({ name: 'a.bin', mimeType: '', buffer: Buffer.from('K10') });
  await expect(flash.getByLabel('Contents')).toContainText('000000 4B 31 30 FF');

  // 16384 counts are 1 g, and 131 are a degree a second.
  const motion = card(page, 'motion');
  await expect(terminal(page)).toContainText('x 0 y 0 z 16384 turn 0');
  await motion.getByRole('slider', { name: 'Roll' }).fill('30');
  await expect(terminal(page)).toContainText('x 0 y 8192 z 14189 turn 0');
  await expectArmAt(page, 'arm', 90 + 90 / 2);
  await motion.getByRole('slider', { name: 'Pitch' }).fill('-60');
  await motion.getByText('Rates and temperature').click();
  await motion.getByRole('slider', { name: 'Rotation z' }).fill('-100');
  await expect(terminal(page)).toContainText('x 14189 y 4096 z 7094 turn -13100');
  // The drawing's X axis points across by the cosine of the pitch.
  const across = () =>
    motion.locator('svg').evaluate((svg) => new DOMMatrix(getComputedStyle(svg).transform).m11);
  await expect.poll(across).toBeCloseTo(0.5);
});

test('the character display draws its dots, and an SRAM shows what the FlexBus wrote', async ({ page }) => {
  await openDemo(page, 'lcd');
  await expect(page.getByRole('img', { name: 'Display: Turn the knob 40' })).toBeVisible();
  await button(page, 'Turn right').click({ clickCount: 2 });
  const display = page.getByRole('img', { name: 'Display: Turn the knob 42' });
  // A character is five dots by eight, in a frame of one. The first is a T, and the bar below has 42 dots.
  const rows = async () => {
    const dots = await dotsOf(display, (green) => green < 100);
    return [dots[1].slice(1, 6), dots[7].slice(1, 6), dots[10].replace(/\.+$/, '')];
  };
  await expect.poll(rows).toEqual(['#####', '..#..', `${'.#####'.repeat(8)}.##`]);

  await runWired(page, 'e2e/firmware/flexbus', [{ id: 'ram', type: 'sram', pins: { cs: 'PTD1' } }]);
  // Word n holds the square of n, low byte first: here 1000 and 1001.
  await page.getByLabel('Address, in hex').fill((4 * 1000).toString(16));
  await expect(page.getByLabel('Contents')).toContainText('00FA0 40 42 0F 00 11 4A 0F 00');
  await expect(card(page, 'ram')).toContainText('of 512 KiB');
});

test('the motor turns, and takes more drive to hold its speed under a load', async ({ page }) => {
  await openDemo(page, 'motor');
  const motor = card(page, 'motor');
  // 1000 rpm is a third of its top speed.
  await expect(caption(page, 'motor')).toHaveText(/^(99|100)\d rpm, drive 3[2-4] %$/);
  const before = await turnOf(motor);
  await expect.poll(() => turnOf(motor)).not.toBe(before);
  await motor.getByRole('slider', { name: 'Load' }).fill('30');
  await expect(caption(page, 'motor')).toHaveText(/^(99|100)\d rpm, drive 6[2-4] %$/);
  await expectArmAt(page, 'gauge', 90 + (90 * 1000) / 2000);
});
