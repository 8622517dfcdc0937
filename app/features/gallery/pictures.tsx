// A small drawing for each demo, on a canvas of 160 by 72.
import type { ReactElement, ReactNode } from 'react';

const [MINT, GOLD, SKY, ROSE, FAINT, DARK] = [
  '#7fe3b5',
  '#ffd166',
  '#6fd6f5',
  '#ff8f85',
  '#4f7a70',
  '#0d1214',
];

const line = (stroke: string, path: string): ReactElement => <path d={path} stroke={stroke} />;

const dot = (fill: string, x: number, y: number, radius: number, opacity = 1): ReactElement => (
  <circle cx={x} cy={y} r={radius} fill={fill} opacity={opacity} />
);

const box = (
  fill: string,
  x: number,
  y: number,
  width: number,
  height: number,
  stroke?: string,
): ReactElement => <rect x={x} y={y} width={width} height={height} rx={2} fill={fill} stroke={stroke} />;

const text = (fill: string, x: number, y: number, words: string, fontSize?: number): ReactElement => (
  <text x={x} y={y} fill={fill} style={{ fontSize }}>
    {words}
  </text>
);

function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function lamp(color: string, x: number, y: number, brightness: number): ReactElement[] {
  return [dot(color, x, y, 14, 0.22 * brightness), dot(color, x, y, 7, 0.25 + 0.75 * brightness)];
}

/** One period of 20 for each duty. */
function pulses(x: number, y: number, duties: number[]): string {
  return `M${x} ${y}${duties.map((duty) => `v-16h${20 * duty}v16h${20 * (1 - duty)}`).join('')}`;
}

const sine = (x: number, phase = 0): number => 36 - 20 * Math.sin(x / 11 + phase);
const wave = (phase: number): string =>
  `M${times(69, (step) => `${12 + 2 * step} ${sine(2 * step, phase)}`)}`;
const SCREEN = box(DARK, 22, 9, 116, 54);

const CHIP = [
  line(GOLD, 'M68 10v52M76 10v52M84 10v52M92 10v52M54 24h52M54 32h52M54 40h52M54 48h52'),
  box(DARK, 60, 16, 40, 40),
];

const PICTURES: Record<string, ReactNode[] | undefined> = {
  blink: [SKY, ROSE, GOLD, MINT].flatMap((color, index) =>
    lamp(color, 32 + 32 * index, 36, Number(index === 2)),
  ),
  shell: [
    SCREEN,
    text(MINT, 30, 26, '> led 1 on'),
    text('#d7e0e2', 30, 39, 'ok'),
    text(MINT, 30, 52, '>'),
    box(MINT, 41, 44, 5, 10),
  ],
  'pwm-fade': [
    ...[0.1, 0.35, 0.65, 1].flatMap((level, index) => lamp(GOLD, 32 + 32 * index, 22, level)),
    line(MINT, pulses(20, 61, [0.1, 0.25, 0.4, 0.55, 0.7, 0.85])),
  ],
  'slider-pwm': [
    line(FAINT, 'M20 20h120'),
    line(SKY, 'M20 20h82'),
    dot(SKY, 102, 20, 6),
    line(
      MINT,
      pulses(
        20,
        57,
        times(6, () => 0.7),
      ),
    ),
  ],
  button: [
    box('#b9c4c2', 28, 20, 32, 32),
    dot(DARK, 44, 36, 10),
    line(MINT, 'M68 28h14v16h18M96 40l4 4-4 4'),
    ...lamp(ROSE, 122, 36, 1),
  ],
  tasks: times(9, (index) =>
    box([MINT, GOLD, SKY][index % 3], 17 + 14 * index, 15 + 16 * (index % 3), 14, 10),
  ),
  'dac-wave': [
    line(FAINT, 'M12 36h136'),
    line(SKY, `M12 36${times(34, (step) => `V${sine(4 * step)}h4`).join('')}`),
  ],
  'sleep-wake': [
    line(MINT, 'M12 58h20V18h8v40h76V18h8v40h24'),
    text(GOLD, 62, 48, 'z', 11),
    text(GOLD, 72, 40, 'z', 15),
    text(GOLD, 84, 32, 'z', 20),
  ],
  'boot-counter': [...'0042'].flatMap((digit, index) => [
    box(DARK, 31 + 25 * index, 19, 22, 34),
    text(index === 3 ? GOLD : MINT, 35.5 + 25 * index, 44, digit, 22),
  ]),
  'adc-dma': times(12, (index) => [
    dot(SKY, 25 + 10 * index, 6 + sine(10 * index) / 2, 2.4),
    box(index < 8 ? MINT : FAINT, 21 + 10 * index, 48, 8, 12),
  ]).flat(),
  'three-phase': [MINT, GOLD, SKY].map((color, index) => line(color, wave((2 * Math.PI * index) / 3))),
  oled: [SCREEN, line(SKY, 'M62 26l22 4v26l-22-5zM62 26l15-10 21 3-14 11M98 19v24L84 56')],
  'temperature-log': [
    box('none', 27, 12, 8, 36, FAINT),
    dot(ROSE, 31, 53, 8),
    box(ROSE, 29, 26, 4, 24),
    line(FAINT, 'M54 12v48h88'),
    line(GOLD, 'M60 48l14-8 12 5 14-22 14 9 12-4 14 10'),
  ],
  can: [
    line(GOLD, 'M12 34h14l3-16h14l3 16h12l3-16h26l3 16h14l3-16h14l3 16h24'),
    line(SKY, 'M12 38h14l3 16h14l3-16h12l3 16h26l3-16h14l3 16h14l3-16h24'),
  ],
  lcd: [
    box('#a9cf54', 22, 15, 116, 42),
    text(DARK, 30, 32, 'Level 62', 12),
    ...times(7, (index) => box(DARK, 30 + 9 * index, 39, 7, 11)),
  ],
  motor: [
    dot('#b9c4c2', 40, 36, 21),
    line(DARK, 'M40 20v32M26 28l28 16M26 44l28-16'),
    dot(DARK, 40, 36, 5),
    line(FAINT, 'M76 26h70'),
    line(MINT, 'M76 58c10 0 10-42 22-42s8 13 17 13 8-3 31-3'),
  ],
  'led-strip': [
    box(DARK, 8, 25, 144, 22),
    ...times(10, (index) => box(`hsl(${33 * index} 90% 66%)`, 13 + 13.8 * index, 31, 10, 10)),
  ],
  'sd-card': [
    <path d="M68 10h32v52H60V18z" fill={DARK} stroke={FAINT} />,
    ...times(5, (index) => box(GOLD, 69 + 6 * index, 13, 4, 11)),
    text(MINT, 71, 49, 'SD', 15),
  ],
};

/** A demo without a drawing of its own gets the chip. */
export function Picture({ demo }: { demo: string }): ReactElement {
  return (
    <svg viewBox="0 0 160 72" aria-hidden="true">
      {(PICTURES[demo] ?? CHIP).map((shape, index) => (
        <g key={index}>{shape}</g>
      ))}
    </svg>
  );
}
