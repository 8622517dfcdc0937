import type { ReactElement } from 'react';
import type { ViewOf } from '../../emulator/device-editor';
import { Control, Controls, type DrawingProps } from './Controls';
import { ChipPackage, Stage } from './Stage';

export function Thermometer(props: DrawingProps): ReactElement {
  return (
    <>
      <Stage<ViewOf<'lm75'>>
        id={props.device.id}
        text={({ celsius, alarm }) => `${celsius.toFixed(1)} °C${alarm ? ', alarm' : ''}`}
        variables={({ celsius }) => ({ level: (celsius + 55) / 180 })}
      >
        <g transform="translate(-18)">
          <ChipPackage marking="LM75" />
        </g>
        <g transform="translate(34 20)" strokeLinecap="round">
          <path d="M0 0V-48" stroke="#e4efe9" strokeWidth={9} />
          <circle r={9} fill="#e4efe9" />
          <rect className="column" x={-2} y={-48} width={4} height={48} fill="#e0483e" />
          <circle r={6.5} fill="#e0483e" />
          <path d="M8 -14h4M8 -25h4M8 -36h4M8 -47h4" className="outline" />
        </g>
      </Stage>
      <Controls {...props} />
    </>
  );
}

const TILT = ['roll', 'pitch'];

export function MotionSensor(props: DrawingProps): ReactElement {
  const controls = (names: string[]): ReactElement[] =>
    names.map((name) => <Control key={name} name={name} {...props} />);
  return (
    <>
      <div className="tilting">
        <Stage<ViewOf<'mpu6050'>>
          id={props.device.id}
          text={({ awake }) => (awake ? 'measuring' : 'asleep')}
          variables={({ roll, pitch }) => ({ roll, pitch })}
        >
          <rect x={-48} y={-34} width={96} height={68} rx={5} fill="#2d62a8" />
          <path
            d="M-35 27h71"
            stroke="#d9b86a"
            strokeWidth={6}
            strokeDasharray="0 10"
            strokeLinecap="round"
          />
          <rect
            x={-8}
            y={-21}
            width={36}
            height={36}
            fill="none"
            stroke="#bcc4c7"
            strokeWidth={4}
            strokeDasharray="2.5 2"
          />
          <rect className="plastic" x={-8} y={-21} width={36} height={36} rx={2} />
          <text className="print" x={10} y={-3}>
            6050
          </text>
          <path d="M-41 -10l3 -4l3 4M-38 -14V12h20m-4 -3l4 3l-4 3" fill="none" stroke="#fff" />
          <text className="print silk-text" x={-38} y={-22}>
            Y
          </text>
          <text className="print silk-text" x={-19} y={2}>
            X
          </text>
        </Stage>
      </div>
      <div className="beside">
        {controls(TILT)}
        <details>
          <summary>Rates and temperature</summary>
          {controls(Object.keys(props.entry.controls).filter((name) => !TILT.includes(name)))}
        </details>
      </div>
    </>
  );
}
