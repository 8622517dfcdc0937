import { type CSSProperties, lazy, type ReactElement, type ReactNode, Suspense } from 'react';
import { useReady, useStatus } from '../emulator/worker';
import { BoardPanel } from '../features/board/BoardPanel';
import { Notes } from '../features/notes/Notes';
import { TerminalPanel } from '../features/terminal/TerminalPanel';
import { Timeline } from '../features/timeline/Timeline';
import { Toolbar } from '../features/toolbar/Toolbar';
import { useLayout } from '../project/layout';
import { useFirmware } from '../project/opening';
import { useView } from '../project/view';
import { useDialog } from '../ui/Dialog';
import { EMBEDDED } from '../ui/embedding';
import { ProblemBar } from '../ui/ProblemBar';
import { Banners } from './Banners';
import { Dialogs } from './Dialogs';
import { DropTarget } from './DropTarget';
import { Header } from './Header';
import { QuestionDialog } from './QuestionDialog';
import { ReplayBar } from './ReplayBar';
import { AnalyserPanel, SidePanel } from './SidePanel';
import { Splitter } from './Splitter';
import { UndoNote } from './UndoNote';

const DebuggerView = lazy(() => import('../features/debugger/DebuggerView'));
const VariablesPanel = lazy(() => import('../features/debugger/VariablesPanel'));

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

function Workbench(): ReactElement {
  const debugging = useView((view) => view.debugging);
  const analysing = useLayout(({ view }) => view === 'analyser');
  return (
    <Sized className={debugging ? 'workbench debugging' : 'workbench'} key={useStatus('generation')}>
      <Suspense fallback={<p className="placeholder">Loading the debugger…</p>}>
        {debugging ? <DebuggerView /> : <BoardPanel />}
      </Suspense>
      <Splitter panel="board" />
      <div className="side">
        <Suspense>{debugging ? <VariablesPanel /> : <SidePanel />}</Suspense>
        <Notes />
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
  // A dialog shows the problem itself, as all that is behind it is out of reach.
  const hasDialog = useDialog(({ shown }) => shown !== null);
  return (
    <>
      <Header />
      {ready && <Toolbar />}
      {ready && !EMBEDDED && <Timeline />}
      <div className="messages">
        <Banners />
        {!hasDialog && <ProblemBar />}
        {ready && <ReplayBar />}
      </div>
      {ready ? <Workbench /> : <Empty />}
      {ready && <UndoNote />}
      <Dialogs />
      <QuestionDialog />
      {!EMBEDDED && <DropTarget />}
    </>
  );
}
