import { type ReactElement, useId, useState } from 'react';
import type { DeviceSpec } from '../../emulator/types';
import { commands } from '../../project/actions';
import { rateAfterReshaping } from '../../project/generator-rates';
import { useMove } from '../../project/use-move';
import { FileButton } from '../../ui/FileButton';
import { withUnit } from '../../ui/format';
import { Icon } from '../../ui/Icon';
import { LastConversion } from './LastConversion';

const SHAPES = { sine: 'Sine', square: 'Square', ramp: 'Ramp', noise: 'Noise', samples: 'WAV file' };

interface NumberProps {
  device: DeviceSpec;
  control: string;
  label: string;
  min: number;
  max: number;
}

/** Applies each valid value as it is typed. Other text stays until the field loses focus. */
function NumberField({ device, control, label, min, max }: NumberProps): ReactElement {
  const id = useId();
  const [value, setMoved] = useMove(Number(device[control]));
  const [typed, setTyped] = useState<{ text: string; valid: boolean } | null>(null);
  if (typed?.valid && Number(typed.text) !== value) setTyped(null);
  return (
    <div className="stacked">
      <label htmlFor={id}>{label}</label>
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
          commands.setControl(device.id, control, target.valueAsNumber);
        }}
      />
    </div>
  );
}

function reshape(device: DeviceSpec, shape: string): void {
  const hz = rateAfterReshaping(device, shape);
  if (hz !== device.hz) commands.setControl(device.id, 'hz', hz);
  commands.setControl(device.id, 'shape', shape);
}

export default function Generator({ device }: { device: DeviceSpec }): ReactElement {
  const { id, pins, shape } = device;
  const shapeId = useId();
  const sampleCount = Number(device.samples);
  const rateLabel = shape === 'noise' || shape === 'samples' ? 'Rate, Hz' : 'Frequency, Hz';
  return (
    <div className="generator" role="group" aria-label={`Generator on ${pins.pin}`}>
      <div className="row">
        <span className="name">{pins.pin}</span>
        <LastConversion pin={pins.pin} />
        <button
          className="quiet"
          aria-label={`Remove the generator on ${pins.pin}`}
          onClick={() => commands.removeDevice(id)}
        >
          <Icon name="close" />
        </button>
      </div>
      <div className="settings">
        <div className="stacked">
          <label htmlFor={shapeId}>Shape</label>
          <select id={shapeId} value={String(shape)} onChange={({ target }) => reshape(device, target.value)}>
            {Object.entries(SHAPES).map(([value, title]) => (
              <option key={value} value={value}>
                {title}
              </option>
            ))}
          </select>
        </div>
        <NumberField device={device} control="hz" label={rateLabel} min={0.01} max={1e6} />
        <NumberField device={device} control="amplitude" label="Amplitude, V" min={0} max={3.3} />
        <NumberField device={device} control="offset" label="Offset, V" min={0} max={3.3} />
        {shape === 'noise' && (
          <NumberField device={device} control="seed" label="Seed" min={0} max={2 ** 32 - 1} />
        )}
        {shape === 'samples' && (
          <FileButton accept=".wav,audio/wav" onPick={(file) => commands.playWav(id, file)}>
            Open WAV
          </FileButton>
        )}
      </div>
      {shape === 'samples' && (
        <p className="hint">
          {sampleCount > 0 &&
            `${sampleCount.toLocaleString('en')} samples, ${withUnit(sampleCount / Number(device.hz), 's')}, in a loop. `}
          Channels are mixed, and a long file is cut to its first 262,144 samples.
        </p>
      )}
    </div>
  );
}
