// Modules, interrupts and clocks.
import { type ReactElement, useState } from 'react';
import { type ClockView, debugSession } from '../../emulator/debug-session';
import { Checkbox, formatAddress, optionsOf, Select, withUnit } from '../../ui';
import { Figures } from './controls';
import { useDebuggerSettings } from './settings';
import { useLook } from './store';
import { HexSwitch, Values } from './Values';

const FIRST_IRQ = 16;

export function ModulesPane(): ReactElement {
  const modules = useLook(() => debugSession.modules()) ?? [];
  const name = useDebuggerSettings(({ module }) => module);
  const gate = modules.find((module) => module.name === name)?.closedGate;
  return (
    <div className="pane">
      <div className="bar">
        <Select
          label="Module"
          value={name}
          options={optionsOf(modules.map((module) => module.name))}
          onChange={(module) => useDebuggerSettings.setState({ module })}
        />
        <span className="hint">
          {gate ? `Its clock is off: ${gate} is 0.` : 'Looking changes nothing. Click a value to change it.'}
        </span>
        <HexSwitch />
      </div>
      <div className="panel-body">
        <Values key={name} label={`Registers of ${name}`} roots={{ kind: 'module', name }} />
      </div>
    </div>
  );
}

export function InterruptsPane(): ReactElement {
  const exceptions = useLook(() => debugSession.exceptions()) ?? [];
  const [all, setAll] = useState(false);
  const states = ['enabled', 'asserted', 'pending', 'active'] as const;
  return (
    <div className="pane">
      <Checkbox className="bar" checked={all} onChange={setAll}>
        Also those that are off and quiet
      </Checkbox>
      <div className="panel-body" tabIndex={0}>
        <Figures
          label="The NVIC"
          names="Exception"
          numbers={['Vector', 'IRQ', 'Priority']}
          others={['State', 'Handler']}
        >
          {exceptions
            .filter((entry) => all || states.some((state) => entry[state]))
            .map((entry) => (
              <tr key={entry.exception}>
                <th scope="row">{entry.name}</th>
                <td className="number">{entry.exception}</td>
                <td className="number">{entry.exception >= FIRST_IRQ && entry.exception - FIRST_IRQ}</td>
                <td className="number">{entry.priority}</td>
                <td className={entry.active || entry.pending ? 'busy' : undefined}>
                  {[...(entry.enabled ? [] : ['off']), ...states.filter((state) => entry[state])].join(', ')}
                </td>
                <td>{entry.handler.function ?? formatAddress(entry.handler.address)}</td>
              </tr>
            ))}
        </Figures>
      </div>
    </div>
  );
}

function Branches({ clocks, source }: { clocks: ClockView[]; source?: string }): ReactElement | null {
  const branches = clocks.filter(({ hz, from }) => hz > 0 && from?.name === source);
  if (branches.length === 0) return null;
  return (
    <ul>
      {branches.map(({ name, hz, from }) => (
        <li key={name}>
          {from && <span className="ratio">{from.ratio}</span>}
          <span className="clock">
            {name} <strong>{withUnit(hz, 'Hz', 5)}</strong>
          </span>
          <Branches clocks={clocks} source={name} />
        </li>
      ))}
    </ul>
  );
}

export function ClocksPane(): ReactElement | null {
  const tree = useLook(() => debugSession.clocks());
  if (!tree) return null;
  const stopped = tree.clocks.filter(({ hz }) => hz === 0).map(({ name }) => name);
  return (
    <div className="pane">
      <p className="bar">
        <span>
          MCG mode <strong className="name">{tree.mode}</strong>
        </span>
        {stopped.length > 0 && <span className="hint">Stopped: {stopped.join(', ')}</span>}
      </p>
      <figure className="panel-body clock-tree" aria-label="Clock tree" tabIndex={0}>
        <Branches clocks={tree.clocks} />
      </figure>
    </div>
  );
}
