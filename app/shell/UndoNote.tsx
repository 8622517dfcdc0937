import { type ReactElement, useState } from 'react';
import { useStatus } from '../emulator/worker';
import { commands } from '../project/actions';
import { Icon } from '../ui/Icon';

/** Offers the way back from a change that took something away. It floats, so that no button moves under the pointer. */
export function UndoNote(): ReactElement | null {
  const [last, changes] = [useStatus('undoable'), useStatus('rewirings')];
  const [dismissed, setDismissed] = useState(0);
  if (!last?.loses || last.id !== changes || last.id === dismissed) return null;
  return (
    <section className="banner undo-note" aria-label="Last change">
      <p role="status">{last.text}.</p>
      <button onClick={commands.undo}>Undo</button>
      <button className="quiet" aria-label="Hide this note" onClick={() => setDismissed(last.id)}>
        <Icon name="close" />
      </button>
    </section>
  );
}
