import { memo, type ReactElement } from 'react';
import { type PinView, useStatus } from '../../emulator';
import { offsetOf, PIN_PITCH, PINS_PER_SIDE, RADIUS, SIDE_ANGLES, sideOf } from './geometry';
import { MARKERS, PinButton, usePinGroup } from './pin-drawing';

const { body, marker, label } = RADIUS;
const PIN_COUNT = 4 * PINS_PER_SIDE;

const KEY_STEPS: Record<string, number | undefined> = {
  ArrowDown: 1,
  ArrowRight: 1,
  ArrowUp: -1,
  ArrowLeft: -1,
  PageDown: PINS_PER_SIDE,
  PageUp: -PINS_PER_SIDE,
};

function Pin({ pin, selected }: { pin: PinView; selected: boolean }): ReactElement {
  const { number, name, direction, used, forced } = pin;
  const side = sideOf(number);
  const upsideDown = side < 2;
  const showsFunction = pin.function !== name && (used || direction === 'input' || direction === 'output');
  return (
    <PinButton
      pin={pin}
      place={`Pin ${number}`}
      selected={selected}
      tabIndex={selected ? 0 : -1}
      transform={`rotate(${SIDE_ANGLES[side]}) translate(0 ${offsetOf(number)})`}
    >
      <rect className="reach" x={body} y={-PIN_PITCH / 2} width={100} height={PIN_PITCH} rx={2} />
      <rect className="lead" x={body} y={-2.6} width={13} height={5.2} rx={0.8} />
      {forced !== 'z' && <circle className="forced" cx={body - 7} r={3.2} />}
      <path className="marker" transform={`translate(${marker})`} d={MARKERS[direction]} />
      <text
        transform={`translate(${label})${upsideDown ? ' rotate(180)' : ''}`}
        textAnchor={upsideDown ? 'end' : 'start'}
        y={3.2}
      >
        {name}
        {showsFunction && <tspan> {pin.function}</tspan>}
      </text>
    </PinButton>
  );
}

const StillPin = memo(Pin, (before, after) => JSON.stringify(before) === JSON.stringify(after));

export function Package({ selected }: { selected: number }): ReactElement {
  const pins = useStatus('pins');
  const group = usePinGroup(selected, (key) => {
    const step = KEY_STEPS[key];
    return step && ((selected - 1 + step + PIN_COUNT) % PIN_COUNT) + 1;
  });
  const corner = 9;
  const edge = body - corner;
  return (
    <>
      <path
        className="body"
        d={`M${-edge} ${-body}H${edge}L${body} ${-edge}V${edge}L${edge} ${body}H${-edge}L${-body} ${edge}V${-edge}z`}
      />
      <rect
        className="face"
        x={14 - body}
        y={14 - body}
        width={2 * body - 28}
        height={2 * body - 28}
        rx={6}
      />
      <circle className="dimple" cx={42 - body} cy={42 - body} r={10} />
      <text className="marking" y={-122}>
        {useStatus('partName')}
      </text>
      <text className="marking small" y={-98}>
        CORTEX-M4 · {useStatus('packageName')}
      </text>
      <g {...group} aria-label="Pins: arrow keys move, Enter drives an input">
        {pins.map((pin) => (
          <StillPin key={pin.number} pin={pin} selected={pin.number === selected} />
        ))}
      </g>
    </>
  );
}

export function Legend(): ReactElement {
  const entries = [
    ['output', 'high', 'out, high'],
    ['output', 'low', 'out, low'],
    ['output', 'toggling', 'toggling'],
    ['input', 'high', 'input'],
    ['analog', 'low', 'analog'],
  ] as const;
  return (
    <g className="legend" aria-hidden="true">
      {entries.map(([direction, level, text], index) => (
        <g
          key={text}
          className={direction}
          data-level={level}
          transform={`translate(${[-168, -90, -16, 54, 114][index]} 170)`}
        >
          <path className="marker" d={MARKERS[direction]} />
          <text x={9} y={3.5}>
            {text}
          </text>
        </g>
      ))}
    </g>
  );
}
