import { type ReactElement, useState } from 'react';
import type { DeviceSpec } from '../../emulator';
import { actions, useMove } from '../../project';
import { rateAfterReshaping } from '../../project/generator-rates';
import { CloseButton, Field, FileButton, formatCount, optionsFrom, Select, withUnit } from '../../ui';
import { LastConversion } from './LastConversion';

const SHAPES = optionsFrom({
  sine: 'Sine',
  square: 'Square',
  ramp: 'Ramp',
  noise: 'Noise',
  samples: 'WAV file',
});

interface NumberProps {
  device: DeviceSpec;
  control: string;
  label: string;
  min: number;
  max: number;
}

/** Applies each valid value as it is typed. Other text stays until the field loses focus. */
function NumberField({ device, control, label, min, max }: NumberProps): ReactElement {
  const [value, setMoved] = useMove(Number(device[control]));
  const [typed, setTyped] = useState<{ text: string; valid: boolean } | null>(null);
  if (typed?.valid && Number(typed.text) !== value) setTyped(null);
  return (
    <Field label={label}>
      {(id) => (
        <input
          id={id}
          type="number"
          required
          step="any"
          min={min}
          max={max}
          title={`From ${min} to ${max}`}
          value={typed?.text ?? String(value)}
          onBlur={() => setTyped(null)}
          onChange={({ target }) => {
            setTyped({ text: target.value, valid: target.validity.valid });
            if (!target.validity.valid) return;
            setMoved(target.valueAsNumber);
            actions.setControl(device.id, control, target.valueAsNumber);
          }}
        />
      )}
    </Field>
  );
}

function reshape(device: DeviceSpec, shape: string): void {
  const hz = rateAfterReshaping(device, shape);
  if (hz !== device.hz) actions.setControl(device.id, 'hz', hz);
  actions.setControl(device.id, 'shape', shape);
}

export default function Generator({ device }: { device: DeviceSpec }): ReactElement {
  const { id, pins, shape } = device;

  const sampleCount = Number(device.samples);
  const rateLabel = shape === 'noise' || shape === 'samples' ? 'Rate, Hz' : 'Frequency, Hz';
  return (
    <div className="generator" role="group" aria-label={`Generator on ${pins.pin}`}>
      <div className="row">
        <span className="name">{pins.pin}</span>
        <LastConversion pin={pins.pin} />
        <CloseButton label={`Remove the generator on ${pins.pin}`} onClick={() => actions.removeDevice(id)} />
      </div>
      <div className="settings">
        <Field label="Shape">
          {(field) => (
            <Select
              id={field}
              value={String(shape)}
              options={SHAPES}
              onChange={(next) => reshape(device, next)}
            />
          )}
        </Field>
        <NumberField device={device} control="hz" label={rateLabel} min={0.01} max={1e6} />
        <NumberField device={device} control="amplitude" label="Amplitude, V" min={0} max={3.3} />
        <NumberField device={device} control="offset" label="Offset, V" min={0} max={3.3} />
        {shape === 'noise' && (
          <NumberField device={device} control="seed" label="Seed" min={0} max={2 ** 32 - 1} />
        )}
        {shape === 'samples' && (
          <FileButton accept=".wav,audio/wav" onPick={(file) => actions.playWav(id, file)}>
            Open WAV
          </FileButton>
        )}
      </div>
      {shape === 'samples' && (
        <p className="hint">
          {sampleCount > 0 &&
            `${formatCount(sampleCount)} samples, ${withUnit(sampleCount / Number(device.hz), 's')}, in a loop. `}
          Channels are mixed, and a long file is cut to its first 262,144 samples.
        </p>
      )}
    </div>
  );
}
