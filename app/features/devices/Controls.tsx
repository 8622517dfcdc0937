import type { ReactElement } from 'react';
import type { DrawingProps } from '../../emulator/device-editor';
import type { Value } from '../../emulator/types';
import { commands } from '../../project/actions';
import { useMove } from '../../project/use-move';
import { labelOf } from './words';

interface ControlProps extends DrawingProps {
  name: string;
}

export function useControl<Held extends Value>({
  device,
  entry,
  name,
}: ControlProps): [Held, (value: Held) => void] {
  const [shown, setMoved] = useMove((device[name] ?? entry.controls[name].initial) as Held);
  return [
    shown,
    (value) => {
      setMoved(value);
      commands.setControl(device.id, name, value);
    },
  ];
}

export function Control(props: ControlProps): ReactElement | null {
  const [value, move] = useControl(props);
  const spec = props.entry.controls[props.name];
  const label = labelOf(props.name);
  if (spec.kind === 'boolean') {
    return (
      <label className="check">
        <input type="checkbox" checked={value === true} onChange={({ target }) => move(target.checked)} />
        {label}
      </label>
    );
  }
  if (spec.kind !== 'number') return null;
  const text = spec.unit === '°' ? `${value}°` : `${value} ${spec.unit}`;
  return (
    <div className="range">
      <span aria-hidden="true">{label}</span>
      <input
        type="range"
        aria-label={label}
        aria-valuetext={text}
        min={spec.min}
        max={spec.max}
        step={spec.whole || spec.max - spec.min > 200 ? 1 : 0.5}
        value={Number(value)}
        onChange={({ target }) => move(target.valueAsNumber)}
      />
      <span className="figure">{text}</span>
    </div>
  );
}

export function Controls(props: DrawingProps): ReactElement {
  return (
    <>
      {Object.keys(props.entry.controls).map((name) => (
        <Control key={name} name={name} {...props} />
      ))}
    </>
  );
}
