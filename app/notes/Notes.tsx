import type { ReactElement } from 'react';
import { formatSeconds, hexDigits } from '../format';
import { useStatus } from '../state/emulator';
import { travelToDiagnostic } from '../state/timeline';
import type { DiagnosticView } from '../types';

const INTERPRETER_NOTE =
  'This browser forbids WebAssembly here, so the interpreter runs the firmware. The results are the same, but slower.';

function Diagnostic({ diagnostic, index }: { diagnostic: DiagnosticView; index: number }): ReactElement {
  const { code, message, seconds, pc, symbol, count, ahead } = diagnostic;
  const address = `0x${hexDigits(pc, 8)}`;
  return (
    // The button's click arrives here too. A drag that selects text is no click.
    <li
      className={ahead ? 'diagnostic ahead' : 'diagnostic'}
      onClick={({ target }) => {
        if (target instanceof HTMLButtonElement || !getSelection()?.toString()) travelToDiagnostic(index);
      }}
    >
      <span className="tag warning">{code}</span>
      <button aria-label={`Go to the moment of ${code}`}>Go to</button>
      <p>
        {message}{' '}
        <span className="hint">
          {ahead ? 'Still to come, at' : 'At'} {formatSeconds(seconds)},{' '}
          {symbol ? `in ${symbol} (${address})` : address}
          {count > 1 && `, ${count.toLocaleString('en')} times`}.
        </span>
      </p>
    </li>
  );
}

/** Load notes and diagnostics. Takes no room while there are none. */
export function Notes(): ReactElement | null {
  const [engine, exitStatus, failure] = [useStatus('engine'), useStatus('exitStatus'), useStatus('failure')];
  const diagnostics = useStatus('diagnostics');
  const notes = [
    failure !== null && `The emulator itself failed, and has paused: ${failure}`,
    exitStatus !== null && `The firmware exited with status ${exitStatus}. Reset runs it again.`,
    engine === 'interpreter' && INTERPRETER_NOTE,
    ...useStatus('notes'),
  ].filter((note) => note !== false);
  if (notes.length + diagnostics.length === 0) return null;
  return (
    <section className="panel notes" aria-label="Notes and diagnostics" tabIndex={0}>
      <ul>
        {notes.map((note) => (
          <li key={note}>
            <span className="tag">note</span>
            <p>{note}</p>
          </li>
        ))}
        {diagnostics.map((diagnostic, index) => (
          <Diagnostic key={index} diagnostic={diagnostic} index={index} />
        ))}
      </ul>
    </section>
  );
}
