import type { ReactElement, ReactNode } from 'react';
import { type Frame, LiveText, useStatus } from '../../emulator';
import { actions } from '../../project';
import { formatCount, formatSeconds, Icon, optionsOf, Select, withUnit } from '../../ui';
import { AutoReasons, CrystalSelect, PartSelect } from './ChipChoices';
import './toolbar.css';

const RATES = [1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.25, 0.5, 1, 2, 10, 100, Infinity];

function rateTitle(rate: number): string {
  if (rate === 1 || rate === Infinity) return rate === 1 ? 'Real time' : 'Unlimited';
  return rate < 1 ? `1/${formatCount(1 / rate)}` : `${rate}×`;
}

interface ReadoutProps {
  label: string;
  /** The room for the value. */
  characters: number;
  children: ReactNode;
}

function Readout({ label, characters, children }: ReadoutProps): ReactElement {
  return (
    <div className="readout" role="group" aria-label={label}>
      <span className="eyebrow" aria-hidden="true">
        {label}
      </span>
      <strong style={{ minWidth: `${characters}ch` }}>{children}</strong>
    </div>
  );
}

function speedText({ speed }: Frame): string {
  if (speed === null) return '–';
  if (speed < 0.001) return `${speed.toExponential(0)}×`;
  return `${speed >= 0.1 ? speed.toFixed(speed < 100 ? 2 : 0) : speed.toPrecision(2)}×`;
}

function Readouts(): ReactElement {
  const { cause, count } = useStatus('lastReset');
  const [running, coreHz] = [useStatus('running'), useStatus('coreHz')];
  return (
    <div className="readouts">
      <Readout label="Virtual time" characters={11}>
        <LiveText text={({ seconds }) => formatSeconds(seconds)} />
      </Readout>
      <Readout label="Core clock" characters={10}>
        {coreHz > 0 ? withUnit(coreHz, 'Hz') : 'stopped'}
      </Readout>
      <Readout label="Speed" characters={7}>
        {running ? <LiveText text={speedText} /> : 'paused'}
      </Readout>
      <Readout label="Power mode" characters={5}>
        {useStatus('powerMode')}
      </Readout>
      <Readout label="Last reset" characters={15}>
        {cause}
        {count > 1 && <small> #{count}</small>}
      </Readout>
    </div>
  );
}

export function Toolbar(): ReactElement {
  const running = useStatus('running');
  return (
    <section className="toolbar" aria-label="Run control">
      <div className="joined">
        <button className="run" onClick={running ? actions.pause : actions.run}>
          <Icon name={running ? 'pause' : 'run'} /> {running ? 'Pause' : 'Run'}
        </button>
        <button onClick={actions.reset}>
          <Icon name="reset" /> Reset
        </button>
        <button onClick={actions.powerCycle}>
          <Icon name="power" /> Power cycle
        </button>
      </div>
      <Select
        label="Pace"
        title="Pace: virtual over real time"
        value={useStatus('rate')}
        options={optionsOf(RATES, rateTitle)}
        onChange={actions.setRate}
      />
      <PartSelect />
      <CrystalSelect />
      <AutoReasons />
      <Readouts />
    </section>
  );
}
