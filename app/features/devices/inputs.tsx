import type { ReactElement } from 'react';
import type { ViewOf } from '../../emulator/device-editor';
import { actions } from '../../project';
import { Checkbox, formatVolts, useHold } from '../../ui';
import { type DrawingProps, useControl } from './Controls';
import { Stage, Waves } from './Stage';

/** About as long as a tap of a finger. */
const TAP_MS = 150;

function HoldButton({ children, onHold }: { children: string; onHold(down: boolean): void }): ReactElement {
  const hold = useHold(onHold, () => {
    onHold(true);
    setTimeout(() => onHold(false), TAP_MS);
  });
  return (
    <button className="hold" {...hold}>
      {children}
    </button>
  );
}

export function Switch(props: DrawingProps): ReactElement {
  const [closed, move] = useControl<boolean>({ ...props, name: 'closed' });
  return (
    <>
      <Stage<ViewOf<'switch'>>
        id={props.device.id}
        text={(view) => (view.closed ? 'closed' : 'open')}
        variables={(view) => ({ on: Number(view.closed) })}
      >
        <g className="grip" onClick={() => move(!closed)}>
          <rect className="metal" x={-36} y={-16} width={72} height={32} rx={3} />
          <rect x={-26} y={-9} width={52} height={18} rx={2} fill="#0b0e10" />
          <g className="slide">
            <rect x={-25} y={-8} width={24} height={16} rx={2} fill="#454e53" />
            <path d="M-19 -5v10M-13 -5v10M-7 -5v10" stroke="#1b2023" strokeWidth={2} />
          </g>
        </g>
      </Stage>
      <Checkbox checked={closed} onChange={move}>
        Closed
      </Checkbox>
    </>
  );
}

export function RotaryEncoder({ device: { id, pins } }: DrawingProps): ReactElement {
  const turn = (detents: number) => () => actions.setControl(id, 'turn', detents);
  return (
    <>
      <Stage<ViewOf<'rotary-encoder'>>
        id={id}
        text={({ position, pressed }) => `detent ${Math.round(position)}${pressed ? ', pressed' : ''}`}
        variables={({ degrees }) => ({ degrees })}
      >
        <rect className="metal" x={-31} y={-31} width={62} height={62} rx={5} />
        <g className="turning">
          <circle r={25} fill="#22282b" stroke="#22282b" strokeWidth={4} strokeDasharray="3.927" />
          <circle r={19} fill="#30373b" />
          <path d="M0 -9V-22" stroke="#fff" strokeWidth={3} strokeLinecap="round" />
        </g>
      </Stage>
      <div className="joined">
        <button aria-label="Turn left" onClick={turn(-1)}>
          ↺
        </button>
        {pins.button && <HoldButton onHold={(down) => actions.setPressed(id, down)}>Press</HoldButton>}
        <button aria-label="Turn right" onClick={turn(1)}>
          ↻
        </button>
      </div>
    </>
  );
}

export function TouchPad({ device: { id } }: DrawingProps): ReactElement {
  const touch = (down: boolean): void => actions.setPressed(id, down, 'touched');
  return (
    <>
      <Stage<ViewOf<'touch-pad'>>
        id={id}
        text={({ touched, picofarads }) => `${picofarads} pF${touched ? ', touched' : ''}`}
        variables={({ touched }) => ({ level: Number(touched) })}
      >
        <g
          className="grip"
          onPointerDown={({ currentTarget, pointerId }) => {
            currentTarget.setPointerCapture(pointerId);
            touch(true);
          }}
          onLostPointerCapture={() => touch(false)}
        >
          <circle className="outline" r={32} />
          <circle className="gold" r={28} />
          <path
            d="M-15 6a15 17 0 1 1 30 0M-9 12V3a9 11 0 0 1 18 0v11M-3 16V3a3 4 0 0 1 6 0v14"
            fill="none"
            stroke="#8f7431"
            strokeWidth={2}
            strokeLinecap="round"
          />
        </g>
        <Waves />
      </Stage>
      <HoldButton onHold={touch}>Touch</HoldButton>
    </>
  );
}

export function Wire({ device: { id, pins } }: DrawingProps): ReactElement {
  return (
    <Stage<ViewOf<'wire'>>
      id={id}
      width={160}
      height={56}
      text={({ volts }) => (volts === null ? 'floating' : formatVolts(volts))}
    >
      {[pins.a, pins.b].map((pin, end) => (
        <g key={end} transform={`translate(${100 * end - 50} 4)`}>
          <circle className="gold" r={7} />
          <text className="print silk-text" y={16}>
            {pin}
          </text>
        </g>
      ))}
      <path
        d="M-50 4C-36 -28 36 -28 50 4"
        fill="none"
        stroke="#ff9a3c"
        strokeWidth={4.5}
        strokeLinecap="round"
      />
    </Stage>
  );
}
