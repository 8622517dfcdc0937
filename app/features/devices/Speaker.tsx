import { type ReactElement, useRef } from 'react';
import { useFrame } from '../../emulator';
import type { ViewOf } from '../../emulator/device-editor';
import { withUnit } from '../../ui';
import type { DrawingProps } from './Controls';
import { useReading } from './readings';
import { useSound } from './sound';
import { Stage, Waves } from './Stage';

type View = ViewOf<'speaker'>;

const FULL_SCALE = 32768;
const FLOOR_DB = -60;
/** The meter falls to silence when no sample has come for this much virtual time. */
const HOLD_SECONDS = 0.1;
/** How far ahead sound is queued. Beyond the most, samples are dropped. */
const LEAD_SECONDS = { least: 0.08, most: 0.4 };
/** What every browser's buffers take. */
const BUFFER_HZ = { min: 8000, max: 96000 };
const VOLUME = 0.5;

/** Half the swing of the louder channel, so that a steady offset reads as silence. */
function decibels(samples: Int16Array): number {
  const [low, high] = [
    [Infinity, Infinity],
    [-Infinity, -Infinity],
  ];
  samples.forEach((sample, at) => {
    low[at & 1] = Math.min(low[at & 1], sample);
    high[at & 1] = Math.max(high[at & 1], sample);
  });
  const swing = Math.max(high[0] - low[0], high[1] - low[1], 0);
  return Math.max(20 * Math.log10(swing / 2 / FULL_SCALE), FLOOR_DB);
}

/** Queues stereo frames to follow what ends at `end`, and gives the new end. */
function play(audio: AudioContext, samples: Int16Array, rate: number, end: number): number {
  const start = end > audio.currentTime ? end : audio.currentTime + LEAD_SECONDS.least;
  if (start > audio.currentTime + LEAD_SECONDS.most) return end;
  const sampleRate = Math.min(Math.max(rate, BUFFER_HZ.min), BUFFER_HZ.max);
  const buffer = new AudioBuffer({ numberOfChannels: 2, length: samples.length / 2, sampleRate });
  const channels = [buffer.getChannelData(0), buffer.getChannelData(1)];
  samples.forEach((sample, at) => (channels[at & 1][at >> 1] = (VOLUME * sample) / FULL_SCALE));
  const source = new AudioBufferSourceNode(audio, { buffer, playbackRate: rate / sampleRate });
  source.connect(audio.destination);
  source.start(start);
  return start + buffer.length / rate;
}

export function Speaker({ device: { id } }: DrawingProps): ReactElement {
  const [audio, soundButton] = useSound();
  const meter = useRef<HTMLMeterElement>(null);
  const waves = useRef<SVGGElement>(null);
  const figure = useRef<HTMLSpanElement>(null);
  const heard = useRef({ count: 0, seconds: 0, lastSound: 0 });
  const queued = useRef({ audio, end: 0 });

  function show(level: number): void {
    const text = level > FLOOR_DB ? `${Math.round(level)} dB` : 'silent';
    if (!meter.current || !figure.current || figure.current.textContent === text) return;
    meter.current.value = level;
    waves.current?.style.setProperty('--level', String(1 - level / FLOOR_DB));
    figure.current.textContent = text;
  }

  useFrame(({ seconds }) => {
    heard.current.seconds = seconds;
    if (Math.abs(seconds - heard.current.lastSound) > HOLD_SECONDS) show(FLOOR_DB);
  });
  useReading<View>(id, ({ view: { rate, count, samples } }) => {
    const frames = count - heard.current.count;
    heard.current.count = count;
    if (frames <= 0 || rate === 0) return;
    const fresh = samples.subarray(Math.max(samples.length - 2 * frames, 0));
    heard.current.lastSound = heard.current.seconds;
    show(decibels(fresh));
    if (!audio) return;
    const end = queued.current.audio === audio ? queued.current.end : 0;
    queued.current = { audio, end: play(audio, fresh, rate, end) };
  });

  return (
    <>
      <Stage<View>
        id={id}
        text={({ rate }) => (rate > 0 ? `${withUnit(rate, 'Hz')} sampling` : 'no signal yet')}
      >
        <circle className="metal" r={31} />
        <circle className="plastic" r={27} />
        <circle r={20} fill="#2b3236" stroke="#ffffff14" />
        <circle className="plastic" r={9} />
        <g ref={waves}>
          <Waves />
        </g>
      </Stage>
      <div className="row level-row">
        {soundButton}
        <meter ref={meter} aria-label="Level" min={FLOOR_DB} max={0} value={FLOOR_DB} />
        <span ref={figure} className="figure" />
      </div>
    </>
  );
}
