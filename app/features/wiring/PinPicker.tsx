import type { ReactElement } from 'react';
import { useStatus } from '../../emulator';
import type { CataloguePin } from '../../emulator/device-editor';
import { signalPins } from '../../project';
import { Field } from '../../ui';

interface Props {
  pin: CataloguePin;
  /** The chip's pin, or empty for none. */
  value: string;
  /** By the chip's pin, what else is on it. */
  users: Map<string, string[]>;
  onPick(pin: string): void;
}

export function PinPicker({ pin: { role, optional, offers }, value, users, onPick }: Props): ReactElement {
  const pins = signalPins(useStatus('pins')).sort(
    (a, b) => Number(a.kind !== 'port') - Number(b.kind !== 'port'),
  );
  const suited = new Set(offers.map(({ pin }) => pin));
  const options = (right: boolean): ReactElement[] =>
    pins
      .filter(({ name }) => suited.has(name) === right)
      .map(({ name, used, function: current }) => {
        const functions = offers.filter(({ pin }) => pin === name).map((offer) => offer.function);
        const firmware = used ? [current === name || functions.includes(current) ? 'firmware' : current] : [];
        const inUse = [...(users.get(name) ?? []), ...firmware];
        return (
          <option key={name} value={name}>
            {[...new Set([name, ...functions])].join(' · ')}
            {inUse.length > 0 && ` (in use: ${inUse.join(', ')})`}
          </option>
        );
      });
  return (
    <Field label={role === 'pin' ? 'Pin' : `Pin ${role.toUpperCase()}`}>
      {(id) => (
        <select id={id} value={value} onChange={({ target }) => onPick(target.value)}>
          {optional && <option value="">Not connected</option>}
          {suited.size > 0 && <optgroup label="With the right function">{options(true)}</optgroup>}
          <optgroup label={suited.size > 0 ? 'Other pins' : 'Any pin'}>{options(false)}</optgroup>
        </select>
      )}
    </Field>
  );
}
