import { type ReactElement, useMemo } from 'react';
import { debugSession, type DebugState, type ListingLine } from '../../emulator/debug-session';
import { hexDigits } from '../../ui';
import { Entry } from './controls';
import { type Line, Listing } from './Listing';
import { type CodeProps, SourcePane } from './SourcePane';
import { debug, shownPlace, useBuildFact, useDebugger, useLook } from './store';

const LINES = 160;
const LINES_BEFORE = 60;

function linesOf({ address, kind, text, comment, label }: ListingLine): Line[] {
  const [mnemonic, ...operands] = text.split(' ');
  const content = (
    <>
      <span className={kind === 'instruction' ? 'keyword' : 'comment'}>{mnemonic.padEnd(7)}</span>{' '}
      {operands.join(' ')}
      {comment && <span className="comment"> {comment}</span>}
    </>
  );
  const line = { margin: hexDigits(address, 8), code: kind === 'instruction', content };
  return label ? [{ margin: '', code: false, content: <strong>{label}:</strong> }, line] : [line];
}

function Disassembly({ shown, current, points }: CodeProps): ReactElement {
  const answer = useLook(
    async () => JSON.stringify(await debugSession.disassemble(shown.address, LINES, LINES_BEFORE)),
    shown.address,
  );
  // From text, so that the same listing stays the same object, and keeps its scrolling.
  const { lines, owners } = useMemo(() => {
    const listing = JSON.parse(answer ?? '[]') as ListingLine[];
    return {
      lines: listing.flatMap(linesOf),
      owners: listing.flatMap((line) => (line.label ? [line, line] : [line])),
    };
  }, [answer]);
  const indexOf = (address?: number): number => owners.findLastIndex((line) => line.address === address);
  const breakpoints = new Map(
    points.flatMap((point) => point.places.map(({ address }) => [indexOf(address), point] as const)),
  );
  const cursor = indexOf(shown.address);
  return (
    <div className="pane">
      <Entry
        label="Go to code"
        placeholder="Go to a function or address"
        onEnter={(text) =>
          debug.locate(text, (place) =>
            debug.visit({ ...place, address: place.address - (place.address % 2) }),
          )
        }
      />
      <Listing
        label="Disassembly"
        lines={lines}
        current={indexOf(current?.address)}
        cursor={cursor}
        breakpoints={breakpoints}
        onMove={(index) => {
          const passesLabel = owners[index] === owners[cursor] && index > 0 && index < cursor;
          const { address, file, line } = owners[passesLabel ? index - 1 : index];
          debug.visit({ function: null, address, file, line });
        }}
        onToggle={(index) => {
          const { address } = owners[index];
          debug.togglePoint(breakpoints.get(indexOf(address)), { kind: 'address', address });
        }}
      />
    </div>
  );
}

export function CodePane({ state }: { state: DebugState }): ReactElement {
  const { frame, visited } = useDebugger();
  const files = useBuildFact(() => debugSession.build())?.files;
  const current = state.stack.at(frame);
  const props = { shown: shownPlace(state, { visited, frame }), current, points: state.points };
  return (
    <>
      <div className={files?.length ? 'code both' : 'code'}>
        {files && files.length > 0 && <SourcePane files={files} {...props} />}
        <Disassembly {...props} />
      </div>
      {files?.length === 0 && (
        <p className="hint footnote">
          This firmware has no line data. An ELF file built with -g would show its source.
        </p>
      )}
      {state.problems.length > 0 && <p className="hint footnote">{state.problems[0]}</p>}
    </>
  );
}
