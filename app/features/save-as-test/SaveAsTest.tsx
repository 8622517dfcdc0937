import type { ReactElement } from 'react';
import { Dialog } from '../../ui/Dialog';
import { saveScenario, saveWithFiles, type Take, useTake } from './draft';
import './save-as-test.css';

function Verdict({ failure }: Take): ReactElement {
  return (
    <p className={failure ? 'verdict caution' : 'verdict'} role="status" aria-label="Trial run">
      {failure === undefined && (
        <>
          Trying it on a new board, and adding checks of the pins…{' '}
          <progress aria-label="Trying the scenario" />
        </>
      )}
      {failure === null && <strong>It passes on a new board.</strong>}
      {failure && (
        <>
          <strong>It fails on a new board.</strong> {failure}
        </>
      )}
    </p>
  );
}

function Draft(take: Take): ReactElement {
  const { name, files, omissions } = take.recording;
  const unfinished = take.failure === undefined;
  return (
    <>
      <textarea aria-label="Scenario" readOnly wrap="off" value={take.text} />
      {omissions.length > 0 && (
        <ul className="caution" aria-label="Left out">
          {omissions.map((omission) => (
            <li key={omission}>{omission}</li>
          ))}
        </ul>
      )}
      <Verdict {...take} />
      <div className="row wrap">
        <button className="primary" disabled={unfinished} onClick={() => saveWithFiles(take)}>
          Save with its files
        </button>
        <button disabled={unfinished} onClick={() => saveScenario(take)}>
          Save the scenario alone
        </button>
      </div>
      <p className="hint">
        Run it with <code>k10board test {name}</code>. It needs {[...files.keys()].join(' and ')} beside it.
      </p>
    </>
  );
}

export default function Recorder(): ReactElement {
  const take = useTake();
  return (
    <Dialog title="Save this run as a test" className="recorder">
      <p>
        All that you did up to the board’s present moment, what the firmware answered, and what its pins did.
      </p>
      {take === undefined ? (
        <progress aria-label="Writing the scenario" />
      ) : take instanceof Error ? (
        <p className="caution" role="alert">
          {take.message}
        </p>
      ) : (
        <Draft {...take} />
      )}
    </Dialog>
  );
}
