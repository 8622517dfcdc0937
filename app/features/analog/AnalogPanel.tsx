import { lazy, type ReactElement, Suspense } from 'react';
import type { DeviceSpec } from '../../emulator/types';
import { useStatus } from '../../emulator/worker';
import { commands } from '../../project/actions';
import { LastConversion } from './LastConversion';
import { VoltSlider } from './VoltSlider';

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
      onMove={(next) => commands.setControl(id, 'volts', next)}
    >
      <LastConversion pin={pins.pin} />
    </VoltSlider>
  );
}

function GeneratorPicker({ taken }: { taken: string[] }): ReactElement {
  const pins = useStatus('pins').filter(
    ({ name, analogInputs }) => analogInputs.length > 0 && !taken.includes(name),
  );
  return (
    <select
      aria-label="Add a signal generator"
      value=""
      onChange={({ target }) => commands.addGenerator(target.value)}
    >
      <option value="" disabled>
        Add a signal generator…
      </option>
      {pins.map(({ name, analogInputs }) => (
        <option key={name} value={name}>
          {[...new Set([name, ...analogInputs])].join(' · ')}
        </option>
      ))}
    </select>
  );
}

export function AnalogPanel(): ReactElement {
  const devices = useStatus('devices');
  const generators = devices.filter(({ type }) => type === 'generator');
  const generated = generators.map(({ pins }) => pins.pin);
  const sliders = devices.filter(({ type, pins }) => type === 'slider' && !generated.includes(pins.pin));
  return (
    <div className="analog-panel">
      <div className="section-head">
        <h2>Analog inputs</h2>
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
        onMove={commands.setSupply}
      >
        <span className="hint">with VDDA and VREFH</span>
      </VoltSlider>
    </div>
  );
}
