import { type ReactElement, useState } from 'react';
import type { DecoderSpec } from '../../emulator/instruments';
import { Choice, CloseButton, optionsFrom, optionsOf, Select } from '../../ui';
import { KIND_NAMES } from './buses';
import { BAUD } from './store';

const PIN_CAPTIONS: Record<string, string> = {
  line: 'Line',
  clock: 'Clock',
  data: 'Data',
  select: 'Select',
  scl: 'SCL',
  sda: 'SDA',
};
const PARITIES = optionsFrom({ none: '8N1', even: '8E1', odd: '8O1' });
const MODES = optionsOf([0, 1, 2, 3], (mode) => `Mode ${mode}`);
const WIDTHS = Array.from({ length: 13 }, (_, index) => [index + 4, `${index + 4} bits`] as const);

interface Props {
  decoder: DecoderSpec;
  number: number;
  pins: string[];
  /** Null removes it. */
  onChange(decoder: DecoderSpec | null): void;
}

export function DecoderForm({ decoder, number, pins, onChange }: Props): ReactElement {
  const name = `${KIND_NAMES[decoder.kind]} decoder ${number}`;
  /** A rate that is being typed, and is not yet valid. */
  const [draft, setDraft] = useState<string | null>(null);
  const options = optionsOf(pins);
  return (
    <div className="decoder" role="group" aria-label={name}>
      <div className="controls">
        <strong>
          {number} {KIND_NAMES[decoder.kind]}
        </strong>
        {Object.entries(decoder.pins).map(([role, pin]) => (
          <Choice
            key={role}
            label={PIN_CAPTIONS[role]}
            caption={PIN_CAPTIONS[role]}
            value={pin}
            options={role === 'select' ? [['', 'None'], ...options] : options}
            onChange={(next) =>
              onChange({ ...decoder, pins: { ...decoder.pins, [role]: next } } as DecoderSpec)
            }
          />
        ))}
        {'baud' in decoder && (
          <label className="choice">
            <input
              type="number"
              required
              {...BAUD}
              value={draft ?? decoder.baud}
              onBlur={() => setDraft(null)}
              onChange={({ target }) => {
                setDraft(target.validity.valid ? null : target.value);
                if (target.validity.valid) onChange({ ...decoder, baud: target.valueAsNumber });
              }}
            />
            <span>bit/s</span>
          </label>
        )}
        {decoder.kind === 'uart' && (
          <Select
            label="Format"
            value={decoder.parity}
            options={PARITIES}
            onChange={(parity) => onChange({ ...decoder, parity })}
          />
        )}
        {decoder.kind === 'spi' && (
          <>
            <Select
              label="Mode"
              value={decoder.mode}
              options={MODES}
              onChange={(mode) => onChange({ ...decoder, mode })}
            />
            <Select
              label="Word"
              value={decoder.bits}
              options={WIDTHS}
              onChange={(bits) => onChange({ ...decoder, bits })}
            />
          </>
        )}
        <CloseButton className="push" label={`Remove ${name}`} onClick={() => onChange(null)} />
      </div>
      <p className="decoded" role="group" aria-label="Decoded words" tabIndex={0} />
    </div>
  );
}
