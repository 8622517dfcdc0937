import type { ReactElement } from 'react';
import type { DeviceSpec, Value } from '../../emulator';
import type { CatalogueEntry } from '../../emulator/device-editor';
import { actions, useMove } from '../../project';
import { Checkbox, labelOf } from '../../ui';

export interface DrawingProps {
  device: DeviceSpec;
  entry: CatalogueEntry;
}

interface ControlProps extends DrawingProps {
  name: string;
}

export function useControl<Held extends Value>(props: ControlProps): [Held, (value: Held) => void] {
  const { device, entry, name } = props;
  const [shown, setMoved] = useMove((device[name] ?? entry.controls[name].initial) as Held);
  return [
    shown,
    (value) => {
      setMoved(value);
      actions.setControl(device.id, name, value);
    },
  ];
}

export function Control(props: ControlProps): ReactElement | null {
  const [value, move] = useControl(props);
  const spec = props.entry.controls[props.name];
  const label = labelOf(props.name);
  if (spec.kind === 'boolean') {
    return (
      <Checkbox checked={value === true} onChange={move}>
        {label}
      </Checkbox>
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
