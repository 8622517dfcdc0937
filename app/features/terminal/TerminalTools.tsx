import { type ReactElement, useEffect, useRef, useState } from 'react';
import type { Port, Status } from '../../emulator';
import { actions } from '../../project';
import { attempt, FileButton, formatBytes, formatCount, optionsFrom, saveFile, Select } from '../../ui';
import { Plotter } from './Plotter';
import { screenOf, SEARCHED_LINES } from './port-screen';
import { selectMatch } from './search';
import { canBridge, openBridge, useBridges } from './serial-bridge';
import { useTerminalSettings } from './settings';
import './terminal-tools.css';

const MAX_FILE_BYTES = 256 * 1024;
const LINE_ENDS = optionsFrom({ '\r': 'CR', '\n': 'LF', '\r\n': 'CR LF' });
const PACES = optionsFrom({ line: 'By line', full: 'At once' });

async function sendFile(port: Port, file: File): Promise<void> {
  if (file.size > MAX_FILE_BYTES)
    throw new Error(`At most ${formatBytes(MAX_FILE_BYTES)} can wait for a port.`);
  actions.sendSerial(port, new Uint8Array(await file.arrayBuffer()), useTerminalSettings.getState().pace);
}

type Switch = 'hex' | 'stamps' | 'plot' | 'echo';

function Toggle({ setting, children }: { setting: Switch; children: string }): ReactElement {
  const on = useTerminalSettings((settings) => settings[setting]);
  return (
    <button aria-pressed={on} onClick={() => useTerminalSettings.setState({ [setting]: !on })}>
      {children}
    </button>
  );
}

function Search({ port }: { port: Port }): ReactElement {
  const [result, setResult] = useState('');
  const latestQuery = useRef('');
  useEffect(() => {
    const screen = screenOf(port);
    const stopListening = screen.onRedraw(() => setResult(''));
    return () => {
      stopListening();
      screen.holdRecentLines();
    };
  }, [port]);
  async function find(query: string, direction: -1 | 0 | 1): Promise<void> {
    const screen = screenOf(port);
    latestQuery.current = query;
    if (query === '') screen.holdRecentLines();
    else await screen.holdWholeLog();
    if (query !== latestQuery.current) return;
    const found = selectMatch(screen.terminal, query, direction);
    setResult(found && screen.full ? `${found} in the last ${formatCount(SEARCHED_LINES)} lines` : found);
  }
  return (
    <>
      <input
        type="search"
        aria-label="Search the terminal"
        placeholder="Search"
        title="Enter finds the match before, and Shift+Enter the one after"
        onChange={({ target }) => find(target.value, 0)}
        onKeyDown={({ key, shiftKey, currentTarget }) =>
          key === 'Enter' && void find(currentTarget.value, shiftKey ? 1 : -1)
        }
      />
      <span className="hint" role="status" aria-label="Matches">
        {result}
      </span>
    </>
  );
}

function Bridge({ uart, baud }: { uart: number; baud: number }): ReactElement {
  const bridge = useBridges((bridges) => bridges[uart]);
  return (
    <button
      aria-pressed={Boolean(bridge)}
      title="Join this UART to a serial port of this computer"
      onClick={() => (bridge ? bridge.close() : void openBridge(uart, baud))}
    >
      {bridge ? 'Bridged' : 'Bridge'}
    </button>
  );
}

function LineErrors({ uart }: { uart: number }): ReactElement | null {
  const errors = useBridges((bridges) => bridges[uart]?.errors);
  if (!errors?.count) return null;
  return (
    <span className="hint" role="status" aria-label="Line errors">
      Line errors: {errors.count}, last {errors.last}
    </span>
  );
}

type Props = Status['terminals'][number] & { title: string };

export default function TerminalTools({ port, baud, title }: Props): ReactElement {
  const { lineEnd, pace, plot } = useTerminalSettings();
  const uart = typeof port === 'number' ? port : null;
  return (
    <>
      {plot && <Plotter key={port} port={port} />}
      <div className="tool-panel terminal-tools" role="group" aria-label="Terminal tools">
        <div className="controls">
          <div className="joined">
            <Toggle setting="hex">Hex</Toggle>
            <Toggle setting="stamps">Times</Toggle>
            <Toggle setting="plot">Plot</Toggle>
            {uart !== null && <Toggle setting="echo">Echo</Toggle>}
          </div>
          {uart !== null && (
            <>
              <Select
                label="Enter sends"
                value={lineEnd}
                options={LINE_ENDS}
                onChange={(lineEnd) => useTerminalSettings.setState({ lineEnd })}
              />
              <Select
                label="Send pastes and files"
                value={pace}
                options={PACES}
                onChange={(pace) => useTerminalSettings.setState({ pace })}
              />
            </>
          )}
          <Search key={port} port={port} />
          {uart !== null && <LineErrors uart={uart} />}
          <div className="joined push">
            <button onClick={() => saveFile(`${title.toLowerCase()}.log`, screenOf(port).text.received)}>
              Save log
            </button>
            {port !== 'itm' && (
              <FileButton onPick={(file) => attempt(`Cannot send ${file.name}`, sendFile(port, file))}>
                Send file
              </FileButton>
            )}
            {uart !== null && canBridge && <Bridge uart={uart} baud={baud} />}
          </div>
        </div>
      </div>
    </>
  );
}
