import type { DeviceType } from '../device';
import { AnalogInput } from './analog-input';
import { I2sInput } from './i2s-input';
import { SampleRing } from './sample-ring';

export interface SpeakerView {
  /** Frames a second; 0 before the first sound. */
  rate: number;
  /** Frames ever heard. It stands still during silence on an analog pin, and while I2S has no clock or data. */
  count: number;
  /** The latest frames, up to 4096, oldest first: left, then right. */
  samples: Int16Array;
}

/** An I2S amplifier if its three I2S pins are wired; otherwise an amplifier on the `analog` pin, for a DAC or PWM. */
export const SPEAKER: DeviceType<SpeakerView> = {
  title: 'Speaker',
  pins: ['bclk', 'lrclk', 'data', 'analog'],
  optionalPins: ['bclk', 'lrclk', 'data', 'analog'],
  suits: {
    bclk: '^I2S\\d_TX_BCLK$',
    lrclk: '^I2S\\d_TX_FS$',
    data: '^I2S\\d_TXD\\d?$',
    analog: '^(DAC\\d_OUT|FTM\\d_CH\\d)$',
  },
  settings: {},
  controls: {},
  create(context, { bclk, lrclk, data, analog }) {
    const ring = new SampleRing(context);
    const digital = bclk && lrclk && data ? new I2sInput(context, { bclk, lrclk, data }, ring) : null;
    const input = digital ?? (analog ? new AnalogInput(context, analog, ring) : null);
    if (digital && analog) context.notModelled('mixing I2S with the analog pin', 'Wire only one of the two');
    if (!digital && (bclk || lrclk || data))
      context.notModelled('I2S without all of bclk, lrclk and data', 'Wire all three');
    return { view: () => ({ rate: input?.rate ?? 0, count: ring.count, samples: ring.latest() }) };
  },
};
