import { type ReactElement, useRef } from 'react';
import { useFrame, useStatus } from '../emulator/worker';
import { cancelReplay, useFirmware } from '../project/opening';
import { formatSeconds } from '../ui/format';
import { Icon } from '../ui/Icon';

function Progress({ end }: { end: number }): ReactElement {
  const bar = useRef<HTMLProgressElement>(null);
  useFrame(({ seconds }) => bar.current?.setAttribute('value', String(seconds)));
  return (
    <section className="banner" aria-label="Replay">
      <p role="status">Replaying the link up to {formatSeconds(end)}…</p>
      <progress ref={bar} max={end} aria-label="Time replayed" />
      <button onClick={cancelReplay}>Cancel</button>
    </section>
  );
}

export function ReplayBar(): ReactElement | null {
  const end = useStatus('replayingTo');
  const atMoment = useFirmware((state) => state.atMoment);
  if (end !== null) return <Progress end={end} />;
  if (!atMoment) return null;
  return (
    <div className="banner">
      <p role="status">
        <strong>The board has paused at the link’s moment.</strong> Run goes on from here, and the timeline
        goes back.
      </p>
      <button
        className="quiet"
        aria-label="Hide this note"
        onClick={() => useFirmware.setState({ atMoment: false })}
      >
        <Icon name="close" />
      </button>
    </div>
  );
}
