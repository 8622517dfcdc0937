import { wavFile } from '../../emulator-worker/host/testing/files';
import {
  button,
  expect,
  expectTimeToPass,
  openDemo,
  openTab,
  readout,
  scope,
  shareDrawnHigh,
  shareLink,
  terminal,
  test,
  virtualSeconds,
} from './testing/page';

test('a DAC output gets a scope, while the core waits', async ({ page }) => {
  await openDemo(page, 'dac-wave');
  await expect(scope(page, 'DAC0_OUT')).toContainText('100 Hz 0.15 to 3.15 V');
  await expect(readout(page, 'Power mode')).toHaveText('WAIT');
  await page.getByLabel('Supply on VDD').fill('2.2');
  await expect(scope(page, 'DAC0_OUT')).toContainText('0.10 to 2.10 V');
});

test('a low VDD stops the chip, and its return resets it', async ({ page }) => {
  await openDemo(page, 'blink');
  await expect(terminal(page)).toContainText('250 ms.');
  await page.getByLabel('Supply on VDD').fill('1.5');
  await expect(readout(page, 'Last reset')).toContainText('low-voltage');
  await page.getByLabel('Supply on VDD').fill('0');
  await expect(readout(page, 'Power mode')).toHaveText('BAT');
  await page.getByLabel('Supply on VDD').fill('3.3');
  await expect(terminal(page)).toContainText(/(Hello.*){2}/);
  await expect(readout(page, 'Last reset')).toContainText('power-on');
});

test('a generator feeds the ADC, and gives the pin back to its slider', async ({ page }) => {
  await openDemo(page, 'slider-pwm');
  await page.getByLabel('Add a signal generator').selectOption('PTB0');
  const generator = page.getByRole('group', { name: 'Generator on PTB0', exact: true });
  await expect(scope(page, 'PTB0')).toContainText('1 Hz 0.15 to 3.15 V');
  await generator.getByLabel('Shape').selectOption('square');
  await generator.getByLabel('Frequency').fill('5');
  await generator.getByLabel('Amplitude').fill('0.99');
  await expect(scope(page, 'PTB0')).toContainText('5 Hz 0.66 to 2.64 V');
  await expect(terminal(page)).toContainText(/duty\s+20 %.*duty\s+80 %.*duty\s+20 %/);
  expect(await shareDrawnHigh(scope(page, 'PTB0'))).toBeCloseTo(0.5, 1);

  await generator.getByLabel('Frequency').fill('-1');
  await generator.getByLabel('Frequency').blur();
  await expect(generator.getByLabel('Frequency')).toHaveValue('5');
  await generator.getByLabel('Shape').selectOption('noise');
  await expect(scope(page, 'PTB0')).toContainText('no period');

  await button(page, 'Remove the generator on PTB0').click();
  await expect(scope(page, 'PTB0')).toBeHidden();
  await expect(page.getByLabel('Slider on PTB0')).toHaveValue('1.65');
  await expect(scope(page, 'PTC1')).toContainText('duty 50.0 %');
});

test('a WAV file plays into a pin, and travels in a link', async ({ page }) => {
  await openDemo(page, 'slider-pwm');
  await page.getByLabel('Add a signal generator').selectOption('PTB0');
  await page.getByLabel('Shape').selectOption({ label: 'WAV file' });
  const pick = (name: string, buffer: Buffer) =>
    page.getByLabel('Open WAV').setInputFiles({ name, mimeType: 'audio/wav', buffer });
  await pick('song.wav', Buffer.from('ID3, and so an MP3'));
  await expect(page.getByRole('alert')).toContainText('Cannot play song.wav. The file is not a WAV file.');
  // Half and minus a quarter of the 1.5 V amplitude, about 1.65 V.
  await pick('steps.wav', wavFile({ rate: 10 }, Int16Array.of(16384, -8192)));
  await expect(page.getByText('2 samples, 200 ms')).toBeVisible();
  await expect(page.getByRole('alert')).toBeHidden();
  await page.goto(await shareLink(page));
  await expect(page.getByRole('tab', { name: 'Source' })).toBeHidden();
  await expect(terminal(page)).toContainText(/240[01] mV.*127[56] mV/);
});

