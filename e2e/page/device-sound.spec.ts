// What the buzzer and the speaker hand to Web Audio.
import type { Page } from '@playwright/test';
import { caption, card, runWired } from './testing/devices';
import { button, expect, test } from './testing/page';

interface Played {
  rate: number;
  channels: number[][];
}

declare global {
  interface Window {
    /** Each buffer that was started towards the loudspeaker. */
    played: Played[];
    /** What each node was connected to. */
    links: Map<AudioNode, AudioNode>;
  }
}

test.beforeEach(({ page }) =>
  page.addInitScript(() => {
    Object.assign(window, { played: [], links: new Map() });
    const { connect } = AudioNode.prototype;
    const { start } = AudioBufferSourceNode.prototype;
    AudioNode.prototype.connect = function (this: AudioNode, target: AudioNode) {
      window.links.set(this, target);
      return Reflect.apply(connect, this, [target]);
    } as typeof connect;
    AudioBufferSourceNode.prototype.start = function (when = 0) {
      const buffer = this.buffer as AudioBuffer;
      const channels = [0, 1].map((channel) => [...buffer.getChannelData(channel)]);
      if (window.links.get(this) === this.context.destination && window.played.length < 20)
        window.played.push({ rate: buffer.sampleRate * this.playbackRate.value, channels });
      start.call(this, when);
    };
  }),
);

/** Turns the sound on, and gives the first buffer of at least so many frames. */
async function listen(page: Page, frames: number) {
  await page.evaluate(() => (window.played = []));
  await button(page, 'Sound').click();
  const find = (least: number) => {
    const found = window.played.find(({ channels }) => channels[0].length >= least);
    if (!found) window.played = [];
    return found;
  };
  return (await (await page.waitForFunction(find, frames)).jsonValue()) as Played;
}

test('the buzzer sounds its pitch while the pad is touched', async ({ page }) => {
  await runWired(page, 'e2e/firmware/controls');
  /** What the page's oscillator now sends through its gain to the loudspeaker. */
  const tone = () =>
    page.evaluate(() => {
      const [source, gain] = [...window.links].findLast(([node]) => node instanceof OscillatorNode) ?? [];
      if (!source || !gain || window.links.get(gain) !== gain.context.destination) return null;
      const { frequency, type } = source as OscillatorNode;
      return (gain as GainNode).gain.value > 0.01 ? `${type} ${Math.round(frequency.value)}` : 'silent';
    });
  await expect(caption(page, 'pad')).toHaveText('13 pF');
  expect(await tone()).toBe(null);
  await button(page, 'Sound').click();
  await expect.poll(tone).toBe('silent');
  await card(page, 'pad').locator('.grip').hover();
  await page.mouse.down();
  await expect(caption(page, 'pad')).toHaveText('18 pF, touched');
  await expect(caption(page, 'beeper')).toHaveText(/^1\.250* kHz$/);
  await expect.poll(tone).toBe('square 1250');
  await page.mouse.up();
  await expect(caption(page, 'beeper')).toHaveText('silent');
  await expect.poll(tone).toBe('silent');
});

test('the speaker plays the samples that I2S sends, and the wave of a DAC', async ({ page }) => {
  await runWired(page, 'e2e/firmware/touch-tone');
  await expect(caption(page, 'speaker')).toHaveText('no signal yet');
  await button(page, 'Touch').focus();
  await page.keyboard.down('Space');
  await expect(caption(page, 'speaker')).toHaveText(/^48(\.0+)? kHz sampling$/);
  await page.keyboard.up('Space');
  // 20 log(10000 / 32768)
  await expect(card(page, 'speaker')).toContainText('-10 dB');
  const digital = await listen(page, 64);
  // Full scale plays at half of Web Audio's. The right channel counts the frames from 1 to 8.
  const [left, right] = digital.channels.map((samples) => samples.map((sample) => sample * 2 * 32768));
  expect(digital.rate).toBeCloseTo(48_000, -1);
  expect(right).toEqual(right.map((_, at) => ((right[0] - 1 + at) % 8) + 1));
  expect(left).toEqual(right.map((count) => Math.round(10_000 * Math.sin(((count - 1) * Math.PI) / 4)) + 0));

  await runWired(page, 'public/demos/dac-wave', [
    { id: 'amplifier', type: 'speaker', pins: { analog: 'DAC0_OUT' } },
  ]);
  // 20 log(1.5 / 1.65)
  await expect(card(page, 'amplifier')).toContainText('-1 dB');
  const period = 48_000 / 100;
  const { rate, channels } = await listen(page, period);
  const cycle = channels[0].slice(-period);
  const strength = (harmonic: number) =>
    (2 / period) *
    Math.hypot(
      ...[Math.cos, Math.sin].map((wave) =>
        cycle.reduce((sum, sample, at) => sum + sample * wave((2 * Math.PI * harmonic * at) / period), 0),
      ),
    );
  expect([rate, channels[1]]).toEqual([48_000, channels[0]]);
  expect([1, 2, 3].map(strength)).toEqual([1.5 / 1.65 / 2, 0, 0].map((volts) => expect.closeTo(volts, 1.5)));
});
