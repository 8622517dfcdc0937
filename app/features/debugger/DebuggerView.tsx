import type { ReactElement } from 'react';
import { Tabs } from '../../ui';
import { ChecksPane } from './ChecksPane';
import { ClocksPane, InterruptsPane, ModulesPane } from './ChipPanes';
import { CodePane } from './CodePane';
import { MemoryPane } from './MemoryPane';
import { ProfilePane } from './ProfilePane';
import { PANE_NAMES, useDebuggerSettings } from './settings';
import { Steps } from './Steps';
import { Breakpoints, CallStack } from './Stops';
import { useDebugger } from './store';
import './debugger.css';
import './panes.css';

const PANES = {
  Code: CodePane,
  Memory: MemoryPane,
  Modules: ModulesPane,
  Interrupts: InterruptsPane,
  Clocks: ClocksPane,
  Profile: ProfilePane,
  Checks: ChecksPane,
};

const TABS = PANE_NAMES.map((key) => ({ key, title: key }));

export default function DebuggerView(): ReactElement {
  const state = useDebugger((debugging) => debugging.state);
  const name = useDebuggerSettings(({ pane }) => pane);
  const Pane = PANES[name];
  return (
    <div className="debug debugger">
      <section className="panel main" aria-label="Debugger">
        <Steps />
        <div className="panel-head">
          <Tabs
            label="Debugger’s views"
            panel="debugger-pane"
            tabs={TABS}
            selected={name}
            onSelect={(pane) => useDebuggerSettings.setState({ pane })}
          />
        </div>
        <div id="debugger-pane" className="pane" role="tabpanel" aria-label={name}>
          {state ? <Pane state={state} /> : <p className="placeholder">Reading the debug data…</p>}
        </div>
      </section>
      {state && <CallStack state={state} />}
      {state && <Breakpoints state={state} />}
    </div>
  );
}
