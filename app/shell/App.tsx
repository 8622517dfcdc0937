import { type CSSProperties, lazy, type ReactElement, type ReactNode, Suspense } from 'react';
import { BoardPanel } from '../board/BoardPanel';
import { Notes } from '../notes/Notes';
import { useReady, useStatus } from '../state/emulator';
import { useView } from '../state/view';
import { useFirmware } from '../state/firmware';
import { useLayout } from '../state/layout';
import { TerminalPanel } from '../terminal/TerminalPanel';
import { Timeline } from '../timeline/Timeline';
import { Banners } from './Banners';
import { useDialog } from './Dialog';
import { Dialogs } from './Dialogs';
import { DropTarget } from './DropTarget';
import { EMBEDDED } from './embedding';
import { Header } from './Header';
import { ProblemBar } from './ProblemBar';
import { QuestionDialog } from './QuestionDialog';
import { ReplayBar } from './ReplayBar';
import { AnalyserPanel, SidePanel } from './SidePanel';
import { Splitter } from './Splitter';
import { Toolbar } from './Toolbar';
import { UndoNote } from './UndoNote';

const DebuggerView = lazy(() => import('../debugger/DebuggerView'));
const VariablesPanel = lazy(() => import('../debugger/VariablesPanel'));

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
