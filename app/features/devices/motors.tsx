import type { ReactElement } from 'react';
import type { ViewOf } from '../../emulator/device-editor';
import { withUnit } from '../../ui';
import { Controls, type DrawingProps } from './Controls';
import { Stage } from './Stage';

/** A timer's rounding does not put a pulse out of range. */
const SLACK_MS = 0.02;

export function Servo({ device: { id, travel, minPulse, maxPulse } }: DrawingProps): ReactElement {
  function describePulse(seconds: number): string {
    const milliseconds = 1000 * seconds;
    const past =
      milliseconds < Number(minPulse) - SLACK_MS
        ? 'minPulse'
        : milliseconds > Number(maxPulse) + SLACK_MS
          ? 'maxPulse'
          : null;
    return `pulse ${withUnit(seconds, 's', 3)}${past ? `, past its ${past}` : ''}`;
  }

  return (
    <Stage<ViewOf<'servo'>>
      id={id}
      width={160}
      text={({ degrees, pulseSeconds }) =>
        `${degrees.toFixed(0)}°, ${pulseSeconds === null ? 'no pulse yet' : describePulse(pulseSeconds)}`
      }
      variables={({ degrees }) => ({ degrees: degrees - Number(travel) / 2 })}
    >
      <g transform="translate(-18 2)">
        {['#e9b13c', '#d6453a', '#6b4630'].map((colour, index) => (
          <path key={colour} d={`M-62 ${4 * index - 4}h32`} stroke={colour} strokeWidth={3} />
        ))}
        <rect x={-34} y={-14} width={106} height={28} rx={4} fill="#24508b" />
        <rect x={-21} y={-19} width={80} height={38} rx={3} fill="#2d62a8" />
        <path d="M-28 0h0M66 0h0" stroke="#0d1214" strokeWidth={6} strokeLinecap="round" />
        <circle r={17} fill="#3b75c2" />
        <g className="turning">
          <path d="M-9 0a9 9 0 0 0 18 0L4 -34a4 4 0 0 0 -8 0z" fill="#f1eee4" />
          <path d="M0 -17h0M0 -25h0M0 -33h0" stroke="#596367" strokeWidth={2.5} strokeLinecap="round" />
        </g>
        <circle r={3.5} fill="#8d979b" />
      </g>
    </Stage>
  );
}

export function DcMotor(props: DrawingProps): ReactElement {
  return (
    <>
      <Stage<ViewOf<'dc-motor'>>
        id={props.device.id}
        text={({ rpm, drive }) => `${Math.round(rpm)} rpm, drive ${Math.round(100 * drive)} %`}
        variables={({ turns }) => ({ degrees: 360 * (turns % 1) })}
      >
        <path d="M-44 0h88" stroke="#d9b86a" strokeWidth={7} />
        <circle className="metal" r={34} />
        <g className="turning">
          <circle r={25} fill="#22282b" />
          <circle r={20} fill="none" stroke="#8d979b" strokeWidth={5} strokeDasharray="5.236" />
          <path d="M0 0V-14" stroke="#ff9a3c" strokeWidth={4} strokeLinecap="round" />
        </g>
        <circle className="metal" r={4} />
      </Stage>
      <Controls {...props} />
    </>
  );
}
