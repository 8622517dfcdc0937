import type { ReactElement, ReactNode } from 'react';
import { LiveText } from '../../emulator/LiveText';
import type { CrystalSetting, Frame } from '../../emulator/types';
import { useStatus } from '../../emulator/worker';
import { commands } from '../../project/actions';
import { configureChip } from '../../project/opening';
import { formatSeconds, withUnit } from '../../ui/format';
import { Icon } from '../../ui/Icon';
import { SpeedSelect } from './SpeedSelect';

const CRYSTALS: CrystalSetting[] = [
  'auto',
  null,
  32_768,
  4e6,
  8e6,
  10e6,
  12e6,
  16e6,
  20e6,
  24e6,
  25e6,
  32e6,
  48e6,
  50e6,
];

function PartSelect(): ReactElement {
  const [part, partName, partNames] = [useStatus('part'), useStatus('partName'), useStatus('partNames')];
  return (
    <div className="field">
      <label htmlFor="part">Part</label>
      <select
        id="part"
        value={part === 'auto' ? part : partName}
        onChange={({ target }) => void configureChip({ part: target.value })}
      >
        <option value="auto">{part === 'auto' ? `Auto: ${partName}` : 'Auto'}</option>
        {partNames.map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
    </div>
  );
}

function CrystalSelect(): ReactElement {
  const [crystal, inferred] = [useStatus('crystal'), useStatus('crystalHz')];
  const choices = CRYSTALS.includes(crystal) ? CRYSTALS : [...CRYSTALS, crystal];
  const title = (choice: CrystalSetting): string => {
    if (choice !== 'auto') return choice === null ? 'None' : withUnit(choice, 'Hz', 6);
    return crystal === 'auto' && inferred !== null ? `Auto: ${title(inferred)}` : 'Auto';
  };
  return (
    <div className="field">
      <label htmlFor="crystal">Crystal</label>
      <select
        id="crystal"
        value={String(crystal)}
        onChange={({ target }) => void configureChip({ crystal: choices[target.selectedIndex] })}
      >
        {choices.map((choice) => (
          <option key={String(choice)} value={String(choice)}>
            {title(choice)}
          </option>
        ))}
      </select>
    </div>
  );
}

/** Why Auto chose as it did. */
function AutoReasons(): ReactElement | null {
  const [reasons, partName, crystalHz] = [
    useStatus('reasons'),
    useStatus('partName'),
    useStatus('crystalHz'),
  ];
  const otherMask = partName.endsWith('Z') ? partName.slice(0, -1) : `${partName}Z`;
  const crystal = reasons.crystal !== null && crystalHz !== null;
  if (reasons.part === null && !crystal) return null;
  return (
    <p className="reasons">
      {reasons.part !== null && (
        <span>
          {partName}, because {reasons.part}.{' '}
          <button onClick={() => void configureChip({ part: otherMask })}>Use {otherMask}</button>
        </span>
      )}
      {crystal && (
        <span>
          {withUnit(crystalHz, 'Hz', 6)}, because {reasons.crystal}.
        </span>
      )}
    </p>
  );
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
      <span aria-hidden="true">{label}</span>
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
        <button className="run" onClick={running ? commands.pause : commands.run}>
          <Icon name={running ? 'pause' : 'run'} /> {running ? 'Pause' : 'Run'}
        </button>
        <button onClick={commands.reset}>
          <Icon name="reset" /> Reset
        </button>
        <button onClick={commands.powerCycle}>
          <Icon name="power" /> Power cycle
        </button>
      </div>
      <SpeedSelect />
      <PartSelect />
      <CrystalSelect />
      <AutoReasons />
      <Readouts />
    </section>
  );
}
