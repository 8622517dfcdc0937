// What concerns the whole page. None of it takes room while all is well.
import { type ReactElement, useEffect, useRef, useState } from 'react';
import { emulator, useEmulator, useFrame, useStatus } from '../emulator';
import { actions, restartPage, saveProject, useFirmware, useKeeping } from '../project';
import { Banner, formatSeconds } from '../ui';
import { prepareOffline, update } from './offline';

export function Banners(): ReactElement {
  const fault = useEmulator((state) => state.fault);
  const { failure, copy, packing } = useKeeping();
  const [hiddenFailure, hideFailure] = useState<string | null>(null);
  const [updateReady, setUpdateReady] = useState(false);
  useEffect(() => prepareOffline(() => setUpdateReady(true)), []);
  const restartText =
    failure === null
      ? 'A restart brings back your firmware, wiring and memories.'
      : 'A restart first saves your board as a project file.';
  return (
    <>
      {fault !== null && (
        <Banner kind="problem" headline="The emulator has stopped" text={`${fault} ${restartText}`}>
          <button onClick={restartPage}>Restart</button>
        </Banner>
      )}
      {failure !== null && failure !== hiddenFailure && (
        <Banner
          kind="warning"
          headline="This browser cannot keep your changes"
          text={failure}
          onHide={() => hideFailure(failure)}
        >
          <button onClick={saveProject}>Save project file</button>
        </Banner>
      )}
      {copy !== null && (
        <Banner
          text={`Another tab has this board open, so your changes are kept in a copy: ${copy}.`}
          onHide={() => useKeeping.setState({ copy: null })}
        />
      )}
      {packing !== null && (
        <Banner text={`Saving ${packing}…`}>
          <progress aria-label="Saving" />
        </Banner>
      )}
      {updateReady && (
        <Banner text="A new release of this page is ready.">
          <button onClick={update}>Update</button>
        </Banner>
      )}
    </>
  );
}

export function Replay(): ReactElement | null {
  const end = useStatus('replayingTo');
  const atMoment = useFirmware((state) => state.atMoment);
  const bar = useRef<HTMLProgressElement>(null);
  useFrame(({ seconds }) => bar.current?.setAttribute('value', String(seconds)));
  if (end !== null) {
    return (
      <Banner key="replay" label="Replay" text={`Replaying the link up to ${formatSeconds(end)}…`}>
        <progress ref={bar} max={end} aria-label="Time replayed" />
        <button onClick={() => emulator.runner.cancelReplay()}>Cancel</button>
      </Banner>
    );
  }
  if (!atMoment) return null;
  return (
    <Banner
      headline="The board has paused at the link’s moment"
      text="Run goes on from here, and the timeline goes back."
      onHide={() => useFirmware.setState({ atMoment: false })}
    />
  );
}

/** Offers the way back from a change that took something away. It floats, so that no button moves under the pointer. */
export function UndoNote(): ReactElement | null {
  const [last, changes] = [useStatus('undoable'), useStatus('rewirings')];
  const [hidden, hide] = useState(0);
  if (!last?.loses || last.id !== changes || last.id === hidden) return null;
  return (
    <Banner className="undo-note" label="Last change" text={`${last.text}.`} onHide={() => hide(last.id)}>
      <button onClick={actions.undo}>Undo</button>
    </Banner>
  );
}
