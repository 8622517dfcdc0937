import { type CSSProperties, type ReactElement, type ReactNode, Suspense } from 'react';
import { useEmulator, useReady, useStatus } from '../emulator';
import { AnalyserPanel } from '../features/analyser';
import { BoardPanel } from '../features/board/BoardPanel';
import { DebuggerView, goToDiagnostic, VariablesPanel } from '../features/debugger';
import { Notes } from '../features/notes/Notes';
import { showSaveAsTest } from '../features/save-as-test';
import { TerminalPanel } from '../features/terminal/TerminalPanel';
import { Timeline } from '../features/timeline/Timeline';
import { Toolbar } from '../features/toolbar/Toolbar';
import { useDebugging, useFirmware, useLayout } from '../project';
import { EMBEDDED, ProblemBanner, ProblemHint, useDialog } from '../ui';
import { Banners, Replay, UndoNote } from './Banners';
import { DropTarget } from './DropTarget';
import { Header } from './Header';
import { QuestionDialog } from './QuestionDialog';
import { SidePanel } from './SidePanel';
import { Splitter } from './Splitter';
import './shell.css';
import './panels.css';

/** Only this renders again while a splitter is dragged. */
function Sized({ className, children }: { className: string; children: ReactNode }): ReactElement {
  const { board, terminal } = useLayout();
  const style = {
    '--board': board && `${board}%`,
    '--terminal': terminal && `${terminal}%`,
  } as CSSProperties;
  return (
    <main
      className={className}
      style={style}
      data-sized={terminal !== null}
      data-past={useStatus('inThePast')}
    >
      {children}
    </main>
  );
}

function Empty(): ReactElement {
  const opening = useFirmware((state) => state.opening !== null);
  return (
    <main className="empty">
      {!opening && 'Drop a firmware file here: ELF, Intel HEX, S-record or binary.'}
    </main>
  );
}

function Panels(): ReactElement {
  const debugging = useDebugging();
  const analysing = useLayout(({ view }) => view === 'analyser');
  return (
    <Sized className={debugging ? 'panels debugging' : 'panels'} key={useStatus('generation')}>
      <Suspense fallback={<p className="placeholder">Loading the debugger…</p>}>
        {debugging ? <DebuggerView /> : <BoardPanel />}
      </Suspense>
      <Splitter panel="board" />
      <div className="side">
        <Suspense>{debugging ? <VariablesPanel /> : <SidePanel />}</Suspense>
        <Notes onGoTo={goToDiagnostic} />
        <Splitter panel="terminal" />
        <TerminalPanel />
      </div>
      {debugging && analysing && (
        <section className="panel analyser-dock" aria-label="Analyser">
          <Suspense>
            <AnalyserPanel />
          </Suspense>
        </section>
      )}
    </Sized>
  );
}

export function App(): ReactElement {
  const ready = useReady();
  const name = useEmulator(({ status }) => status?.name);
  const { Shown } = useDialog();
  return (
    <ProblemHint value={ready ? `${name} is on the board.` : ''}>
      <Header />
      {ready && <Toolbar />}
      {ready && !EMBEDDED && <Timeline onSaveAsTest={showSaveAsTest} />}
      <div className="messages">
        <Banners />
        {/* A dialog shows the problem itself, as all that is behind it is out of reach. */}
        {!Shown && <ProblemBanner />}
        {ready && <Replay />}
      </div>
      {ready ? <Panels /> : <Empty />}
      {ready && <UndoNote />}
      <Suspense>{Shown && <Shown />}</Suspense>
      <QuestionDialog />
      {!EMBEDDED && <DropTarget />}
    </ProblemHint>
  );
}
