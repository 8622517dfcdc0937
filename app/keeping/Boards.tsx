import { type ReactElement, useEffect, useState } from 'react';
import { Icon } from '../controls/Icon';
import { closeDialog, Dialog } from '../shell/Dialog';
import { openKept } from '../state/firmware';
import { exportFlash, saveProject, useKeeping } from '../state/keeping';
import { MAX_VISITED_BOARDS } from './keeper';
import { type KeptBoard, listBoards, removeBoard } from './store';
import { CAN_WATCH, pickAndWatch } from './watch';

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

function closing(effect: () => Promise<unknown>): () => void {
  return () => {
    closeDialog();
    void effect();
  };
}

function Row({ board, onRemove }: { board: KeptBoard; onRemove(): void }): ReactElement {
  const isOpen = useKeeping(({ id }) => id === board.id);
  const [asking, setAsking] = useState(false);
  return (
    <li>
      <button className="entry" onClick={isOpen ? closeDialog : closing(() => openKept(board.id))}>
        <span className="name">{board.name}</span>
        <span className="hint">{WHEN.format(board.savedAt)}</span>
      </button>
      {isOpen ? (
        <span className="tag">open</span>
      ) : (
        <button
          className={asking ? 'danger' : 'quiet'}
          aria-label={asking ? undefined : `Remove ${board.name}`}
          onClick={asking ? onRemove : () => setAsking(true)}
          onBlur={() => setAsking(false)}
        >
          {asking ? 'Remove for good' : <Icon name="close" />}
        </button>
      )}
    </li>
  );
}

export default function Boards(): ReactElement {
  const [boards, setBoards] = useState<KeptBoard[] | 'blocked'>([]);
  const id = useKeeping((state) => state.id);
  const refresh = (): Promise<void> => listBoards().then(setBoards, () => setBoards('blocked'));
  useEffect(() => void refresh(), [id]);

  function list(title: string, own: boolean, placeholder: string): ReactElement {
    const shown = boards === 'blocked' ? [] : boards.filter((board) => board.own === own);
    return (
      <section aria-label={title}>
        <h3>{title}</h3>
        {shown.length === 0 && <p className="placeholder">{placeholder}</p>}
        <ul className="entries">
          {shown.map((board) => (
            <Row
              key={board.id}
              board={board}
              onRemove={() => void removeBoard(board).then(refresh, refresh)}
            />
          ))}
        </ul>
      </section>
    );
  }

  return (
    <Dialog title="Your boards">
      <p>
        {boards === 'blocked'
          ? 'This browser’s storage is blocked, so it keeps nothing. Save a project file instead.'
          : 'This browser keeps each board’s firmware, wiring, memories and instruments as you work. A project file takes them elsewhere.'}
      </p>
      <div className="row wrap">
        <button className="primary" onClick={closing(saveProject)}>
          <Icon name="save" /> Save project file
        </button>
        <button onClick={closing(exportFlash)}>Export flash</button>
        {CAN_WATCH && <button onClick={closing(pickAndWatch)}>Open and watch a file</button>}
      </div>
      {list('Your work', true, 'Firmware that you open, and any board that you rewire, is kept here.')}
      {list(
        'Visited',
        false,
        `The last ${MAX_VISITED_BOARDS} demos and links that you opened are kept here.`,
      )}
    </Dialog>
  );
}
