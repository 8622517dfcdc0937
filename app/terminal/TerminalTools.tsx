import { type ReactElement, useState } from 'react';
import { Choice } from '../controls/Choice';
import { FileButton } from '../controls/FileButton';
import { saveFile } from '../keeping/save-file';
import { commands } from '../state/commands';
import { showProblem } from '../state/problem';
import { type TerminalSettings, useTerminalSettings } from '../state/terminal';
import type { Port, Status } from '../types';
import { Plotter } from './Plotter';
import { screenOf } from './port-screen';
import { selectMatch } from './search';
import { canBridge, openBridge, useBridges } from './serial-bridge';
import '../styles/bench.css';
import './terminal-tools.css';

const MAX_FILE_BYTES = 256 * 1024;
const LINE_ENDS = [
  ['\r', 'CR'],
  ['\n', 'LF'],
  ['\r\n', 'CR LF'],
] as const;

async function sendFile(port: Port, file: File): Promise<void> {
  try {
    if (file.size > MAX_FILE_BYTES)
      throw new Error(`At most ${MAX_FILE_BYTES / 1024} KiB can wait for a port.`);
    commands.sendSerial(port, new Uint8Array(await file.arrayBuffer()));
  } catch (error) {
    showProblem(`Cannot send ${file.name}`, error);
  }
}

function Toggle({
  setting,
  children,
}: {
  setting: Exclude<keyof TerminalSettings, 'lineEnd' | 'encoding'>;
  children: string;
}): ReactElement {
  const on = useTerminalSettings((settings) => settings[setting]);
  return (
    <button aria-pressed={on} onClick={() => useTerminalSettings.setState({ [setting]: !on })}>
      {children}
    </button>
  );
}

function Search({ port }: { port: Port }): ReactElement {
  const [result, setResult] = useState('');
  const find = (query: string, direction: -1 | 0 | 1): void =>
    setResult(selectMatch(screenOf(port).terminal, query, direction));
  return (
    <>
      <input
        type="search"
        aria-label="Search the terminal"
        placeholder="Search"
        title="Enter finds the match before, and Shift+Enter the one after"
        onChange={({ target }) => find(target.value, 0)}
        onKeyDown={({ key, shiftKey, currentTarget }) =>
          key === 'Enter' && find(currentTarget.value, shiftKey ? 1 : -1)
        }
      />
      <span className="hint" role="status" aria-label="Matches">
        {result}
      </span>
    </>
  );
}

function Bridge({ uart, baud }: { uart: number; baud: number }): ReactElement {
  const close = useBridges((bridges) => bridges[uart]);
  return (
    <button
      aria-pressed={Boolean(close)}
      title="Join this UART to a serial port of this computer"
      onClick={() => (close ? close() : void openBridge(uart, baud))}
    >
      {close ? 'Bridged' : 'Bridge'}
    </button>
  );
}

export default function TerminalTools({
  port,
  baud,
  waiting,
  title,
}: Status['terminals'][number] & { title: string }): ReactElement {
  const { lineEnd, plot } = useTerminalSettings();
  const uart = typeof port === 'number' ? port : null;
  return (
    <>
      {plot && <Plotter key={port} port={port} />}
      <div className="bench terminal-tools" role="group" aria-label="Terminal tools">
        <div className="controls">
          <div className="joined">
            <Toggle setting="hex">Hex</Toggle>
            <Toggle setting="stamps">Times</Toggle>
            <Toggle setting="plot">Plot</Toggle>
            {uart !== null && <Toggle setting="echo">Echo</Toggle>}
          </div>
          {uart !== null && (
            <Choice
              label="Enter sends"
              value={lineEnd}
              options={LINE_ENDS}
              onChange={(lineEnd) => useTerminalSettings.setState({ lineEnd })}
            />
          )}
          <Search key={port} port={port} />
          {waiting > 1 && <span className="hint">{waiting.toLocaleString('en')} bytes to go</span>}
          <div className="joined push">
            <button onClick={() => saveFile(`${title.toLowerCase()}.log`, screenOf(port).text.received)}>
              Save log
            </button>
            {port !== 'itm' && (
              <FileButton onPick={(file) => void sendFile(port, file)}>Send file</FileButton>
            )}
            {uart !== null && canBridge && <Bridge uart={uart} baud={baud} />}
          </div>
        </div>
      </div>
    </>
  );
}