test('a sine and a recording each keep their own rate', async ({ page }) => {
  await openDemo(page, 'slider-pwm');
  await page.getByLabel('Add a signal generator').selectOption('PTB0');
  await page.getByLabel('Frequency').fill('5');
  await expect(scope(page, 'PTB0')).toContainText('5 Hz');
  await page.getByLabel('Shape').selectOption({ label: 'WAV file' });
  const buffer = wavFile({ rate: 8000 }, Int16Array.of(16384, -8192));
  await page.getByLabel('Open WAV').setInputFiles({ name: 'a.wav', mimeType: 'audio/wav', buffer });
  await expect(page.getByLabel('Rate, Hz')).toHaveValue('8000');
  await page.getByLabel('Shape').selectOption('sine');
  await expect(page.getByLabel('Frequency')).toHaveValue('5');
  await page.getByLabel('Shape').selectOption({ label: 'WAV file' });
  await expect(page.getByLabel('Rate, Hz')).toHaveValue('8000');
});

test('a generator that is moved takes its name and its scope along, and frees its pin', async ({ page }) => {
  await openDemo(page, 'slider-pwm');
  await page.getByLabel('Add a signal generator').selectOption('PTB0');
  await openTab(page, 'Wiring');
  await button(page, 'Edit generator-PTB0').click();
  await page.getByRole('form').getByLabel('Pin', { exact: true }).selectOption('PTB1');
  await button(page, 'Apply').click();
  await expect(button(page, 'Edit generator-PTB1')).toBeVisible();
  await openTab(page, 'Instruments');
  await expect(scope(page, 'PTB1')).toContainText('generator');
  await expect(scope(page, 'PTB0')).toBeHidden();
  await page.getByLabel('Add a signal generator').selectOption('PTB0');
  await expect(page.getByRole('group', { name: /^Generator on PTB[01]$/ })).toHaveCount(2);
});

test('controls show the board’s values in the past, and after a change there is cancelled', async ({
  page,
}) => {
  await openDemo(page, 'temperature-log');
  await page.getByLabel('Add a signal generator').selectOption('PTB0');
  const controls = [
    [page.getByLabel('Supply on VDD'), '3'],
    [page.getByRole('slider', { name: 'Temperature' }), '40'],
    [page.getByLabel('Frequency, Hz'), '7'],
  ] as const;
  const values = () => Promise.all(controls.map(([control]) => control.inputValue()));
  const early = await values();
  const start = await virtualSeconds(page);
  await expect.poll(() => virtualSeconds(page)).toBeGreaterThan(2 * start + 2);
  for (const [control, value] of controls) await control.fill(value);
  await expectTimeToPass(page);
  await button(page, 'Pause').click();
  const late = controls.map(([, value]) => value);
  expect(await values()).toEqual(late);

  const timeline = page.getByRole('slider', { name: 'Timeline' });
  const share = (start + 1) / (await virtualSeconds(page));
  await timeline.fill(String(Math.round(share * Number(await timeline.getAttribute('max')))));
  await expect.poll(values).toEqual(early);
  for (const [control] of controls) {
    await control.fill('1.5');
    await button(page, 'Cancel').click();
    expect(await values()).toEqual(early);
  }
  await button(page, 'Latest').click();
  await expect.poll(values).toEqual(late);
});

test('a generator’s field keeps a number as it is typed', async ({ page }) => {
  await openDemo(page, 'slider-pwm');
  await page.getByLabel('Add a signal generator').selectOption('PTB0');
  const field = page.getByLabel('Frequency, Hz');
  await field.fill('');
  await field.pressSequentially('12.50', { delay: 50 });
  await expect(scope(page, 'PTB0')).toContainText('12.5 Hz');
  await expect(field).toHaveValue('12.50');
});

test('the small scope reads 1 kHz all through a drag of the slider', async ({ page }) => {
  await openDemo(page, 'slider-pwm');
  const figure = scope(page, 'PTC1').locator('.scope-foot');
  await expect(figure).toContainText('1 kHz');
  const seen = await figure.evaluateHandle((element) => {
    const texts = new Set<string>();
    const observer = new MutationObserver(() => texts.add(element.textContent));
    observer.observe(element, { subtree: true, childList: true, characterData: true });
    return texts;
  });
  for (let move = 0; move < 40; move++)
    await page.getByLabel('Slider on PTB0').fill(String((30 + ((move * 97) % 270)) / 100));
  const texts = await seen.evaluate((texts) => [...texts]);
  expect(texts.length).toBeGreaterThan(10);
  expect(texts.filter((text) => !text.startsWith('1 kHz'))).toEqual([]);
});
