import { type ReactElement, useState } from 'react';
import { useWorkerFault } from '../emulator/worker';
import { restartPage, saveProject, useKeeping } from '../project/keeping';
import { Icon } from '../ui/Icon';
import { update, useUpdate } from './offline';

function WorkerFault(): ReactElement | null {
  const { fault } = useWorkerFault();
  const unkept = useKeeping(({ failure }) => failure !== null);
  if (fault === null) return null;
  return (
    <div className="problem" role="alert">
      <p>
        <strong>The emulator has stopped.</strong> {fault}{' '}
        {unkept
          ? 'A restart first saves your board as a project file.'
          : 'A restart brings back your firmware, wiring and memories.'}
      </p>
      <button onClick={() => void restartPage()}>Restart</button>
    </div>
  );
}

function StoreFailure(): ReactElement | null {
  const failure = useKeeping((state) => state.failure);
  const [dismissed, setDismissed] = useState<string | null>(null);
  if (failure === null || failure === dismissed) return null;
  return (
    <div className="banner caution" role="alert">
      <p>
        <strong>This browser cannot keep your changes.</strong> {failure}
      </p>
      <button onClick={() => void saveProject()}>Save project file</button>
      <button className="quiet" aria-label="Hide this warning" onClick={() => setDismissed(failure)}>
        <Icon name="close" />
      </button>
    </div>
  );
}

function Copied(): ReactElement | null {
  const copy = useKeeping((state) => state.copy);
  if (copy === null) return null;
  return (
    <div className="banner">
      <p role="status">Another tab has this board open, so your changes are kept in a copy: {copy}.</p>
      <button
        className="quiet"
        aria-label="Hide this note"
        onClick={() => useKeeping.setState({ copy: null })}
      >
        <Icon name="close" />
      </button>
    </div>
  );
}

function Packing(): ReactElement | null {
  const packing = useKeeping((state) => state.packing);
  if (packing === null) return null;
  return (
    <div className="banner">
      <p role="status">Saving {packing}…</p>
      <progress aria-label="Saving" />
    </div>
  );
}

function Update(): ReactElement | null {
  if (!useUpdate(({ ready }) => ready)) return null;
  return (
    <div className="banner">
      <p role="status">A new release of this page is ready.</p>
      <button onClick={() => void update()}>Update</button>
    </div>
  );
}

/** What concerns the whole page. Takes no room while all is well. */
export function Banners(): ReactElement {
  return (
    <>
      <WorkerFault />
      <StoreFailure />
      <Copied />
      <Packing />
      <Update />
    </>
  );
}
