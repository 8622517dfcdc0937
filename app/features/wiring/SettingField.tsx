import { type ReactElement, useId } from 'react';
import type { ValueSpec } from '../../emulator/device-editor';
import type { Value } from '../../emulator/types';
import { hexDigits } from '../../ui/format';
import { labelOf } from '../devices/words';

interface Props {
  name: string;
  spec: ValueSpec;
  value: Value;
  onChange(value: Value): void;
}

const MAX_LISTED_ADDRESSES = 16;

function choicesOf(name: string, spec: ValueSpec): readonly string[] | null {
  if (spec.kind === 'choice') return spec.choices;
  if (name !== 'address' || spec.kind !== 'number' || spec.max - spec.min >= MAX_LISTED_ADDRESSES)
    return null;
  return Array.from({ length: spec.max - spec.min + 1 }, (_, index) => String(spec.min + index));
}

/** It passes on what was typed. The worker checks it, as it checks a board file. */
export function SettingField({ name, spec, value, onChange }: Props): ReactElement {
  const id = useId();
  if (spec.kind === 'boolean') {
    return (
      <label className="check">
        <input type="checkbox" checked={value === true} onChange={({ target }) => onChange(target.checked)} />
        {labelOf(name)}
      </label>
    );
  }
  const choices = choicesOf(name, spec);
  const unit = spec.kind === 'number' && spec.unit ? ` (${spec.unit})` : '';
  return (
    <div className="stacked">
      <label htmlFor={id}>{labelOf(name) + unit}</label>
      {choices ? (
        <select id={id} value={String(value)} onChange={({ target }) => onChange(target.value)}>
          {choices.map((choice) => (
            <option key={choice} value={choice}>
              {spec.kind === 'number' ? `0x${hexDigits(Number(choice), 2)}` : choice}
            </option>
          ))}
        </select>
      ) : (
        <input
          id={id}
          value={String(value ?? '')}
          placeholder={spec.initial === null ? 'not set' : undefined}
          onChange={({ target }) =>
            onChange(target.value === '' && spec.initial === null ? null : target.value)
          }
        />
      )}
    </div>
  );
}
