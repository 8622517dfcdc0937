import type { ReactElement } from 'react';
import type { Value } from '../../emulator';
import type { ValueSpec } from '../../emulator/device-editor';
import { Checkbox, Field, hexDigits, labelOf, type Options, optionsOf, Select } from '../../ui';

interface Props {
  name: string;
  spec: ValueSpec;
  value: Value;
  onChange(value: Value): void;
}

const MAX_LISTED_ADDRESSES = 16;

function choicesOf(name: string, spec: ValueSpec): Options<string> | null {
  if (spec.kind === 'choice') return optionsOf(spec.choices);
  if (name !== 'address' || spec.kind !== 'number' || spec.max - spec.min >= MAX_LISTED_ADDRESSES)
    return null;
  const addresses = Array.from({ length: spec.max - spec.min + 1 }, (_, index) => spec.min + index);
  return addresses.map((address) => [String(address), `0x${hexDigits(address, 2)}`]);
}

/** It passes on what was typed. The worker checks it, as it checks a board file. */
export function SettingField({ name, spec, value, onChange }: Props): ReactElement {
  if (spec.kind === 'boolean') {
    return (
      <Checkbox checked={value === true} onChange={onChange}>
        {labelOf(name)}
      </Checkbox>
    );
  }
  const choices = choicesOf(name, spec);
  const unit = spec.kind === 'number' && spec.unit ? ` (${spec.unit})` : '';
  return (
    <Field label={labelOf(name) + unit}>
      {(id) =>
        choices ? (
          <Select id={id} value={String(value)} options={choices} onChange={onChange} />
        ) : (
          <input
            id={id}
            value={String(value ?? '')}
            placeholder={spec.initial === null ? 'not set' : undefined}
            onChange={({ target }) =>
              onChange(target.value === '' && spec.initial === null ? null : target.value)
            }
          />
        )
      }
    </Field>
  );
}
