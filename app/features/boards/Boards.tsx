import { type ReactElement, useEffect, useState } from 'react';
import {
  CAN_WATCH,
  exportFlash,
  keepNow,
  type KeptBoard,
  listBoards,
  openKept,
  pickAndWatch,
  removeBoard,
  renameBoard,
  saveProject,
  titleOf,
  useKeeping,
} from '../../project';
import { MAX_UNTOUCHED_BOARDS } from '../../project/keeper';
import { openBoards } from '../../project/locks';
import { attempt, CloseButton, closeDialog, closing, Dialog, dismissProblem, Icon } from '../../ui';
import './boards.css';

const MAX_TITLE_LENGTH = 200;
const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

interface RowProps {
  board: KeptBoard;
  /** Some tab has it open. */
  inUse: boolean;
  onChange(work: () => Promise<void>): void;
}

function TitleField({ board, onDone }: { board: KeptBoard; onDone(title: string): void }): ReactElement {
  return (
    <input
      className="entry"
      autoFocus
      aria-label={`New name of ${titleOf(board)}`}
      defaultValue={titleOf(board)}
      maxLength={MAX_TITLE_LENGTH}
      onFocus={({ target }) => target.select()}
      onBlur={({ target }) => onDone(target.value.trim())}
      onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
    />
  );
}

async function removeUnlessOpen(board: KeptBoard): Promise<void> {
  if ((await openBoards()).has(board.id))
    throw new Error(`Another tab has ${titleOf(board)} open. Close it there first.`);
  await removeBoard(board);
}

function Row({ board, inUse, onChange }: RowProps): ReactElement {
  const isOpen = useKeeping(({ id }) => id === board.id);
  const [doing, setDoing] = useState<'naming' | 'removing' | null>(null);
  const title = titleOf(board);
  function rename(typed: string): void {
    setDoing(null);
    if (typed !== '' && typed !== title) onChange(() => renameBoard(board.id, typed));
  }
  return (
    <li>
      {doing === 'naming' ? (
        <TitleField board={board} onDone={rename} />
      ) : (
        <button className="entry" onClick={isOpen ? closeDialog : closing(() => openKept(board.id))}>
          <span className="name">{title}</span>
          <span className="hint">
            {!title.startsWith(board.name) && `${board.name} · `}
            {inUse && !isOpen && 'open in another tab · '}
            {WHEN.format(board.savedAt)}
          </span>
        </button>
      )}
      <button aria-label={`Rename ${title}`} onClick={() => setDoing('naming')}>
        Rename
      </button>
      {isOpen ? (
        <span className="tag">open</span>
      ) : doing === 'removing' ? (
        <button
          className="danger"
          onClick={() => onChange(() => removeUnlessOpen(board))}
          onBlur={() => setDoing(null)}
        >
          Remove for good
        </button>
      ) : (
        <CloseButton label={`Remove ${title}`} onClick={() => setDoing('removing')} />
      )}
    </li>
  );
}

export default function Boards(): ReactElement {
  const [boards, setBoards] = useState<KeptBoard[] | 'blocked'>([]);
  const [inUse, setInUse] = useState(new Set<string>());
  const id = useKeeping((state) => state.id);
  async function refresh(): Promise<void> {
    setInUse(await openBoards());
    setBoards(await listBoards().catch(() => 'blocked' as const));
  }
  useEffect(() => void keepNow().then(refresh), [id]);

  function change(work: () => Promise<void>): void {
    void attempt('Cannot change the list', work(), dismissProblem).then(refresh);
  }

  function list(title: string, own: boolean, placeholder: string): ReactElement {
    const shown = boards === 'blocked' ? [] : boards.filter((board) => board.own === own);
    return (
      <section aria-label={title}>
        <h3>{title}</h3>
        {shown.length === 0 && <p className="placeholder">{placeholder}</p>}
        <ul className="entries">
          {shown.map((board) => (
            <Row key={board.id} board={board} inUse={inUse.has(board.id)} onChange={change} />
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
        `Demos and links that you changed are kept here, and the last ${MAX_UNTOUCHED_BOARDS} that you only looked at.`,
      )}
    </Dialog>
  );
}
