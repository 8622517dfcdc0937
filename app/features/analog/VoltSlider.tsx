import type { ReactElement, ReactNode } from 'react';
import { useMove } from '../../project';
import { formatVolts } from '../../ui';

interface Props {
  name: string;
  label: string;
  /** Null while it leaves its pin alone. */
  wired: number | null;
  max: number;
  children?: ReactNode;
  onMove(volts: number): void;
}

export function VoltSlider({ name, label, wired, max, children, onMove }: Props): ReactElement {
  const [volts, setMoved] = useMove(wired);
  const text = volts === null ? 'open' : formatVolts(volts);
  return (
    <div className="slider" role="group" aria-label={name}>
      <span className="name">{name}</span>
      <input
        type="range"
        aria-label={label}
        aria-valuetext={text}
        max={max}
        step={0.01}
        value={volts ?? 0}
        onChange={({ target }) => {
          setMoved(target.valueAsNumber);
          onMove(target.valueAsNumber);
        }}
      />
      <span className="figure">{text}</span>
      <span className="detail">{children}</span>
    </div>
  );
}
