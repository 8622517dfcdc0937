import { lazy, type ReactElement, Suspense } from 'react';
import { type DeviceSpec, useStatus } from '../../emulator';
import { actions, generatedPins } from '../../project';
import { Select } from '../../ui';
import { LastConversion } from './LastConversion';
import { VoltSlider } from './VoltSlider';
import './analog.css';

const Generator = lazy(() => import('./Generator'));

const RAIL_VOLTS = 3.3;
/** The data sheet's highest operating voltage. */
const MAX_SUPPLY_VOLTS = 3.6;

function Slider({ device: { id, pins, volts } }: { device: DeviceSpec }): ReactElement {
  return (
    <VoltSlider
      name={pins.pin}
      label={`Slider on ${pins.pin}`}
      wired={volts as number | null}
      max={RAIL_VOLTS}
      onMove={(next) => actions.setControl(id, 'volts', next)}
    >
      <LastConversion pin={pins.pin} />
    </VoltSlider>
  );
}

function GeneratorPicker({ taken }: { taken: string[] }): ReactElement {
  const options = useStatus('pins')
    .filter(({ name, analogInputs }) => analogInputs.length > 0 && !taken.includes(name))
    .map(({ name, analogInputs }) => [name, [...new Set([name, ...analogInputs])].join(' · ')] as const);
  return (
    <Select
      label="Add a signal generator"
      prompt="Add a signal generator…"
      options={options}
      onChange={actions.addGenerator}
    />
  );
}

export function AnalogPanel(): ReactElement {
  const devices = useStatus('devices');
  const generators = devices.filter(({ type }) => type === 'generator');
  const generated = generatedPins(devices);
  const sliders = devices.filter(({ type, pins }) => type === 'slider' && !generated.includes(pins.pin));
  return (
    <div className="analog-panel">
      <div className="section-head">
        <h2 className="eyebrow">Analog inputs</h2>
        <GeneratorPicker taken={generated} />
      </div>
      <Suspense>
        {generators.map((device) => (
          <Generator key={device.id} device={device} />
        ))}
      </Suspense>
      {sliders.map((device) => (
        <Slider key={device.id} device={device} />
      ))}
      <VoltSlider
        name="VDD"
        label="Supply on VDD"
        wired={useStatus('supplyVolts')}
        max={MAX_SUPPLY_VOLTS}
        onMove={actions.setSupply}
      >
        <span className="hint">with VDDA and VREFH</span>
      </VoltSlider>
    </div>
  );
}
