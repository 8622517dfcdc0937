import { type ReactElement, useEffect, useMemo, useState } from 'react';
import type { Place, PointView } from '../../emulator/debug-session';
import { useKeptSources } from '../../project/kept-sources';
import { useFirmware } from '../../project/opening';
import { type Token, tokenLines } from '../../ui/tokens';
import { Coloured } from '../source/Source';
import { Listing } from './Listing';
import { addSourceFiles, readSource, useSources } from './sources';
import { debug, useAnswer } from './store';
import { baseName } from './text';

export interface CodeProps {
  shown: Place;
  /** Where the selected frame stands, unless the board runs. */
  current: Place | undefined;
  points: PointView[];
}

interface Text {
  file: string;
  lines: Token[][] | null;
  problem?: string;
  doubt?: string | null;
}

function Picker({ folder }: { folder: boolean }): ReactElement {
  return (
    <label className="button">
      {folder ? 'Add folder' : 'Add sources'}
      <input
        type="file"
        className="unseen"
        multiple
        {...(folder && { webkitdirectory: '' })}
        onChange={({ target }) => {
          void addSourceFiles([...(target.files ?? [])]);
          target.value = '';
        }}
      />
    </label>
  );
}

function useText(file: string): Text | null {
  const [kept, demo] = [useKeptSources((sources) => sources.files), useFirmware((firmware) => firmware.demo)];
  const { revision } = useSources();
  const [text, setText] = useState<Text | null>(null);
  useEffect(() => {
    let wanted = true;
    void readSource(file, demo)
      .then(
        (source) => ({ file, lines: source && tokenLines(source.lines), doubt: source?.doubt }),
        (error: Error) => ({ file, lines: null, problem: error.message }),
      )
      .then((read) => wanted && setText(read));
    return () => void (wanted = false);
  }, [file, kept, revision, demo]);
  return text?.file === file ? text : null;
}

function SourceFile({ file, shown, current, points }: CodeProps & { file: string }): ReactElement | null {
  const text = useText(file);
  const addresses = useAnswer((desk) => desk.linesOf(file), file);
  const lines = useMemo(
    () =>
      text?.lines?.map((tokens, index) => ({
        margin: String(index + 1),
        code: addresses?.has(index + 1) ?? false,
        content: <Coloured tokens={tokens} />,
      })),
    [text, addresses],
  );
  if (!text) return null;
  if (!lines) {
    return (
      <p className="placeholder">
        <span className="figure">{file}</span>
        <br />
        {text.problem
          ? `cannot be shown. ${text.problem}`
          : 'Drop this file, or its project’s folder, to see it here.'}
      </p>
    );
  }
  const breakpoints = new Map(
    points.flatMap((point) =>
      point.places
        .filter((place) => place.file === file)
        .map(({ line }) => [Number(line) - 1, point] as const),
    ),
  );
  return (
    <>
      {text.doubt && (
        <p className="footnote doubt" role="note">
          {text.doubt}
        </p>
      )}
      <Listing
        label="Source"
        lines={lines}
        current={current?.file === file ? Number(current.line) - 1 : -1}
        cursor={Number(shown.line) - 1}
        breakpoints={breakpoints}
        onMove={(index) =>
          debug.visit({ ...shown, line: index + 1, address: addresses?.get(index + 1) ?? shown.address })
        }
        onToggle={(index) => {
          const point = breakpoints.get(index);
          void (point
            ? debug.removePoint(point.id)
            : debug.addPoint({ kind: 'line', file, line: index + 1 }));
        }}
      />
    </>
  );
}

export function SourcePane({ files, ...props }: CodeProps & { files: readonly string[] }): ReactElement {
  const { shown } = props;
  const demo = useFirmware((firmware) => firmware.demo);
  const names = useMemo(() => files.map(baseName), [files]);
  const options = useMemo(
    () =>
      files
        .map((file, index) => {
          const name = names[index];
          return {
            file,
            title: names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${file})`,
          };
        })
        .sort((a, b) => a.title.localeCompare(b.title, 'en')),
    [files, names],
  );
  return (
    <div className="pane">
      <div className="bar">
        <select
          aria-label="Source file"
          value={shown.file ?? ''}
          onChange={({ target }) => debug.visit({ ...shown, file: target.value, line: 1 })}
        >
          {!files.includes(shown.file ?? '') && (
            <option value={shown.file ?? ''}>{shown.file ?? 'No file'}</option>
          )}
          {options.map(({ file, title }) => (
            <option key={file} value={file}>
              {title}
            </option>
          ))}
        </select>
        {!demo && [false, true].map((folder) => <Picker key={String(folder)} folder={folder} />)}
      </div>
      {shown.file === null ? (
        <p className="placeholder">The debug data has no line for {shown.function ?? 'this address'}.</p>
      ) : (
        <SourceFile key={shown.file} file={shown.file} {...props} />
      )}
    </div>
  );
}
