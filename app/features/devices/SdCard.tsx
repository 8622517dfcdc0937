import type { ReactElement } from 'react';
import { type CardFile, deviceEditor, type ViewOf } from '../../emulator/device-editor';
import { actions, attemptChange } from '../../project';
import { attemptSave, baseName, CloseButton, FileButton, formatBytes, useAnswer } from '../../ui';
import type { DrawingProps } from './Controls';
import { ImageButtons } from './Memory';
import { useSlowReading } from './readings';
import { Stage } from './Stage';

type View = ViewOf<'sd-card'>;

/** Each look at a changed card copies all of it. */
const REFRESH_MS = 1000;
const MAX_SHOWN_FILES = 500;

export function addCardFile(id: string, file: File): Promise<unknown> {
  return attemptChange(`Cannot change ${id}`, () => deviceEditor.addCardFile(id, file));
}

function listFiles(id: string): Promise<{ files: CardFile[]; note: string }> {
  return deviceEditor.cardFiles(id).then(
    (files) => ({ files, note: files.length === 0 ? 'The card has no files.' : '' }),
    (error: Error) => ({ files: [], note: error.message }),
  );
}

function Files({ id }: { id: string }): ReactElement {
  const revision = useSlowReading(id, REFRESH_MS)?.revision;
  const list = useAnswer(async () => (revision === undefined ? undefined : listFiles(id)), [id, revision]);
  const { files = [], note = 'Reading the card…' } = list ?? {};
  const save = (path: string): void =>
    attemptSave(`Cannot save from ${id}`, baseName(path), deviceEditor.cardFile(id, path));
  const remove = (path: string): unknown =>
    attemptChange(`Cannot change ${id}`, () => deviceEditor.removeCardFile(id, path));
  return (
    <div className="dark-screen device-screen files" role="group" aria-label="Files on the card" tabIndex={0}>
      <ul>
        {files.slice(0, MAX_SHOWN_FILES).map(({ path, bytes }) => (
          <li key={path}>
            <span className="path">{path}</span>
            {formatBytes(bytes)}
            <button aria-label={`Save ${path}`} onClick={() => save(path)}>
              Save
            </button>
            <CloseButton label={`Remove ${path}`} onClick={() => remove(path)} />
          </li>
        ))}
      </ul>
      {note && <p>{note}</p>}
      {files.length > MAX_SHOWN_FILES && (
        <p>And {files.length - MAX_SHOWN_FILES} more. Save the image to see them.</p>
      )}
    </div>
  );
}

export function SdCard({ device: { id, size } }: DrawingProps): ReactElement {
  const inserted = useSlowReading<View>(id)?.view.inserted ?? true;
  const toggle = (): void => actions.setControl(id, 'inserted', !inserted);
  const format = (): unknown => attemptChange(`Cannot format ${id}`, () => deviceEditor.formatCard(id));
  return (
    <>
      <div className="beside narrow">
        <Stage<View>
          id={id}
          width={140}
          height={100}
          text={(view) =>
            view.inserted ? `read ${view.blocksRead}, wrote ${view.blocksWritten}` : 'ejected'
          }
          variables={(view) => ({ on: Number(!view.inserted) })}
        >
          <g className="grip" onClick={toggle}>
            <g className="slide">
              <path d="M-32 -17l9 -9H38a3 3 0 0 1 3 3V23a3 3 0 0 1 -3 3H-32z" fill="#2d62a8" />
              <path
                d="M-30 -13h8m-8 6h8m-8 6h8m-8 6h8m-8 6h8m-8 6h8m-8 6h8"
                stroke="#d9b86a"
                strokeWidth={3.5}
              />
              <text className="print silk-text" transform="translate(28) rotate(90)">
                {String(size)}
              </text>
            </g>
            <path className="metal" d="M-62 -31H8V-18L-8 -10V10L8 18V31H-62z" transform="translate(-2)" />
            <path d="M-52 -20h14M-52 20h14M-28 -20h14M-28 20h14" stroke="#8d979b" strokeWidth={3} />
          </g>
        </Stage>
        <button onClick={toggle}>{inserted ? 'Eject' : 'Insert'}</button>
      </div>
      <div className="beside">
        <Files key={String(size)} id={id} />
        <div className="row">
          <FileButton onPick={(file) => addCardFile(id, file)}>Add file</FileButton>
          <ImageButtons id={id} extension="img" />
          <button onClick={format}>Format</button>
        </div>
      </div>
    </>
  );
}
