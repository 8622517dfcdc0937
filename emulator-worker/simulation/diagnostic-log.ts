import type { Board } from '../board';
import type { History } from '../debug/history';
import type { Diagnostic } from '../kernel';
import type { DiagnosticView } from './status';

/** The board's diagnostics with their moments, those that lie ahead of the present included. */
export class DiagnosticLog {
  private entries: Diagnostic[];
  private readonly moments: bigint[];

  constructor(
    private readonly board: Board,
    history: History,
  ) {
    this.entries = [...board.diagnostics];
    this.moments = this.entries.map(() => board.picoseconds);
    board.diagnosed.on(() => {
      // An input in the past raises its diagnostic before the history learns that this is another future.
      this.moments[board.diagnostics.length - 1] = board.picoseconds;
      if (!history.replaying) this.entries = [...board.diagnostics];
    });
    history.forked.on(() => (this.entries = [...board.diagnostics]));
  }

  /** Throws if the list has become shorter. */
  entry(index: number): { diagnostic: Diagnostic; moment: bigint } {
    if (!this.entries[index]) throw new Error('That diagnostic is no longer in the list.');
    return { moment: this.moments[index], diagnostic: this.entries[index] };
  }

  list(): DiagnosticView[] {
    const { board } = this;
    return this.entries.map((latest, index) => {
      const entry = board.diagnostics[index] ?? latest;
      const ahead = this.moments[index] > board.picoseconds;
      return { ...entry, symbol: entry.function ?? board.symbolAt(entry.pc)?.name ?? null, ahead };
    });
  }
}
