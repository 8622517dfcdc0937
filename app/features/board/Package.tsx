import { type KeyboardEvent, memo, type ReactElement, useRef } from 'react';
import type { PinView } from '../../emulator/types';
import { useFrame, useStatus } from '../../emulator/worker';
import { offsetOf, PIN_PITCH, PINS_PER_SIDE, RADIUS, SIDE_ANGLES, sideOf } from './geometry';
import { MARKERS, pinClasses, pinTitle, toggleDrive } from './pin-drawing';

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
  const title = pinTitle(`Pin ${number}`, pin);
  return (
    <g
      className={pinClasses(pin, selected)}
      transform={`rotate(${SIDE_ANGLES[side]}) translate(0 ${offsetOf(number)})`}
      role="button"
      tabIndex={selected ? 0 : -1}
      aria-label={title}
    >
      <title>{title}</title>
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
    </g>
  );
}

const StillPin = memo(Pin, (before, after) => JSON.stringify(before) === JSON.stringify(after));

export function Package({
  selected,
  onSelect,
}: {
  selected: number;
  onSelect(pin: number): void;
}): ReactElement {
  const pins = useStatus('pins');
  const group = useRef<SVGGElement>(null);
  const elementOf = (number: number): SVGGElement => group.current?.children[number - 1] as SVGGElement;

  useFrame(({ activity }) => {
    if (!group.current) return;
    activity.forEach((level, index) => {
      const { dataset } = elementOf(index + 1);
      if (dataset.level !== level) dataset.level = level;
    });
  });

  function activate(number: number): void {
    onSelect(number);
    toggleDrive(pins[number - 1], elementOf(number).dataset.level === 'high');
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = KEY_STEPS[event.key];
    if (step) {
      const next = ((selected - 1 + step + PIN_COUNT) % PIN_COUNT) + 1;
      onSelect(next);
      elementOf(next).focus();
    } else if (event.key === 'Enter' || event.key === ' ') activate(selected);
    else return;
    event.preventDefault();
  }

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
        CORTEX-M4 · 144 LQFP
      </text>
      <g
        ref={group}
        role="group"
        aria-label="Pins: arrow keys move, Enter drives an input"
        onKeyDown={onKeyDown}
        onClick={({ target }) => {
          const index = [...(group.current?.children ?? [])].findIndex((pin) => pin.contains(target as Node));
          if (index >= 0) activate(index + 1);
        }}
      >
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
