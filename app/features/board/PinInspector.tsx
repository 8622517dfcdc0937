import type { ReactElement } from 'react';
import { LiveText } from '../../emulator/LiveText';
import type { Frame } from '../../emulator/types';
import { useStatus } from '../../emulator/worker';
import { commands } from '../../project/actions';
import { describePin } from '../../project/pin-text';
import { formatVolts } from '../../ui/format';

const DRIVES = [
  [0, 'Low'],
  [1, 'High'],
  ['z', 'Free'],
] as const;

export function PinInspector({
  selected,
  onSelect,
}: {
  selected: number;
  onSelect(pin: number): void;
}): ReactElement {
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
      <select aria-label="Pin" value={selected} onChange={({ target }) => onSelect(Number(target.value))}>
        {pins.map(({ number, name }) => (
          <option key={number} value={number}>
            {name} ({number})
          </option>
        ))}
      </select>
      <p>{describePin(pin)}</p>
      <LiveText className="level" text={levelText} />
      <div className="row">
        <div className="joined" role="group" aria-label="Drive from outside">
          {DRIVES.map(([value, title]) => (
            <button
              key={value}
              disabled={pin.kind === 'supply'}
              aria-pressed={pin.forced === value}
              onClick={() => commands.setPin(pin.name, value)}
            >
              {title}
            </button>
          ))}
        </div>
        <button aria-pressed={scoped} onClick={() => commands.setScope(pin.name, !scoped)}>
          Scope
        </button>
      </div>
    </div>
  );
}
