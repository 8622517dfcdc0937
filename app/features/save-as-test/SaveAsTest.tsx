import type { ReactElement } from 'react';
import { Dialog } from '../../ui';
import { type Draft, saveScenario, saveWithFiles, useDraft } from './draft';
import './save-as-test.css';

function Verdict({ failure }: Draft): ReactElement {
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

function DraftView(draft: Draft): ReactElement {
  const { name, files, omissions } = draft.recording;
  const unfinished = draft.failure === undefined;
  return (
    <>
      <textarea aria-label="Scenario" readOnly wrap="off" value={draft.text} />
      {omissions.length > 0 && (
        <ul className="caution" aria-label="Left out">
          {omissions.map((omission) => (
            <li key={omission}>{omission}</li>
          ))}
        </ul>
      )}
      <Verdict {...draft} />
      <div className="row wrap">
        <button className="primary" disabled={unfinished} onClick={() => saveWithFiles(draft)}>
          Save with its files
        </button>
        <button disabled={unfinished} onClick={() => saveScenario(draft)}>
          Save the scenario alone
        </button>
      </div>
      <p className="hint">
        Run it with <code>k10board test {name}</code>. It needs {[...files.keys()].join(' and ')} beside it.
      </p>
    </>
  );
}

export default function SaveAsTest(): ReactElement {
  const draft = useDraft();
  return (
    <Dialog title="Save this run as a test" className="save-as-test">
      <p>
        All that you did up to the board’s present moment, what the firmware answered, and what its pins did.
      </p>
      {draft === undefined ? (
        <progress aria-label="Writing the scenario" />
      ) : draft instanceof Error ? (
        <p className="caution" role="alert">
          {draft.message}
        </p>
      ) : (
        <DraftView {...draft} />
      )}
    </Dialog>
  );
}
