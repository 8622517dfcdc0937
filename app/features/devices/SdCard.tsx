import { type ReactElement, useEffect, useState } from 'react';
import type { CardFile, DrawingProps, ViewOf } from '../../emulator/device-editor';
import { commands } from '../../project/actions';
import {
  addCardFile,
  cardFiles,
  formatCard,
  removeCardFile,
  saveCardFile,
  useSlowReading,
} from '../../project/devices';
import { FileButton } from '../../ui/FileButton';
import { Icon } from '../../ui/Icon';
import { ImageButtons } from './ImageButtons';
import { Stage } from './Stage';
import { formatBytes } from './words';

type View = ViewOf<'sd-card'>;

/** Each look at a changed card copies all of it. */
const REFRESH_MS = 1000;
const MAX_SHOWN_FILES = 500;

function Files({ id }: { id: string }): ReactElement {
  const revision = useSlowReading(id, REFRESH_MS)?.revision;
  const [{ files, note }, setList] = useState({ files: [] as CardFile[], note: 'Reading the card…' });
  useEffect(() => {
    if (revision === undefined) return;
    cardFiles(id).then(
      (listed) => setList({ files: listed, note: listed.length === 0 ? 'The card has no files.' : '' }),
      (error: Error) => setList({ files: [], note: error.message }),
    );
  }, [id, revision]);
  return (
    <div className="readout-screen files" role="group" aria-label="Files on the card" tabIndex={0}>
      <ul>
        {files.slice(0, MAX_SHOWN_FILES).map(({ path, bytes }) => (
          <li key={path}>
            <span className="path">{path}</span>
            {formatBytes(bytes)}
            <button aria-label={`Save ${path}`} onClick={() => void saveCardFile(id, path)}>
              Save
            </button>
            <button
              className="quiet"
              aria-label={`Remove ${path}`}
              onClick={() => void removeCardFile(id, path)}
            >
              <Icon name="close" />
            </button>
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
  const toggle = (): void => commands.setControl(id, 'inserted', !inserted);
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
          <FileButton onPick={(file) => void addCardFile(id, file)}>Add file</FileButton>
          <ImageButtons id={id} extension="img" />
          <button onClick={() => void formatCard(id)}>Format</button>
        </div>
      </div>
    </>
  );
}
