import { type ReactElement, useRef } from 'react';
import { useFrame } from '../../emulator';
import type { ViewOf } from '../../emulator/device-editor';
import { hexDigits, LED_COLOURS, screenValue, setText } from '../../ui';
import type { DrawingProps } from './Controls';
import { useReading } from './readings';
import { Stage } from './Stage';

function colourOf(shares: number[]): string {
  return `rgb(${shares.map((share) => Math.round(255 * screenValue(share))).join(' ')})`;
}

export function RgbLed({ device: { id } }: DrawingProps): ReactElement {
  const light = useRef<SVGGElement>(null);
  const caption = useRef<HTMLElement>(null);
  useFrame(({ brightness }) => {
    const shares = ['red', 'green', 'blue'].map((colour) => brightness.get(`${id}/${colour}`) ?? 0);
    const text = shares.map((share, index) => `${'RGB'[index]} ${Math.round(100 * share)} %`).join('  ');
    const colour = colourOf(shares);
    setText(caption.current, text);
    if (light.current?.getAttribute('color') !== colour) light.current?.setAttribute('color', colour);
  });
  return (
    <figure className="stage">
      <svg width={120} viewBox="-60 -40 120 80" aria-hidden="true">
        <circle className="outline" r={23} />
        <circle r={18} fill="#27302f" />
        <g ref={light} className="light" color="#000" fill="currentColor">
          <circle r={26} style={{ filter: 'blur(6px)' }} />
          <circle r={18} />
        </g>
        <path className="glint" d="M-12 -4A13 13 0 0 1 -4 -12" />
      </svg>
      <figcaption ref={caption} />
    </figure>
  );
}

const across = (y: number): string => `M-12 ${y}l3 -3h18l3 3l-3 3h-18z`;
const down = (x: number, y: number): string => `M${x} ${y}l3 3v17l-3 3l-3 -3v-17z`;
/** Segments a to g, then the point. */
const SEGMENTS = [
  across(-25),
  down(13, -24),
  down(13, 1),
  across(25),
  down(-13, 1),
  down(-13, -24),
  across(0),
  'M19 25a3 3 0 1 0 0 -.01z',
];
const DIGIT_PITCH = 48;

export function SevenSegment({ device: { id, pins, color } }: DrawingProps): ReactElement {
  const count = Math.max(Object.keys(pins).filter((role) => role.startsWith('digit')).length, 1);
  const width = count * DIGIT_PITCH + 8;
  return (
    <Stage<ViewOf<'seven-segment'>>
      id={id}
      width={width + 16}
      text={({ text }) => (text.trim() === '' ? 'dark' : `shows ${text}`)}
      variables={({ digits }) =>
        Object.fromEntries(
          digits.flatMap((bits, digit) =>
            SEGMENTS.map((_, bit) => [`lit${digit}${bit}`, (bits >> bit) & 1 || 0.09]),
          ),
        )
      }
    >
      <rect className="plastic" x={-width / 2} y={-36} width={width} height={72} rx={3} />
      {Array.from({ length: count }, (_, digit) => (
        <g
          key={digit}
          transform={`translate(${(digit - (count - 1) / 2) * DIGIT_PITCH - 2}) skewX(-6)`}
          fill={LED_COLOURS[String(color)]}
        >
          {SEGMENTS.map((path, bit) => (
            <path key={bit} d={path} style={{ opacity: `var(--lit${digit}${bit}, 0.09)` }} />
          ))}
        </g>
      ))}
    </Stage>
  );
}

const MAX_SPOKEN_LEDS = 16;

export function LedStrip({ device: { id, count } }: DrawingProps): ReactElement {
  const strip = useRef<HTMLDivElement>(null);
  useReading<ViewOf<'ws2812'>>(id, ({ view: { colors } }) => {
    colors.forEach((rgb, index) => {
      const shares = [rgb >> 16, (rgb >> 8) & 255, rgb & 255].map((value) => value / 255);
      (strip.current?.children[index] as HTMLElement | undefined)?.style.setProperty(
        'color',
        colourOf(shares),
      );
    });
    const spoken = colors.slice(0, MAX_SPOKEN_LEDS).map((rgb) => `#${hexDigits(rgb, 6)}`);
    strip.current?.setAttribute('aria-label', `LED strip: ${spoken.join(' ')}`);
  });
  return (
    <div
      ref={strip}
      className={Number(count) > 64 ? 'strip dense' : 'strip'}
      role="img"
      aria-label="LED strip"
    >
      {Array.from({ length: Number(count) }, (_, index) => (
        <span key={index} />
      ))}
    </div>
  );
}
