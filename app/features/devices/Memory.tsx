import { type ReactElement, useEffect, useState } from 'react';
import { deviceEditor } from '../../emulator/device-editor';
import { attemptChange } from '../../project';
import { attemptSave, FileButton, formatBytes, hexBytes, hexDigits, printable } from '../../ui';
import type { DrawingProps } from './Controls';
import { useSlowReading } from './readings';
import { ChipPackage, Stage } from './Stage';

const [ROW_BYTES, PAGE_BYTES] = [8, 64];
/** Each look at a changed memory copies all of it. */
const REFRESH_MS = 400;

interface Page {
  start: number;
  size: number;
  bytes: Uint8Array;
}

function dump({ start, size, bytes }: Page): string {
  const rows: string[] = [];
  for (let at = 0; at < bytes.length; at += ROW_BYTES) {
    const row = [...bytes.subarray(at, at + ROW_BYTES)];
    rows.push(`${hexDigits(start + at, hexDigits(size - 1).length)}  ${hexBytes(row)}  ${printable(row)}`);
  }
  return rows.join('\n');
}

export function ImageButtons({ id, extension }: { id: string; extension: string }): ReactElement {
  const load = (file: File): unknown =>
    attemptChange(`Cannot load ${file.name} into ${id}`, () => deviceEditor.loadImage(id, file));
  const save = (): void => attemptSave(`Cannot save ${id}`, `${id}.${extension}`, deviceEditor.image(id));
  return (
    <>
      <FileButton onPick={load}>Load image</FileButton>
      <button onClick={save}>Save image</button>
    </>
  );
}

export function Memory({ device, entry }: DrawingProps): ReactElement {
  const { id } = device;
  const revision = useSlowReading(id, REFRESH_MS)?.revision;
  const [typed, setTyped] = useState('0');
  const [page, setPage] = useState<Page | null>(null);
  const size = page?.size ?? PAGE_BYTES;
  const address = /^\s*(0x)?[\da-f]+\s*$/i.test(typed) ? parseInt(typed, 16) : NaN;
  const valid = address < size;
  const start = valid ? address - (address % ROW_BYTES) : 0;
  useEffect(() => {
    // A refusal means that the device has just been removed.
    deviceEditor.peek(id, start, PAGE_BYTES).then(
      (read) => setPage({ start, ...read }),
      () => setPage(null),
    );
  }, [id, start, revision, device.model, device.size]);
  const go = (step: number) => () => setTyped(hexDigits((start + step * PAGE_BYTES + size) % size));
  return (
    <>
      <div className="beside narrow">
        <Stage<{ busy?: boolean; writes?: number }>
          id={id}
          height={52}
          text={({ busy, writes }) =>
            writes === undefined
              ? ''
              : `${writes} ${writes === 1 ? 'write' : 'writes'}${busy ? ', busy' : ''}`
          }
        >
          <ChipPackage
            marking={String(device.model ?? entry.type.toUpperCase())}
            width={60}
            legs={entry.type === 'sram' ? 11 : 4}
          />
        </Stage>
        <ImageButtons id={id} extension="bin" />
      </div>
      <div className="beside">
        <pre className="dark-screen device-screen hex" role="group" aria-label="Contents" tabIndex={0}>
          {page && dump(page)}
        </pre>
        <div className="row">
          <div className="joined">
            <button aria-label="Previous bytes" onClick={go(-1)}>
              ‹
            </button>
            <input
              className="address"
              aria-label="Address, in hex"
              aria-invalid={!valid}
              spellCheck={false}
              value={typed}
              onChange={({ target }) => setTyped(target.value)}
            />
            <button aria-label="Next bytes" onClick={go(1)}>
              ›
            </button>
          </div>
          <span className="hint">
            {valid ? `of ${formatBytes(size)}` : `Give 0 to ${hexDigits(size - 1)}, in hex.`}
          </span>
        </div>
      </div>
    </>
  );
}
