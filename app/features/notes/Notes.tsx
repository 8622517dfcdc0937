import { type ReactElement, useState } from 'react';
import { type DiagnosticView, useStatus } from '../../emulator';
import { formatAddress, formatCount, formatSeconds, Icon } from '../../ui';
import './notes.css';

const INTERPRETER_NOTE =
  'This browser forbids WebAssembly here, so the interpreter runs the firmware. The results are the same, but slower.';

function Diagnostic({ diagnostic, onGoTo }: { diagnostic: DiagnosticView; onGoTo(): void }): ReactElement {
  const { code, message, seconds, pc, symbol, count, ahead } = diagnostic;
  const address = formatAddress(pc);
  return (
    <li className={ahead ? 'diagnostic ahead' : 'diagnostic'}>
      <span className="tag warning">{code}</span>
      <button aria-label={`Go to the moment of ${code}`} onClick={onGoTo}>
        Go to
      </button>
      <p>
        {message}{' '}
        <span className="hint">
          {ahead ? 'Still to come, at' : 'At'} {formatSeconds(seconds)},{' '}
          {symbol && !message.includes(` in ${symbol}`) ? `in ${symbol} (${address})` : `PC ${address}`}
          {count > 1 && `, ${formatCount(count)} times`}.
        </span>
      </p>
    </li>
  );
}

function counted(count: number, noun: string): string[] {
  return count === 0 ? [] : [`${count} ${noun}${count > 1 ? 's' : ''}`];
}

/** Load notes and diagnostics. Takes no room while there are none, and unfolds when another comes. */
export function Notes({ onGoTo }: { onGoTo(diagnostic: number): void }): ReactElement | null {
  const [engine, exitStatus, failure] = [useStatus('engine'), useStatus('exitStatus'), useStatus('failure')];
  const diagnostics = useStatus('diagnostics');
  const notes = [
    failure !== null && `The emulator itself failed, and has paused: ${failure}`,
    exitStatus !== null && `The firmware exited with status ${exitStatus}. Reset runs it again.`,
    engine === 'interpreter' && INTERPRETER_NOTE,
    ...useStatus('notes'),
  ].filter((note) => note !== false);
  const [foldedAt, setFoldedAt] = useState(0);
  const count = notes.length + diagnostics.length;
  if (count < foldedAt) setFoldedAt(count);
  if (count === 0) return null;
  const open = count > foldedAt;
  return (
    <section className="panel notes" aria-label="Notes and diagnostics">
      <button className="fold" aria-expanded={open} onClick={() => setFoldedAt(open ? count : 0)}>
        <Icon name="next" />
        {[...counted(notes.length, 'note'), ...counted(diagnostics.length, 'diagnostic')].join(', ')}
      </button>
      <ul hidden={!open} tabIndex={0}>
        {notes.map((note) => (
          <li key={note}>
            <span className="tag">note</span>
            <p>{note}</p>
          </li>
        ))}
        {diagnostics.map((diagnostic, index) => (
          <Diagnostic key={index} diagnostic={diagnostic} onGoTo={() => onGoTo(index)} />
        ))}
      </ul>
    </section>
  );
}
