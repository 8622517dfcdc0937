import type { ReactElement } from 'react';
import { type Frame, LiveText, useStatus } from '../../emulator';
import { actions, describePin, selectPin } from '../../project';
import { formatVolts, Select } from '../../ui';

const DRIVES = [
  [0, 'Low'],
  [1, 'High'],
  ['z', 'Free'],
] as const;

export function PinInspector({ selected }: { selected: number }): ReactElement {
  const pins = useStatus('pins');
  const pin = pins[selected - 1];
  const scoped = useStatus('scopes').includes(pin.name);
  const levelText = ({ activity, volts }: Frame): string => {
    const level = activity[selected - 1];
    if (level === 'floating' || level === 'toggling') return level;
    const digital = pin.direction === 'input' || pin.direction === 'output';
    return (digital ? `${level}, ` : '') + formatVolts(volts[selected - 1]);
  };
  return (
    <div className="inspector" role="group" aria-label="Selected pin">
      <Select
        label="Pin"
        value={selected}
        options={pins.map(({ number, name }) => [number, `${name} (${number})`] as const)}
        onChange={selectPin}
      />
      <p>{describePin(pin)}</p>
      <LiveText className="level" text={levelText} />
      <div className="row">
        <div className="joined" role="group" aria-label="Drive from outside">
          {DRIVES.map(([value, title]) => (
            <button
              key={value}
              disabled={pin.kind === 'supply'}
              aria-pressed={pin.forced === value}
              onClick={() => actions.setPin(pin.name, value)}
            >
              {title}
            </button>
          ))}
        </div>
        <button aria-pressed={scoped} onClick={() => actions.setScope(pin.name, !scoped)}>
          Scope
        </button>
      </div>
    </div>
  );
}
