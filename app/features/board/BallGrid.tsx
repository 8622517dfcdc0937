import type { ReactElement } from 'react';
import { useStatus } from '../../emulator';
import { MARKERS, PinButton, usePinGroup } from './pin-drawing';
import './ball-grid.css';

const ROWS = 'ABCDEFGHJKLM';
const PITCH = 39;
const BODY = 254;
const KEY_STEPS: Record<string, [number, number] | undefined> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

const placeOf = (index: number): number => (index - (ROWS.length - 1) / 2) * PITCH + 5;
const cellOf = (ball: string): [number, number] => [ROWS.indexOf(ball[0]), Number(ball.slice(1)) - 1];

interface Props {
  balls: (string | null)[];
  selected: number;
}

/** The MAPBGA from above, as if its body were clear. */
export default function BallGrid({ balls, selected }: Props): ReactElement {
  const pins = useStatus('pins');
  const focused = balls[selected - 1] ? selected : balls.indexOf('A1') + 1;

  const group = usePinGroup(focused, (key) => {
    const step = KEY_STEPS[key];
    if (!step) return undefined;
    const [row, column] = cellOf(balls[focused - 1] as string);
    const ahead = [...ROWS].map(
      (_, far) => `${ROWS[row + step[0] * (far + 1)]}${column + 1 + step[1] * (far + 1)}`,
    );
    return ahead.map((ball) => balls.indexOf(ball) + 1).find((number) => number > 0) ?? focused;
  });

  return (
    <g className="ball-grid">
      <rect className="body" x={-BODY} y={-BODY} width={2 * BODY} height={2 * BODY} rx={8} />
      <g aria-hidden="true">
        <path className="corner" d={`M${6 - BODY} ${6 - BODY}h14l-14 14z`} />
        {[...ROWS].map((letter, index) => (
          <g key={letter}>
            <text className="axis" x={13 - BODY} y={placeOf(index) + 4}>
              {letter}
            </text>
            <text className="axis" x={placeOf(index)} y={17 - BODY}>
              {index + 1}
            </text>
            {[...ROWS].map(
              (_, column) =>
                !balls.includes(`${letter}${column + 1}`) && (
                  <circle key={column} className="spare" cx={placeOf(column)} cy={placeOf(index)} r={14} />
                ),
            )}
          </g>
        ))}
      </g>
      <g {...group} aria-label="Balls: arrow keys move, Enter drives an input">
        {pins.map((pin) => {
          const { number, name, direction, forced } = pin;
          const ball = balls[number - 1];
          if (!ball) return null;
          const [row, column] = cellOf(ball);
          const lines = name.split('_');
          return (
            <PinButton
              key={number}
              pin={pin}
              place={`Ball ${ball}`}
              selected={number === selected}
              tabIndex={number === focused ? 0 : -1}
              transform={`translate(${placeOf(column)} ${placeOf(row)})`}
            >
              <circle className="ball" r={18} />
              {lines.map((line, index) => (
                <text key={index} y={lines.length > 1 ? 9 * index - 3 : 2}>
                  {line}
                </text>
              ))}
              <path className="marker" transform="translate(0 11) scale(0.85)" d={MARKERS[direction]} />
              {forced !== 'z' && <circle className="forced" cy={-12} r={3} />}
            </PinButton>
          );
        })}
      </g>
    </g>
  );
}
