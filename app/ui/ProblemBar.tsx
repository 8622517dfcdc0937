import type { ReactElement } from 'react';
import { useReady, useStatus } from '../emulator/worker';
import { Icon } from './Icon';
import { dismissProblem, useProblem } from './problem';

function StillLoaded(): ReactElement {
  return <span className="hint">{useStatus('name')} is on the board.</span>;
}

export function ProblemBar(): ReactElement | null {
  const { problem } = useProblem();
  const ready = useReady();
  return (
    problem && (
      <div className="problem" role="alert">
        <p>
          <strong>{problem.title}.</strong> {problem.message} {ready && <StillLoaded />}
        </p>
        <button className="quiet" aria-label="Dismiss" onClick={dismissProblem}>
          <Icon name="close" />
        </button>
      </div>
    )
  );
}
