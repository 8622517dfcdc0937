import { type ReactElement, useState } from 'react';
import { debugSession } from '../../emulator/debug-session';
import { showProblem, Tabs } from '../../ui';
import { Entry, HexField, Tool } from './controls';
import { type DebuggerSettings, MAX_WATCHES, useDebuggerSettings } from './settings';
import { debug, useDebugger, useLook } from './store';
import { HexSwitch, Values } from './Values';

const TABS: { key: DebuggerSettings['variables']; title: string }[] = [
  { key: 'locals', title: 'Locals and watches' },
  { key: 'globals', title: 'Globals' },
  { key: 'core', title: 'Core registers' },
];
const FLAGS = ['N', 'Z', 'C', 'V', 'Q'];

function setWatches(wanted: string[]): boolean {
  const watches = [...new Set(wanted)];
  const fits = watches.length <= MAX_WATCHES;
  if (fits) useDebuggerSettings.setState({ watches });
  else showProblem('Cannot add the watch', `There can be ${MAX_WATCHES} of them.`);
  return fits;
}

function Locals(): ReactElement {
  const { state } = useDebugger();
  const watches = useDebuggerSettings((settings) => settings.watches);
  return (
    <>
      {state?.stack.length ? (
        <Values label="Locals" roots={{ kind: 'locals' }} empty="The debug data names no locals here." />
      ) : (
        <p className="hint footnote">Locals show while the board is paused. Watches are live.</p>
      )}
      <Entry
        label="Add a watch"
        placeholder="Watch an expression: buffer[3], PORTC_PCR5.MUX, $r0"
        onEnter={(text) => setWatches([...watches, text])}
      />
      <Values
        label="Watches"
        roots={{ kind: 'watches', expressions: watches }}
        onRemove={(removed) => setWatches(watches.filter((watch) => watch !== removed))}
      />
    </>
  );
}

function Globals(): ReactElement {
  const [filter, setFilter] = useState('');
  return (
    <>
      <div className="entry">
        <input
          aria-label="Filter the globals"
          placeholder="Filter by name (the first 200 are listed)"
          value={filter}
          spellCheck={false}
          onChange={({ target }) => setFilter(target.value)}
        />
      </div>
      <Values
        label="Globals"
        roots={{ kind: 'globals', filter }}
        empty={
          filter
            ? 'No global has that in its name.'
            : 'An ELF file with symbols would list its variables here.'
        }
      />
    </>
  );
}

function CoreRegisters(): ReactElement {
  const registers = useLook(() => debugSession.registers()) ?? [];
  const xpsr = new Map(registers).get('xpsr') ?? 0;
  return (
    <div className="core-registers">
      {registers.map(([name, value]) => (
        <div key={name}>
          <span aria-hidden="true">{name}</span>
          <HexField
            label={name}
            value={value}
            bytes={4}
            onWrite={(written) => debug.writeRegister(name, written)}
          />
          <Tool
            icon="lastWrite"
            label={`Who last wrote ${name}?`}
            onClick={() => debug.goToLastWrite(`$${name}`, 0)}
          />
        </div>
      ))}
      <div>
        <span>flags</span>
        <output aria-live="off">
          {FLAGS.map((flag, bit) => ((xpsr >>> (31 - bit)) & 1 ? flag : '-')).join('')}
        </output>
      </div>
    </div>
  );
}

export default function VariablesPanel(): ReactElement {
  const tab = useDebuggerSettings(({ variables }) => variables);
  return (
    <section className="panel debug variables" aria-label="Variables">
      <div className="panel-head">
        <Tabs
          label="Kinds of variable"
          panel="variables"
          tabs={TABS}
          selected={tab}
          onSelect={(variables) => useDebuggerSettings.setState({ variables })}
        />
        {tab !== 'core' && <HexSwitch />}
      </div>
      <div id="variables" className="panel-body" role="tabpanel" aria-label={tab} tabIndex={0}>
        {tab === 'locals' ? <Locals /> : tab === 'globals' ? <Globals /> : <CoreRegisters />}
      </div>
    </section>
  );
}
