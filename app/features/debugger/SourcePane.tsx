import { type ReactElement, useMemo } from 'react';
import { debugSession, type Place, type PointView } from '../../emulator/debug-session';
import { useFirmware, useKeptSources } from '../../project';
import { baseName, FileButton, type Options, Select, useAnswer } from '../../ui';
import { type Token, tokenLines } from '../../ui/c-tokens';
import { Coloured } from '../../ui/Coloured';
import { Listing } from './Listing';
import { addSourceFiles, readSource, useSources } from './sources';
import { debug, useBuildFact } from './store';

export interface CodeProps {
  shown: Place;
  /** Where the selected frame stands, unless the board runs. */
  current: Place | undefined;
  points: PointView[];
}

interface Text {
  lines: Token[][] | null;
  problem?: string;
  doubt?: string | null;
}

function Pickers(): ReactElement {
  const onPick = (_: File, files: File[]): unknown => addSourceFiles(files);
  return (
    <>
      <FileButton multiple onPick={onPick}>
        Add sources
      </FileButton>
      <FileButton multiple {...{ webkitdirectory: '' }} onPick={onPick}>
        Add folder
      </FileButton>
    </>
  );
}

function useText(file: string): Text | undefined {
  const [kept, demo] = [useKeptSources((sources) => sources.files), useFirmware((firmware) => firmware.demo)];
  const read = (): Promise<Text> =>
    readSource(file, demo).then(
      (source) => ({ lines: source && tokenLines(source.lines), doubt: source?.doubt }),
      (error: Error) => ({ lines: null, problem: error.message }),
    );
  return useAnswer(read, [file, kept, useSources().revision, demo]);
}

function SourceFile({ file, shown, current, points }: CodeProps & { file: string }): ReactElement | null {
  const text = useText(file);
  const addresses = useBuildFact(() => debugSession.linesOf(file), file);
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
        onToggle={(index) =>
          debug.togglePoint(breakpoints.get(index), { kind: 'line', file, line: index + 1 })
        }
      />
    </>
  );
}

/** A file goes by its name, unless another has that too. */
function fileOptions(files: readonly string[]): Options<string> {
  const names = files.map(baseName);
  const titleOf = (file: string, name = baseName(file)): string =>
    names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${file})`;
  return files.map((file) => [file, titleOf(file)] as const).sort(([, a], [, b]) => a.localeCompare(b, 'en'));
}

export function SourcePane({ files, ...props }: CodeProps & { files: readonly string[] }): ReactElement {
  const { shown } = props;
  const demo = useFirmware((firmware) => firmware.demo);
  const options = useMemo(() => fileOptions(files), [files]);
  const file = shown.file ?? '';
  return (
    <div className="pane">
      <div className="bar">
        <Select
          label="Source file"
          value={file}
          options={files.includes(file) ? options : [[file, file || 'No file'], ...options]}
          onChange={(next) => debug.visit({ ...shown, file: next, line: 1 })}
        />
        {!demo && <Pickers />}
      </div>
      {shown.file === null ? (
        <p className="placeholder">The debug data has no line for {shown.function ?? 'this address'}.</p>
      ) : (
        <SourceFile key={shown.file} file={shown.file} {...props} />
      )}
    </div>
  );
}
