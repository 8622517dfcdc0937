import { lazy, type ReactElement, Suspense, useState } from 'react';
import { type Port, startUpEnded, type Status, useFrame, useStatus } from '../../emulator';
import { actions, showDebugger, useDebugging } from '../../project';
import { EMBEDDED, formatCount, optionsFrom, Select, Tabs } from '../../ui';
import { firstPortToSpeak } from './backlog';
import { PlainText } from './PlainText';
import { useTerminalSettings } from './settings';
import './terminal.css';

const Screen = lazy(() => startUpEnded.then(() => import('./Screen')));
const TerminalTools = lazy(() => import('./TerminalTools'));

const ENCODINGS = optionsFrom({
  auto: 'UTF-8 or GBK',
  'utf-8': 'UTF-8',
  gb18030: 'GBK',
  'windows-1252': 'Latin-1',
});

function titleOf(port: Port): string {
  if (port === 'itm') return 'ITM';
  return port === 'semihosting' ? 'Semihosting' : `UART${port}`;
}

function Placeholder(): ReactElement {
  const debugging = useDebugging();
  return (
    <section className="panel terminal-panel" aria-label="Terminal">
      <p className="placeholder">
        A terminal appears here for each UART that the firmware turns on, and for semihosting.
        {!debugging && !EMBEDDED && (
          <button onClick={() => showDebugger(true)}>See what the firmware is doing</button>
        )}
      </p>
    </section>
  );
}

type Line = Status['terminals'][number];

function Hints({ baud }: Line): ReactElement {
  return (
    <>
      <span className="hint way-out">Shift+Tab leaves</span>
      {baud > 0 && <span className="hint baud">{formatCount(Math.round(baud))} baud</span>}
    </>
  );
}

function Sending({ port, waiting }: Line): ReactElement {
  return (
    <>
      <span className="hint baud">{formatCount(waiting)} bytes to go</span>
      <button aria-label="Stop sending" onClick={() => actions.stopSending(port)}>
        Stop
      </button>
    </>
  );
}

async function clear(port: Port): Promise<void> {
  actions.stopSending(port);
  (await import('./port-screen')).screenOf(port).clear();
}

export function TerminalPanel(): ReactElement {
  const terminals = useStatus('terminals');
  const [selected, setSelected] = useState(firstPortToSpeak);
  const encoding = useTerminalSettings((settings) => settings.encoding);
  const [tools, setTools] = useState(false);
  // Until a tab is picked, the first port that speaks is shown.
  useFrame(({ serial }) => {
    if (selected === null && serial.length > 0) setSelected(serial[0].port);
  });
  const shown = terminals.find(({ port }) => port === selected) ?? terminals.at(0);
  if (!shown) return <Placeholder />;
  return (
    <section className="panel terminal-panel" aria-label="Terminal">
      <div className="panel-head">
        <Tabs
          label="Ports"
          panel="terminal"
          tabs={terminals.map(({ port }) => ({ key: port, title: titleOf(port) }))}
          selected={shown.port}
          onSelect={setSelected}
        />
        {shown.waiting > 0 ? <Sending {...shown} /> : <Hints {...shown} />}
        <Select
          label="Encoding"
          value={encoding}
          options={ENCODINGS}
          onChange={(next) => useTerminalSettings.setState({ encoding: next })}
        />
        <button aria-pressed={tools} onClick={() => setTools(!tools)}>
          Tools
        </button>
        <button onClick={() => clear(shown.port)}>Clear</button>
      </div>
      <div id="terminal" className="screen" role="tabpanel" aria-label={titleOf(shown.port)}>
        <Suspense fallback={<PlainText port={shown.port} />}>
          <Screen port={shown.port} showTools={tools || EMBEDDED ? undefined : () => setTools(true)} />
        </Suspense>
      </div>
      <Suspense>{tools && <TerminalTools {...shown} title={titleOf(shown.port)} />}</Suspense>
    </section>
  );
}
